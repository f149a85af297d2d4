#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <regrow/transform.hpp>

#include "base/fail.hpp"
#include "field/elements.hpp"
#include "field/gf_complete.hpp"
#include "kernel/row_ops.hpp"

namespace regrow {
namespace {

// gf-complete is safe only on aligned, whole blocks, so it works on copies.
void add_product(unsigned width, Element factor, const std::uint8_t* source, std::uint8_t* target,
                 std::size_t bytes) {
  if (factor == 0) return;
  gf_t* field = shared_gf(width);
  alignas(64) std::uint8_t in[4096];
  alignas(64) std::uint8_t out[sizeof in];
  for (std::size_t done = 0; done < bytes; done += sizeof in) {
    const std::size_t part = std::min(sizeof in, bytes - done);
    const std::size_t padded = (part + 63) / 64 * 64;
    std::memcpy(in, source + done, part);
    std::memset(in + part, 0, padded - part);
    field->multiply_region.w32(field, in, out, factor, static_cast<int>(padded), 0);
    for (std::size_t i = 0; i < part; ++i) target[done + i] ^= out[i];
  }
}

template <unsigned width>
void add_to_rows(const std::uint8_t* source, std::uint8_t* rows, std::size_t stride, const Element* factors,
                 std::size_t count, std::size_t bytes) {
  for (std::size_t i = 0; i < count; ++i) add_product(width, factors[i], source, rows + i * stride, bytes);
}

void require_backend(std::string_view name) {
  if (name != "portable") refuse("there is no back end named '", name, "'");
}

}  // namespace

struct Transform::Impl {
  Matrix matrix;

  void run(Inputs inputs, Outputs outputs, std::size_t bytes, bool add) const {
    if (inputs.size() != matrix.columns() || outputs.size() != matrix.rows()) {
      refuse("the transform takes ", matrix.columns(), " inputs and ", matrix.rows(), " outputs, not ",
             inputs.size(), " and ", outputs.size());
    }
    if (bytes % matrix.field().word_bytes() != 0) refuse("a packet of ", bytes, " bytes is not whole words");
    if (bytes == 0) return;
    for (std::size_t row = 0; row < matrix.rows(); ++row) {
      if (!add) std::memset(outputs[row], 0, bytes);
      for (std::size_t column = 0; column < matrix.columns(); ++column) {
        add_product(matrix.field().width(), matrix(row, column), inputs[column], outputs[row], bytes);
      }
    }
  }
};

Transform::Transform(const Matrix& matrix) : Transform(matrix, default_backend()) {}

Transform::Transform(const Matrix& matrix, std::string_view backend) {
  require_backend(backend);
  for (std::size_t row = 0; row < matrix.rows(); ++row) require_elements(matrix.field(), matrix.row(row));
  impl_ = std::make_shared<const Impl>(Impl{matrix});
}

std::size_t Transform::inputs() const noexcept { return impl_->matrix.columns(); }
std::size_t Transform::outputs() const noexcept { return impl_->matrix.rows(); }

void Transform::apply(Inputs inputs, Outputs outputs, std::size_t bytes) const {
  impl_->run(inputs, outputs, bytes, false);
}

void Transform::accumulate(Inputs inputs, Outputs outputs, std::size_t bytes) const {
  impl_->run(inputs, outputs, bytes, true);
}

std::vector<std::string> backends() { return {"portable"}; }

std::string default_backend() {
  const char* forced = std::getenv("REGROW_BACKEND");
  if (forced != nullptr && *forced != '\0') require_backend(forced);
  return "portable";
}

AddMultiples add_multiples(Field field) {
  if (field.width() == 8) return add_to_rows<8>;
  return field.width() == 16 ? add_to_rows<16> : add_to_rows<32>;
}

}  // namespace regrow
