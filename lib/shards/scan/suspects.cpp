// The part of SegmentReader that reads damaged records, and has their errors located.

#include "base/lists.hpp"
#include "code/correction/segment_correction.hpp"
#include "shards/scan/segment_reader.hpp"

namespace regrow {
namespace {

constexpr std::uint64_t nearby_segments = 4;  // On each side.
constexpr std::size_t most_nearby_guesses = 2;

}  // namespace

// Segments that were repaired together hold the same combinations. So a record most likely had what its slot
// has in the segments around it, and failing that what it was encoded with.
std::vector<Bytes> SegmentReader::likely_coefficients(unsigned packet) const {
  const unsigned slot = packet % code_.packets();
  const ShardReader& shard = *node_of(packet).first_copy(geometry_.unit_of(slot));
  std::vector<Bytes> seen;
  const std::uint64_t end =
      geometry_.is_lean() ? 0 : std::min(segment_ + nearby_segments + 1, geometry_.segments());
  for (std::uint64_t segment = segment_ - std::min(segment_, nearby_segments); segment < end; ++segment) {
    if (auto row = shard.read_coefficients(segment, geometry_.position_of(slot)))
      seen.push_back(std::move(*row));
  }
  std::vector<Bytes> likely;
  while (!seen.empty() && likely.size() < most_nearby_guesses) {
    const auto times_seen = [&](const Bytes& row) { return std::ranges::count(seen, row); };
    std::erase(seen, likely.emplace_back(*std::ranges::max_element(seen, {}, times_seen)));
  }
  const ByteView original = original_coefficients(code_, geometry_, packet).bytes;
  add_once(likely, Bytes(original.begin(), original.end()));
  return likely;
}

std::optional<SegmentReader::Suspect> SegmentReader::read_suspect(unsigned packet) {
  const std::optional<DamagedRecord> damaged =
      node_of(packet).read_damaged_packet(segment_, packet % code_.packets(), packets_[packet].record.buffer);
  // With no head and no fingerprint, nothing could confirm a guess.
  if (!damaged || (!damaged->head && !can_check())) return {};
  const std::span<std::uint8_t> payload = damaged->bytes.last(geometry_.coded_bytes(segment_));
  // A stamp is no proof of the file: the end of an older version's record has a right one too.
  if (!damaged->head && !damaged->ends_within_file)
    std::ranges::fill(payload.last(geometry_.stamp_bytes()), 0);

  const auto is_confirmed = [&](ByteView row) {
    if (damaged->head ? hash64(row) != damaged->head->coefficient_checksum
                      : !matches(packet, payload, row, table_))
      return false;
    assume(packet, row);
    return true;
  };
  const ByteView own = damaged->bytes.subspan(record_head_bytes, geometry_.coefficient_bytes(1));
  if (damaged->head) {
    if (!is_confirmed(own) && std::ranges::none_of(likely_coefficients(packet), is_confirmed)) return {};
    return Suspect{packet, payload, damaged->head->payload_checksum};
  }
  std::vector<Bytes> guesses = likely_coefficients(packet);
  const auto is_zero = [](std::uint8_t byte) { return byte == 0; };
  if (!std::ranges::all_of(own, is_zero)) add_once(guesses, Bytes(own.begin(), own.end()));
  if (std::ranges::none_of(guesses, is_confirmed)) return Suspect{packet, payload, {}, std::move(guesses)};
  accept(packet, payload, Provenance::inferred);
  return {};
}

// A wrong guess is wrong at every offset, and may hide more than the packet's absence does. So each guess has
// its turn, and the last try is made without any.
void SegmentReader::correct_with_guesses(std::vector<Suspect>& suspects) {
  const auto is_guessed = [](const Suspect& suspect) { return !suspect.guesses.empty(); };
  for (std::size_t turn = 0;; ++turn) {
    bool has_new_guess = turn == 0;
    for (const Suspect& suspect : suspects) {
      if (!is_guessed(suspect)) continue;
      has_new_guess |= turn < suspect.guesses.size();
      assume(suspect.packet, suspect.guesses[turn < suspect.guesses.size() ? turn : 0]);
    }
    if (!has_new_guess) break;
    correct(suspects);
  }
  if (std::erase_if(suspects, is_guessed) > 0) correct(suspects);
}

// Leaves in `suspects` those that are still wrong.
void SegmentReader::correct(std::vector<Suspect>& suspects) {
  if (suspects.empty()) return;
  std::vector<Held> at_hand;
  std::vector<std::uint8_t*> payloads;
  for (const Suspect& suspect : suspects) {
    at_hand.push_back(held(suspect.packet));
    payloads.push_back(suspect.payload.data());
  }
  for (unsigned packet = 0; packet < packets_.size(); ++packet) {
    if (read(packet) == lost_id) continue;
    at_hand.push_back(held(packet));
    // A packet that is right is only read.
    payloads.push_back(const_cast<std::uint8_t*>(record(packet).payload.bytes.data()));
  }
  const auto is_right = [&](std::size_t index, ByteView bytes) {
    if (index >= suspects.size()) return true;
    const Suspect& suspect = suspects[index];
    if (suspect.checksum && hash64(bytes) != *suspect.checksum) return false;
    return !can_check() || matches(suspect.packet, bytes, record(suspect.packet).coefficients.bytes, table_);
  };
  const std::vector<std::size_t> wrong =
      correct_segment(code_, at_hand, payloads, geometry_.coded_bytes(segment_), is_right);
  for (std::size_t index = 0; index < suspects.size(); ++index) {
    if (contains(wrong, index)) continue;
    const Suspect& suspect = suspects[index];
    accept(suspect.packet, suspect.payload,
           suspect.guesses.empty() ? Provenance::corrected : Provenance::inferred);
  }
  std::erase_if(suspects, [&](const Suspect& suspect) { return read(suspect.packet) != lost_id; });
}

}  // namespace regrow
