#include "shards/scan/segment_reader.hpp"

#include "base/lists.hpp"
#include "matrix/elimination.hpp"

namespace regrow {

SegmentReader::SegmentReader(std::span<const NodeReader> nodes)
    : nodes_(nodes), checker_(nodes[0].file()), packets_(std::size_t{code_.n()} * code_.packets()) {}

void SegmentReader::turn_to(std::uint64_t segment) {
  segment_ = segment;
  auto entry = packets_.begin();
  for (const NodeReader& node : nodes_) {
    for (unsigned unit = 0; unit < code_.units(); ++unit) {
      const auto known = node.copies(unit).empty() ? std::optional(lost_id) : std::nullopt;
      for (unsigned position = 1; position < geometry_.records_per_segment(); ++position, ++entry) {
        entry->packet_id = known;
        entry->provenance = Provenance::stored;
      }
    }
  }
}

bool SegmentReader::start(std::uint64_t segment, unsigned node, unsigned unit) {
  turn_to(segment);
  has_table_ = nodes_[node].read_table(segment, unit, Search::no, table_);
  return can_check();
}

PacketId SegmentReader::read(unsigned packet, Search search) {
  ReadPacket& entry = packets_[packet];
  if (!entry.packet_id) {
    const unsigned slot = packet % code_.packets();
    const bool intact = node_of(packet).read_stored_packet(segment_, slot, search, entry.record);
    entry.packet_id = intact ? node_of(packet).packet_id(slot, entry.record.coefficients.checksum) : lost_id;
  }
  return *entry.packet_id;
}

void SegmentReader::read_all(std::uint64_t segment) {
  turn_to(segment);
  for (unsigned packet = 0; packet < packets_.size(); ++packet) read(packet, Search::yes);
  choose_table();

  std::vector<Suspect> suspects;
  for (unsigned packet = 0; packet < packets_.size(); ++packet) {
    const bool intact = read(packet) != lost_id;
    if (intact && (!can_check() || matches(packet, table_))) continue;
    packets_[packet].packet_id = lost_id;
    infer_padding(packet);
    if (read(packet) != lost_id) continue;
    if (std::optional<Suspect> suspect = read_suspect(packet)) {
      if (intact) suspect->checksum.reset();  // Its checksum is that of wrong bytes.
      suspects.push_back(std::move(*suspect));
    }
  }
  correct_with_guesses(suspects);
  if (std::ranges::any_of(nodes_, &NodeReader::has_duplicates) && !geometry_.is_lean()) adopt_copies();
}

// A table may itself be wrong. Where copies differ, the one that most packets agree with wins.
void SegmentReader::choose_table() {
  const auto support = [&](const Record& table) {
    unsigned count = 0;
    for (unsigned packet = 0; packet < packets_.size(); ++packet)
      count += read(packet) != lost_id && matches(packet, table) ? 1 : 0;
    return count;
  };
  std::vector<std::uint64_t> seen;
  Record other;
  for (const NodeReader& node : nodes_) {
    for (unsigned unit = 0; unit < code_.units(); ++unit) {
      if (!node.read_table(segment_, unit, Search::yes, other) || contains(seen, other.payload.checksum))
        continue;
      seen.push_back(other.payload.checksum);
      if (seen.size() == 1 || support(other) > support(table_)) std::swap(table_, other);
    }
  }
  has_table_ = !seen.empty();
}

void SegmentReader::assume(unsigned packet, ByteView coefficients) {
  ReadPacket& entry = packets_[packet];
  entry.assumed_coefficients.assign(coefficients.begin(), coefficients.end());
  entry.record.coefficients = Summed(entry.assumed_coefficients);
}

void SegmentReader::accept(unsigned packet, ByteView payload, Provenance provenance) {
  ReadPacket& entry = packets_[packet];
  entry.record.payload = Summed(payload);
  entry.packet_id = node_of(packet).packet_id(packet % code_.packets(), entry.record.coefficients.checksum);
  entry.provenance = provenance;
}

// The source packets past the file's end are zeros, wherever their records are.
void SegmentReader::infer_padding(unsigned packet) {
  if (packet < geometry_.filled_packets(segment_) || packet >= code_.source_packets()) return;
  const std::size_t bytes = geometry_.coded_bytes(segment_);
  std::uint8_t* const zeros = packets_[packet].record.buffer.reserve(bytes);
  checker_.make_padding(segment_, packet, {zeros, bytes});
  assume(packet, original_coefficients(code_, geometry_, packet).bytes);
  accept(packet, {zeros, bytes}, Provenance::inferred);
}

// A disk that returns after its node was repaired by a search holds other packets than the node now does. Any
// place can hold any combination, so each of those that adds to the rank takes a place that is lost.
void SegmentReader::adopt_copies() {
  Basis basis(code_.field(), code_.source_packets());
  const auto adds_rank = [&](const Record& found) {
    return !basis.full() && basis.add(unpack_coefficients(code_.field(), found.coefficients.bytes));
  };
  std::vector<unsigned> vacant;
  for (unsigned packet = 0; packet < packets_.size(); ++packet) {
    read(packet) == lost_id ? vacant.push_back(packet) : void(adds_rank(record(packet)));
  }
  Record found;
  for (unsigned packet = 0; packet < packets_.size(); ++packet) {
    const unsigned slot = packet % code_.packets();
    for (const auto& copy : node_of(packet).copies(geometry_.unit_of(slot))) {
      if (basis.full() || vacant.empty()) return;
      if (!copy->read(segment_, geometry_.position_of(slot), Search::yes, found)) continue;
      if (has_table_ && !matches(packet, found.payload.bytes, found.coefficients.bytes, table_)) continue;
      if (!adds_rank(found)) continue;
      // A place in the same slot keeps the stripes apart.
      auto place = std::ranges::find(vacant, slot, [&](unsigned lost) { return lost % code_.packets(); });
      if (place == vacant.end()) place = vacant.begin();
      std::swap(packets_[*place].record, found);
      accept(*place, record(*place).payload.bytes, Provenance::stored);
      vacant.erase(place);
    }
  }
}

Held SegmentReader::held(unsigned packet) {
  ReadPacket& entry = packets_[packet];
  const Summed& coefficients = entry.record.coefficients;
  if (node_of(packet).packet_id(packet % code_.packets(), coefficients.checksum) == original_id)
    return {packet};
  entry.unpacked = unpack_coefficients(code_.field(), coefficients.bytes);
  return {packet, entry.unpacked};
}

void SegmentReader::add_to(Inventory& inventory, unsigned packet) {
  const auto [node, slot] = place_of(code_, packet);
  if (known(packet).value_or(lost_id) == lost_id) return inventory.lose(node, slot);
  const std::span<const Element> changed = held(packet).coefficients;
  changed.empty() ? inventory.restore(node, slot) : inventory.set(node, slot, changed);
}

Inventory SegmentReader::inventory() {
  Inventory inventory(code_);
  for (unsigned packet = 0; packet < packets_.size(); ++packet) add_to(inventory, packet);
  return inventory;
}

void SegmentReader::submit(unsigned source, ByteView bytes) {
  if (can_check()) checker_.submit(bytes, {segment_, place_of(code_, source), {}, table_.payload.bytes});
}

}  // namespace regrow
