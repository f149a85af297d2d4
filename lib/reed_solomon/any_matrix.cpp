// A LinearCode that is given by its parity matrix, and decoded by elimination.
#include <algorithm>
#include <regrow/linear_code.hpp>

#include "base/fail.hpp"
#include "field/elements.hpp"
#include "matrix/elimination.hpp"
#include "reed_solomon/coder.hpp"
#include "reed_solomon/fewest_reads.hpp"

namespace regrow {
namespace {

constexpr std::size_t max_buffers_of_a_matrix = 4096;

const Matrix& check_parity_matrix(const Matrix& parity) {
  if (parity.columns() == 0) refuse("the parity matrix has no columns; it needs one for each data buffer");
  if (parity.rows() + parity.columns() > max_buffers_of_a_matrix) {
    refuse("the parity matrix makes a code of ", parity.rows() + parity.columns(), " buffers; the limit is ",
           max_buffers_of_a_matrix);
  }
  for (std::size_t row = 0; row < parity.rows(); ++row) require_elements(parity.field(), parity.row(row));
  return parity;
}

// The weight of each of the `data` buffers in each of `buffers`.
Matrix weights_of(const Matrix& parity, BufferList buffers, BufferList data) {
  const std::size_t k = parity.columns();
  Matrix weights(parity.field(), buffers.size(), data.size());
  for (std::size_t row = 0; row < buffers.size(); ++row) {
    for (std::size_t column = 0; column < data.size(); ++column) {
      weights(row, column) =
          buffers[row] < k ? Element{buffers[row] == data[column]} : parity(buffers[row] - k, data[column]);
    }
  }
  return weights;
}

[[noreturn]] void refuse_undetermined(const Rows& equations, const Rows& targets, BufferList wanted) {
  Basis span(equations.field(), equations.columns());
  for (std::size_t row = 0; row < equations.size(); ++row) span.add(equations, row);
  const Rows left = span.reduce(targets);
  std::string names;
  std::size_t count = 0;
  for (std::size_t row = 0; row < wanted.size(); ++row) {
    if (left.leading_column(row)) names += concat(count++ == 0 ? "" : ", ", wanted[row]);
  }
  fail(ErrorKind::unrecoverable, "the buffers at hand do not determine ", count == 1 ? "buffer " : "buffers ",
       names);
}

// Only the missing data are unknown, so the parity at hand is solved for those alone. What the data at hand
// adds to that parity is then taken out again.
Matrix recovery_matrix(const Matrix& parity, BufferList available, BufferList wanted) {
  const auto k = static_cast<unsigned>(parity.columns());
  std::vector<unsigned> known;
  std::vector<unsigned> checks;
  for (const unsigned buffer : available) (buffer < k ? known : checks).push_back(buffer);
  const std::vector<unsigned> missing = buffers_other_than(k, known);

  const Rows equations(weights_of(parity, checks, missing));
  const Rows targets(weights_of(parity, wanted, missing));
  const std::optional<Matrix> of_checks = solve(equations, targets);
  if (!of_checks) refuse_undetermined(equations, targets, wanted);
  const Matrix directly = weights_of(parity, wanted, known);
  const Matrix through_checks = *of_checks * weights_of(parity, checks, known);

  Matrix matrix(parity.field(), wanted.size(), available.size());
  for (std::size_t row = 0; row < wanted.size(); ++row) {
    std::size_t data = 0;
    for (std::size_t column = 0; column < available.size(); ++column) {
      if (available[column] < k) {
        matrix(row, column) = directly(row, data) ^ through_checks(row, data);
        ++data;
      } else {
        matrix(row, column) = (*of_checks)(row, column - data);
      }
    }
  }
  return matrix;
}

// Those of `available` that the recovery of `wanted` reads.
std::vector<unsigned> buffers_used(const Matrix& parity, BufferList available, BufferList wanted) {
  const Matrix matrix = recovery_matrix(parity, available, wanted);
  std::vector<unsigned> used;
  for (std::size_t column = 0; column < available.size(); ++column) {
    std::size_t row = 0;
    while (row < matrix.rows() && matrix(row, column) == 0) ++row;
    if (row < matrix.rows()) used.push_back(available[column]);
  }
  return used;
}

}  // namespace

struct LinearCode::MatrixImpl final : Impl {
  explicit MatrixImpl(const Matrix& rows)
      : Impl(rows.field(), static_cast<unsigned>(rows.rows() + rows.columns()),
             static_cast<unsigned>(rows.columns())),
        parity(rows) {}

  Transform make_encoding() const override { return Transform(parity); }

  Transform recovery(BufferList available, BufferList wanted) const override {
    return Transform(recovery_matrix(parity, available, wanted));
  }

  std::vector<unsigned> sources(std::vector<unsigned> survivors, Outputs buffers) const override {
    std::erase_if(survivors, [&](unsigned buffer) { return buffers[buffer] == nullptr; });
    return survivors;
  }

  std::vector<unsigned> reads(std::vector<unsigned> survivors, BufferList lost) const override {
    std::vector<unsigned> obvious = buffers_used(parity, survivors, lost);
    const auto fewer = find_fewer_reads(parity, survivors, lost, obvious.size());
    return fewer ? buffers_used(parity, *fewer, lost) : obvious;
  }

  Matrix parity;
};

LinearCode::LinearCode(const Matrix& parity)
    : impl_(std::make_shared<const MatrixImpl>(check_parity_matrix(parity))) {}

}  // namespace regrow
