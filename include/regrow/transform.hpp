#pragma once

#include <regrow/export.h>

#include <memory>
#include <regrow/matrix.hpp>
#include <regrow/types.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace regrow {

/// A matrix prepared for multiplying packets: output i is the sum over j of matrix(i, j) * input j.
/// Zeros cost next to nothing, so a sparse or block matrix need not be split up. Immutable, so threads may
/// share one; copies are cheap.
class REGROW_API Transform {
 public:
  /// Runs on default_backend().
  explicit Transform(const Matrix& matrix);
  /// Runs on one of backends().
  Transform(const Matrix& matrix, std::string_view backend);

  std::size_t inputs() const noexcept;
  std::size_t outputs() const noexcept;
  /// The field of its matrix.
  Field field() const noexcept;
  /// What it multiplies by, even if it works in stages or by an FFT. It is worked out on each call.
  Matrix matrix() const;

  /// The same map from only these inputs, in this order, as if all others were zero. It has the same outputs.
  /// The parts of a transform add up to the whole, so accumulate() of a part updates parity after a write,
  /// or codes inputs as they arrive, and apply() makes a partial sum.
  Transform part(std::span<const unsigned> inputs) const;
  /// For a part(), the outputs that depend on its inputs, in rising order. The others may be null;
  /// accumulate() leaves them alone, and apply() clears those that are given. Any other transform lists all.
  std::vector<unsigned> touched_outputs() const;

  /// Overwrites `bytes` bytes of each output, with no allocation and under 64 KiB of stack. `bytes` is a
  /// multiple of the field's word. An input whose column is all zeros is not read and may be null. An output
  /// must overlap no other packet; that is not checked.
  ///
  /// The transforms that wide and deep codes return may need more scratch than fits on the stack. A thread's
  /// first call of one then allocates it, and the thread keeps it until it ends.
  void apply(Inputs inputs, Outputs outputs, std::size_t bytes) const;
  /// Like apply(), but adds into the outputs.
  void accumulate(Inputs inputs, Outputs outputs, std::size_t bytes) const;

 private:
  friend struct TransformInternals;
  struct Impl;
  explicit Transform(std::shared_ptr<const Impl> impl);
  std::shared_ptr<const Impl> impl_;
};

/// The back ends that this CPU can run, fastest first. "portable" is always the last.
REGROW_API std::vector<std::string> backends();

/// The fastest back end, or the one that the environment variable REGROW_BACKEND names. Throws if that name
/// is unknown or this CPU cannot run it. The first answer holds for the life of the process.
REGROW_API std::string default_backend();

}  // namespace regrow
