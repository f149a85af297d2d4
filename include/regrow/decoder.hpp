#pragma once

#include <regrow/export.h>

#include <memory>
#include <regrow/code.hpp>
#include <regrow/matrix.hpp>
#include <regrow/types.hpp>
#include <span>
#include <vector>

namespace regrow {

/// Picks, from packets offered in any order, those that restore a segment. It looks at coefficients only, so
/// once complete it serves every segment with the same packets. Threads may share a const one.
class REGROW_API Decoder {
 public:
  /// It starts with no packets.
  explicit Decoder(const Code& code);
  /// `other` may then only be assigned to or destroyed.
  Decoder(Decoder&& other) noexcept;
  /// Likewise.
  Decoder& operator=(Decoder&& other) noexcept;
  ~Decoder();

  /// Offers a packet. True if it raised the rank: decode() will then want its payload.
  bool add(std::span<const Element> coefficients);
  /// How many packets add() has accepted.
  unsigned rank() const noexcept;
  /// Whether rank() has reached the code's source_packets().
  bool complete() const noexcept;

  /// Overwrites every source packet, from the accepted packets in the order of their acceptance. Allocates
  /// on the first call only. Throws ErrorKind::unrecoverable unless complete().
  void decode(Inputs accepted, Outputs source, std::size_t bytes) const;
  /// The source packets that are not themselves among the accepted ones, in rising order.
  std::vector<unsigned> missing() const;
  /// Like decode(), but has an output for each of missing() only, and so copies nothing.
  void decode_missing(Inputs accepted, Outputs missing, std::size_t bytes) const;
  /// The matrix that decode() applies; its rows, in a Transform, restore chosen source packets.
  Matrix matrix() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace regrow
