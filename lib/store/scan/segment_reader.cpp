#include "store/scan/segment_reader.hpp"

#include <algorithm>
#include <regrow/correction.hpp>

#include "base/lists.hpp"
#include "code/design.hpp"
#include "store/format/coefficients.hpp"

namespace regrow {

SegmentReader::SegmentReader(std::span<const NodeReader> nodes)
    : nodes_(nodes),
      code_(nodes[0].file().code),
      geometry_(nodes[0].file().geometry),
      fingerprinter_(code_.field()),
      packets_(std::size_t{code_.n()} * code_.packets()) {
  submitted_.reserve(code_.source_packets());
}

bool SegmentReader::start(std::uint64_t segment, unsigned node, unsigned unit) {
  segment_ = segment;
  for (ReadPacket& entry : packets_) {
    entry.packet_id.reset();
    entry.provenance = Provenance::stored;
  }
  return has_table_ = nodes_[node].read_table(segment, unit, Search::no, table_);
}

PacketId SegmentReader::read(unsigned packet) {
  ReadPacket& entry = packets_[packet];
  if (!entry.packet_id) {
    const unsigned slot = packet % code_.packets();
    const bool intact = node_of(packet).read_stored_packet(segment_, slot, Search::no, entry.record);
    entry.packet_id = intact ? node_of(packet).packet_id(slot, entry.record.coefficients.checksum) : lost_id;
  }
  return *entry.packet_id;
}

void SegmentReader::read_all(std::uint64_t segment, const std::vector<unsigned>& slots) {
  segment_ = segment;
  std::vector<unsigned> asked;
  for (unsigned packet = 0; packet < packets_.size(); ++packet) {
    ReadPacket& entry = packets_[packet];
    entry.packet_id = lost_id;
    entry.provenance = Provenance::stored;
    const unsigned slot = packet % code_.packets();
    if (!contains(slots, slot)) continue;
    asked.push_back(packet);
    if (node_of(packet).read_stored_packet(segment, slot, Search::yes, entry.record)) {
      entry.packet_id = node_of(packet).packet_id(slot, entry.record.coefficients.checksum);
    }
  }
  choose_table();

  std::vector<Suspect> suspects;
  for (const unsigned packet : asked) {
    ReadPacket& entry = packets_[packet];
    const bool intact = entry.packet_id != lost_id;
    if (intact && (!has_table_ || matches(entry.record, table_))) continue;
    entry.packet_id = lost_id;
    infer_padding(packet);
    if (entry.packet_id != lost_id) continue;
    if (std::optional<Suspect> suspect = read_suspect(packet)) {
      if (intact) suspect->checksum.reset();  // It was summed after it went wrong.
      suspects.push_back(*suspect);
    }
  }
  correct(suspects);
  // A wrong guess is wrong at every offset, and may hide more than its absence does.
  if (std::erase_if(suspects, [](const Suspect& suspect) { return suspect.guessed; }) > 0) correct(suspects);
}

bool SegmentReader::matches(const Record& record, const Record& table) {
  return fingerprinter_.matches(record.payload.bytes, record.coefficients.bytes, table.payload.bytes);
}

// A table may itself be wrong. Where copies differ, the one that most packets agree with wins.
void SegmentReader::choose_table() {
  const auto support = [&](const Record& table) {
    return std::ranges::count_if(packets_, [&](const ReadPacket& entry) {
      return entry.packet_id != lost_id && matches(entry.record, table);
    });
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

void SegmentReader::assume_original(unsigned packet) {
  const PackedRow& original = CodeInternals::packed_rows(code_)[packet];
  packets_[packet].record.coefficients = Summed(original.bytes, original.checksum);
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
  const std::size_t bytes = geometry_.packet_bytes(segment_);
  std::uint8_t* const zeros = packets_[packet].record.buffer.reserve(bytes);
  std::fill_n(zeros, bytes, 0);
  assume_original(packet);
  accept(packet, {zeros, bytes}, Provenance::inferred);
}

std::optional<SegmentReader::Suspect> SegmentReader::read_suspect(unsigned packet) {
  Record& record = packets_[packet].record;
  const unsigned slot = packet % code_.packets();
  const std::optional<DamagedRecord> damaged =
      node_of(packet).read_damaged_packet(segment_, slot, record.buffer);
  if (!damaged) return {};
  const std::span<std::uint8_t> payload = damaged->bytes.last(geometry_.packet_bytes(segment_));
  if (!damaged->head) {
    if (!has_table_) return {};  // Nothing could confirm it.
    assume_original(packet);
    return Suspect{packet, payload, {}, true};
  }
  record.coefficients = Summed(damaged->bytes.subspan(record_head_bytes, geometry_.coefficient_bytes(1)));
  if (record.coefficients.checksum != damaged->head->coefficient_checksum) assume_original(packet);
  if (record.coefficients.checksum != damaged->head->coefficient_checksum) return {};
  return Suspect{packet, payload, damaged->head->payload_checksum, false};
}

// Leaves in `suspects` those that are still wrong.
void SegmentReader::correct(std::vector<Suspect>& suspects) {
  if (suspects.empty()) return;
  std::vector<Element> elements;
  std::vector<std::uint8_t*> payloads;
  const auto add = [&](const Record& record, std::uint8_t* payload) {
    const std::vector<Element> row = unpack_coefficients(code_.field(), record.coefficients.bytes);
    elements.insert(elements.end(), row.begin(), row.end());
    payloads.push_back(payload);
  };
  for (const Suspect& suspect : suspects) add(record(suspect.packet), suspect.payload.data());
  for (const ReadPacket& entry : packets_) {
    // A packet that is right is only read.
    if (entry.packet_id != lost_id)
      add(entry.record, const_cast<std::uint8_t*>(entry.record.payload.bytes.data()));
  }
  const auto is_right = [&](std::size_t index, ByteView bytes) {
    if (index >= suspects.size()) return true;
    const Suspect& suspect = suspects[index];
    if (suspect.checksum && hash64(bytes) != *suspect.checksum) return false;
    return !has_table_ ||
           fingerprinter_.matches(bytes, record(suspect.packet).coefficients.bytes, table_.payload.bytes);
  };
  const std::vector<std::size_t> wrong =
      correct_packets(Matrix(code_.field(), payloads.size(), code_.source_packets(), elements), payloads,
                      geometry_.packet_bytes(segment_), is_right);

  std::vector<Suspect> left;
  for (std::size_t index = 0; index < suspects.size(); ++index) {
    const Suspect& suspect = suspects[index];
    if (contains(wrong, index)) {
      left.push_back(suspect);
    } else {
      accept(suspect.packet, suspect.payload, suspect.guessed ? Provenance::inferred : Provenance::corrected);
    }
  }
  suspects = std::move(left);
}

Inventory SegmentReader::inventory() const {
  Inventory inventory(code_);
  for (unsigned packet = 0; packet < packets_.size(); ++packet) {
    const PacketId packet_id = packets_[packet].packet_id.value_or(lost_id);
    const unsigned node = packet / code_.packets();
    const unsigned slot = packet % code_.packets();
    if (packet_id == lost_id) {
      inventory.lose(node, slot);
    } else if (packet_id != original_id) {
      inventory.set(node, slot, unpack_coefficients(code_.field(), record(packet).coefficients.bytes));
    }
  }
  return inventory;
}

void SegmentReader::submit(unsigned source, ByteView bytes) {
  if (!has_table_) return;
  submitted_.push_back(load<Fingerprint>(&table_.payload.bytes[source * fingerprint_bytes]));
  fingerprinter_.add(bytes);
}

bool SegmentReader::confirm() {
  const bool agrees = std::ranges::equal(fingerprinter_.finish(), submitted_);
  submitted_.clear();
  return agrees;
}

}  // namespace regrow
