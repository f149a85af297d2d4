#include "shards/restore/segment_decoder.hpp"

#include "base/fail.hpp"

namespace regrow {

SegmentDecoder::SegmentDecoder(std::span<const NodeReader> nodes, SlowNodes* slow)
    : code_(nodes[0].file().code), geometry_(nodes[0].file().geometry), slow_(*slow), reader_(nodes) {}

void SegmentDecoder::decode(std::uint64_t segment, Sources wanted) {
  wanted_ = wanted;
  bytes_ = geometry_.coded_bytes(segment);
  shortfall_ = {};
  corrected_ = 0;
  read_all_ = false;
  if (start(segment) && restore()) return;

  read_all_ = true;
  reader_.read_all(segment);
  for (unsigned packet = 0; packet < code_.n() * code_.packets(); ++packet) {
    if (reader_.provenance(packet) == SegmentReader::Provenance::corrected) ++corrected_;
  }
  shortfall_ = Shortfall(reader_.inventory());
  std::erase_if(shortfall_.sources,
                [&](unsigned source) { return source < wanted.first || source >= wanted.end; });
  if (!restore()) {
    fail(ErrorKind::unrecoverable, "segment ", segment,
         " cannot be restored: its packets contradict one another");
  }
}

// The table comes from the shard that holds the first wanted packet, or failing that from the next that has
// it.
bool SegmentDecoder::start(std::uint64_t segment) {
  const unsigned shards = code_.n() * code_.units();
  const unsigned shard_packets = code_.packets() / code_.units();
  for (unsigned i = 0; i < shards; ++i) {
    const unsigned shard = (wanted_.first / shard_packets + i) % shards;
    const unsigned node = shard / code_.units();
    if (slow_.avoids(node)) continue;
    if (slow_.time(node, [&] { return reader_.start(segment, node, shard % code_.units()); })) return true;
  }
  return false;
}

bool SegmentDecoder::restore() {
  std::vector<unsigned> missing;
  bool has_mixed = false;
  for (unsigned source = wanted_.first; source < wanted_.end; ++source) {
    const PacketId packet_id = avoids(source) ? lost_id : fetch(source);
    const bool plain = packet_id == original_id;
    has_mixed |= !plain && packet_id != lost_id;
    packets_[source] = plain ? reader_.record(source).payload : Summed();
    if (plain) reader_.submit(source, packets_[source].bytes);
    if (!plain && !std::ranges::binary_search(shortfall_.sources, source)) missing.push_back(source);
  }
  if (missing.empty()) return reader_.confirm();
  // Searched packets that have been read may well be enough, though the solver would prefer originals.
  const bool solved =
      (recovery_ && recovery_->missing == missing && fetch_picks(recovery_->picks, Reach::quick_nodes)) ||
      (has_mixed && solve(missing, Reach::none)) || solve(missing, Reach::quick_nodes) ||
      solve(missing, Reach::all_nodes);
  if (solved) recover();
  return reader_.confirm() && solved;
}

PacketId SegmentDecoder::fetch(unsigned packet) {
  if (const std::optional<PacketId> known = reader_.known(packet)) return *known;
  return slow_.time(packet / code_.packets(), [&] { return reader_.read(packet); });
}

// False if a packet is not the one expected. It still reads the rest, so that the solver learns of all such
// packets at once.
bool SegmentDecoder::fetch_picks(std::span<const Pick> picks, Reach reach) {
  bool as_expected = true;
  for (const Pick& pick : picks) {
    if (reach != Reach::all_nodes && !reader_.known(pick.packet) && avoids(pick.packet)) return false;
    as_expected &= fetch(pick.packet) == pick.packet_id;
  }
  return as_expected;
}

bool SegmentDecoder::solve(const std::vector<unsigned>& missing, Reach reach) {
  const unsigned all = code_.n() * code_.packets();
  while (true) {
    std::vector<Held> held;
    held.reserve(all);
    for (unsigned packet = 0; packet < all; ++packet) {
      if (reader_.known(packet).value_or(lost_id) != lost_id) held.push_back(reader_.held(packet));
    }
    const std::size_t already_read = held.size();
    for (unsigned packet = 0; packet < all && reach != Reach::none; ++packet) {
      if (!reader_.known(packet) && (reach == Reach::all_nodes || !avoids(packet))) held.push_back({packet});
    }
    const std::optional<Solution> solution = solve_packets(code_, {held, missing, already_read});
    if (!solution) return false;
    std::vector<Pick> picks;
    picks.reserve(solution->reads().size());
    for (const unsigned index : solution->reads()) {
      const unsigned packet = held[index].packet;
      picks.push_back({packet, reader_.known(packet).value_or(original_id)});
    }
    if (!fetch_picks(picks, reach)) continue;
    recovery_ = Recovery{missing, std::move(picks), solution->transform()};
    return true;
  }
}

void SegmentDecoder::recover() {
  std::vector<const std::uint8_t*> inputs;
  inputs.reserve(recovery_->picks.size());
  for (const Pick& pick : recovery_->picks)
    inputs.push_back(reader_.record(pick.packet).payload.bytes.data());
  std::vector<std::uint8_t*> outputs(recovery_->missing.size());
  const std::size_t spacing = round_up(bytes_, Buffer::alignment);
  std::uint8_t* const restored = restored_.reserve(outputs.size() * spacing);
  for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = restored + i * spacing;
  recovery_->transform.apply(inputs, outputs, bytes_);

  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const unsigned source = recovery_->missing[i];
    packets_[source] = Summed({outputs[i], bytes_});
    reader_.submit(source, packets_[source].bytes);
  }
}

}  // namespace regrow
