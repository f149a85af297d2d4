#pragma once

#include <regrow/export.h>

#include <memory>
#include <regrow/code.hpp>
#include <regrow/linear_code.hpp>
#include <regrow/trace_plan.hpp>
#include <regrow/transform.hpp>
#include <regrow/types.hpp>
#include <span>
#include <vector>

namespace regrow {

/// The LinearCode in which any k buffers restore the others. The bytes are those of ISA-L's
/// gf_gen_cauchy1_matrix (Generator::cauchy, field 8), of Jerasure (Generator::jerasure, field 8, 16 or 32),
/// or of Backblaze and klauspost (Generator::backblaze, field 8), so either side decodes what the other
/// wrote. Parity from any other matrix decodes to wrong bytes, with no error. That includes ISA-L's
/// gf_gen_rs_matrix, which is LinearCode::vandermonde(), and what klauspost writes for over 256 buffers.
///
/// Wide codes take time in proportion to n log n. Immutable, so threads may share one; copies are cheap.
class REGROW_API ReedSolomon : public LinearCode {
 public:
  /// n is at most 256 in field 8, 65,536 in field 16, and 1,024 in field 32. k is from 1 to n.
  ReedSolomon(unsigned n, unsigned k, Generator generator = Generator::cauchy, unsigned field = 8);

  /// Finds and mends wrong bytes in all n `buffers`, with no checksum, and returns the buffers that had any,
  /// in rising order. It succeeds if, at each offset, twice the wrong buffers plus the lost ones are at most
  /// n - k. Beyond that it throws ErrorKind::unrecoverable and changes nothing, unless the damage looks like
  /// lesser damage to other data, which it then writes.
  std::vector<unsigned> correct(Outputs buffers, std::size_t bytes) const;
  /// Likewise, and restores those in `lost` as decode() does.
  std::vector<unsigned> correct(Outputs buffers, std::span<const unsigned> lost, std::size_t bytes) const;

  /// Plans to rebuild one buffer from a few bits of each byte of more than k others, which sends less than k
  /// buffers do. Those in `away` do not help. Throws ErrorKind::unrecoverable if fewer than k are left.
  TracePlan plan_trace_repair(unsigned lost, std::span<const unsigned> away = {}) const;

  /// The same code with each buffer cut into `packets` equal runs, run s of buffer i being slot s of node i.
  /// plan_repair() then repairs buffers in place, at the bound if n - k divides the runs lost and the field
  /// is large enough for a search (GF(2^8) serves up to about (14,10)). Rebuilt runs are no longer
  /// Reed-Solomon bytes, unless the method is conventional: decode them with a Decoder. A Code has at most
  /// 1,024 nodes.
  Code as_code(unsigned packets) const;

 private:
  friend class TracePlan;
  struct ClosedForm;
  class Correction;
  explicit ReedSolomon(const std::shared_ptr<const ClosedForm>& form);
  std::shared_ptr<const ClosedForm> form_;
};

}  // namespace regrow
