#pragma once

#include <regrow/repair.hpp>

#include "shards/format/fingerprint.hpp"
#include "shards/format/stored_file.hpp"

namespace regrow {

/// Says whether a packet is the combination of source packets that it claims to be, with no other packet's
/// help. That finds what checksums cannot: bytes that were wrong before they were summed.
///
/// With full records, the packet's fingerprint must be its coefficients times the segment's table.
///
/// Lean records have neither. There each source packet ends in a stamp: its fingerprint plus a salt that
/// depends only on its place and segment. Stamps are coded with the rest of the packet, so every packet's
/// stamp is its fingerprint plus the encoding of the salts, which anybody can work out.
///
/// It holds scratch space, so each thread needs its own.
class PacketChecker {
 public:
  /// What a packet is said to be. Lean records are checked by `segment` and `place`, and full ones by
  /// `coefficients` and `table`.
  struct Claim {
    std::uint64_t segment;
    Place place;
    ByteView coefficients;  ///< Packed. Empty stands for the source packet that belongs in `place`.
    ByteView table;
  };

  PacketChecker(Code code, const Geometry& geometry);
  explicit PacketChecker(const StoredFile& file) : PacketChecker(file.code, file.geometry) {}

  Fingerprinter& fingerprinter() { return fingerprinter_; }
  /// `packet` includes its stamp, if it has one.
  bool matches(ByteView packet, const Claim& claim);

  /// For many packets of one length, which is far quicker than matches() if they are short. Each is read at
  /// once. Nothing else may be called between the first submit() and find_wrong().
  void submit(ByteView packet, const Claim& claim);
  /// Counts the packets that were submitted from 0, and returns those that fail, in rising order.
  std::vector<std::size_t> find_wrong();

  /// The stamp of the packet with this number in the code, if the bytes before it have this fingerprint.
  Fingerprint stamp(std::uint64_t segment, unsigned packet, Fingerprint fingerprint);
  /// Fills `bytes` with a source packet that lies past the file's end: zeros, and their stamp.
  void make_padding(std::uint64_t segment, unsigned packet, std::span<std::uint8_t> bytes);

 private:
  Fingerprint expected(ByteView packet, const Claim& claim);
  void encode_salts();

  Code code_;
  std::size_t stamp_bytes_;
  Fingerprinter fingerprinter_;
  std::vector<Fingerprint> salts_;  // By packet. Those of parity packets are made when one is first needed.
  std::vector<Fingerprint> expected_;
};

}  // namespace regrow
