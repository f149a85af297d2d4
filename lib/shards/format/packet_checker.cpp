#include "shards/format/packet_checker.hpp"

#include "base/random.hpp"
#include "field/scalar.hpp"

namespace regrow {
namespace {

// With these bits set, no word of any field is zero.
constexpr Fingerprint lowest_bit_of_each_byte = 0x0101010101010101;

Fingerprint multiply_word_by_word(Field field, Fingerprint a, Fingerprint b) {
  const Scalars scalars(field);
  const auto word = [&](Fingerprint all, unsigned shift) {
    return static_cast<Element>(all >> shift) & field.max();
  };
  Fingerprint product = 0;
  for (unsigned shift = 0; shift < 64; shift += field.width()) {
    product |= Fingerprint{scalars.multiply(word(a, shift), word(b, shift))} << shift;
  }
  return product;
}

}  // namespace

PacketChecker::PacketChecker(Code code, const Geometry& geometry)
    : code_(std::move(code)), stamp_bytes_(geometry.stamp_bytes()), fingerprinter_(code_.field()) {
  if (!geometry.is_lean()) return;
  salts_.resize(code_.source_packets());
  Random random(0);
  for (Fingerprint& salt : salts_) salt = random.next();
}

bool PacketChecker::matches(ByteView packet, const Claim& claim) {
  return fingerprinter_.of(packet.first(packet.size() - stamp_bytes_)) == expected(packet, claim);
}

void PacketChecker::submit(ByteView packet, const Claim& claim) {
  if (expected_.empty()) expected_.reserve(code_.source_packets());
  expected_.push_back(expected(packet, claim));
  fingerprinter_.add(packet.first(packet.size() - stamp_bytes_));
}

std::vector<std::size_t> PacketChecker::find_wrong() {
  const std::span<const Fingerprint> found = fingerprinter_.finish();
  std::vector<std::size_t> wrong;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (found[i] != expected_[i]) wrong.push_back(i);
  }
  expected_.clear();
  return wrong;
}

// A segment's salts are one fixed set times a factor of its own. The code is linear, so the fixed set needs
// to be encoded only once.
Fingerprint PacketChecker::stamp(std::uint64_t segment, unsigned packet, Fingerprint fingerprint) {
  if (packet >= salts_.size()) encode_salts();
  const Fingerprint factor = Random(segment).next() | lowest_bit_of_each_byte;
  return fingerprint ^ multiply_word_by_word(code_.field(), salts_[packet], factor);
}

void PacketChecker::make_padding(std::uint64_t segment, unsigned packet, std::span<std::uint8_t> bytes) {
  std::ranges::fill(bytes, 0);
  if (stamp_bytes_ > 0) store(bytes.last(stamp_bytes_).data(), stamp(segment, packet, 0));
}

Fingerprint PacketChecker::expected(ByteView packet, const Claim& claim) {
  const unsigned number = claim.place.node * code_.packets() + claim.place.slot;
  // Adding the salt to a stamp takes it out again, and leaves the fingerprint.
  if (stamp_bytes_ > 0)
    return stamp(claim.segment, number, load<Fingerprint>(packet.last(stamp_bytes_).data()));
  if (claim.coefficients.empty()) return load<Fingerprint>(&claim.table[number * fingerprint_bytes]);
  return fingerprinter_.expected(claim.coefficients, claim.table);
}

void PacketChecker::encode_salts() {
  std::vector<Fingerprint> all = salts_;
  all.resize(std::size_t{code_.n()} * code_.packets());
  std::vector<std::uint8_t*> packets(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) packets[i] = reinterpret_cast<std::uint8_t*>(&all[i]);
  code_.encode({packets.data(), salts_.size()}, Outputs(packets).subspan(salts_.size()), fingerprint_bytes);
  salts_ = std::move(all);
}

}  // namespace regrow
