#pragma once

#include <optional>
#include <regrow/code.hpp>
#include <regrow/transform.hpp>
#include <span>
#include <vector>

#include "field/scalar.hpp"
#include "kernel/backend.hpp"

namespace regrow {
namespace kernel {
struct Cauchy;
}

/// One Reed-Solomon code in closed form, so that encoding and decoding need no elimination.
///
/// Buffer i stands at the point i of the field. It holds the value there of a polynomial of degree below k,
/// times a weight, and the generators differ only in their weights. By Lagrange's formula, any k buffers x
/// then give any other buffer y as
///
///     buffer(y) = g(y) * sum over x of buffer(x) / (g(x) * (x + y)).
///
/// When the k buffers are the data, g is the generator's own factor. Otherwise g(p) is also multiplied by
/// p + s for each parity buffer s that is at hand, and divided by p + s for each data buffer s that is not.
/// Jerasure's last buffer stands at infinity, and every sum with that point counts as 1.
class Stripe {
 public:
  using Buffers = std::span<const unsigned>;

  /// n is at most the size of the field, and at most 2^16. Runs on the default back end.
  Stripe(Field field, unsigned n, unsigned k, Generator generator);

  /// From k different buffers, in any order, to different wanted ones, which may be among those k. Uses the
  /// direct matrix, butterflies or the truncated FFT, whichever is least work. The indices are not checked.
  Transform recovery(Buffers available, Buffers wanted) const;
  /// The same map as a matrix, with a row for each wanted buffer.
  Matrix recovery_matrix(Buffers available, Buffers wanted) const;
  /// From the data to the parity.
  Transform encoding() const;

  /// ReedSolomon::decode() with no allocation, for narrow codes and short buffers, where making a Transform
  /// would take longer than using it. Returns false, having written nothing, for all others and for arguments
  /// that should be refused. There are n buffers.
  bool restore_at_once(Outputs buffers, Buffers lost, std::size_t bytes) const;

  /// g at a buffer's point, where the k buffers are the data.
  Element own_factor(unsigned buffer) const { return own_factors_[buffer]; }
  /// The buffer at infinity, or n if there is none.
  unsigned infinity() const { return infinity_; }

 private:
  /// g for each of the available buffers, inverted, and for each of the wanted.
  struct Factors {
    std::vector<Element> available;
    std::vector<Element> wanted;
  };

  Factors factors(Buffers available, Buffers wanted) const;
  Matrix direct_matrix(Buffers available, Buffers wanted, const Factors& factors) const;
  std::optional<Transform> transform_between(const kernel::Cauchy& cauchy, std::size_t left_out) const;
  std::optional<Transform> try_fft(Buffers available, Buffers wanted, const Factors& factors) const;

  Field field_;
  Scalars scalars_;
  const kernel::Engine* engine_;
  unsigned n_;
  unsigned k_;
  unsigned infinity_;
  std::vector<Element> own_factors_;
  std::vector<Element> own_logs_;  ///< Of those, in the fields that have logarithms.
  std::vector<Element> inverses_;  ///< Of every sum of two points.
};

}  // namespace regrow
