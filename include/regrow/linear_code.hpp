#pragma once

#include <regrow/export.h>

#include <memory>
#include <regrow/matrix.hpp>
#include <regrow/transform.hpp>
#include <regrow/types.hpp>
#include <span>
#include <vector>

namespace regrow {

/// An (n, k) code on whole buffers, for any matrix: buffers 0 .. k - 1 hold the data and the others parity.
/// Buffers have any alignment, and any length that is a whole number of the field's words. Which losses can
/// be restored depends on the matrix. Immutable, so threads may share one; copies are cheap.
class REGROW_API LinearCode {
 public:
  /// Parity buffer i is the sum over j of parity(i, j) * data buffer j. n is at most 4,096.
  explicit LinearCode(const Matrix& parity);

  /// A locally repairable code in GF(2^8). The buffers are the data, one XOR for each group of consecutive
  /// data buffers, and then the global parities. If the groups cannot be equal, the first ones are longer.
  /// Any global_parities + 1 losses can be restored. data + global_parities is at most 255.
  static LinearCode local(unsigned data, unsigned groups, unsigned global_parities);
  /// ISA-L's gf_gen_rs_matrix, whose first two parity buffers are RAID-6's P and Q. With more than three
  /// parity buffers, some losses of n - k may not be restored. k and n - k are at most 255.
  static LinearCode vandermonde(unsigned n, unsigned k);
  /// The matrix of zfec, with which any k buffers decode. n is at most 256.
  static LinearCode zfec(unsigned n, unsigned k);

  /// All buffers.
  unsigned n() const noexcept;
  /// Data buffers.
  unsigned k() const noexcept;
  /// The field of the matrix.
  Field field() const noexcept;

  /// Overwrites the n - k parity buffers. Only the first call allocates; for a wide code, each thread's
  /// first.
  void encode(Inputs data, Outputs parity, std::size_t bytes) const;
  /// What encode() applies. Its matrix() is the parity matrix, and its parts code a few buffers at a time.
  Transform encoding() const;
  /// Brings the parity up to date with a write to data buffer `index`. `change` is the old bytes XOR the new
  /// ones. A parity buffer that does not depend on that one is left alone, and may be null.
  void update(unsigned index, const std::uint8_t* change, Outputs parity, std::size_t bytes) const;
  /// Whether the parity among all n `buffers` is that of their data. It works through them in slices, in
  /// scratch that the thread keeps: up to 16 KiB for each parity buffer, however long the buffers are.
  bool verify(Inputs buffers, std::size_t bytes) const;

  /// Of all n `buffers`, overwrites those in `lost`, data or parity. Pass null for a lost buffer that is not
  /// wanted. If the others do not determine a wanted one, it writes nothing and throws
  /// ErrorKind::unrecoverable. Buffers that were not fetched may be null too, except that a ReedSolomon
  /// always reads the first k that are not in `lost`.
  void decode(Outputs buffers, std::span<const unsigned> lost, std::size_t bytes) const;
  /// What decode() prepares on each call: a transform from different `available` buffers to the wanted ones.
  /// It prefers those that come first. A ReedSolomon takes exactly k.
  Transform recovery(std::span<const unsigned> available, std::span<const unsigned> wanted) const;
  /// The fewest buffers that determine those in `lost`, in rising order and with none of `away`. Throws like
  /// decode() if there are none. The search is bounded at some tens of milliseconds, so for a matrix with
  /// many rows it may settle for more.
  std::vector<unsigned> reads(std::span<const unsigned> lost, std::span<const unsigned> away = {}) const;

 private:
  friend class ReedSolomon;
  struct Impl;
  struct MatrixImpl;
  explicit LinearCode(std::shared_ptr<const Impl> impl);
  std::shared_ptr<const Impl> impl_;
};

}  // namespace regrow
