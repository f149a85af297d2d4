// A transform's matrix and its parts. Both are found by running it, so they serve every kind of transform.
#include <algorithm>
#include <cstring>
#include <numeric>
#include <regrow/transform.hpp>

#include "base/buffer.hpp"
#include "base/fail.hpp"
#include "kernel/linear_map.hpp"

namespace regrow {
namespace kernel {
namespace {

// If the chosen input j is the j-th unit vector and all others are zero, output i is row i of their columns.
// All these vectors are windows on one run of zeros that has a one in its middle.
Matrix columns_of(const Transform& transform, std::span<const unsigned> chosen) {
  Matrix matrix(transform.field(), transform.outputs(), chosen.size());
  const std::size_t word = transform.field().word_bytes();
  // Kernels are slow on less than their step.
  const std::size_t bytes = round_up(chosen.size(), cache_line) * word;
  Bytes units(2 * bytes + word);
  units[bytes] = 1;
  std::vector<const std::uint8_t*> inputs(transform.inputs(), units.data());
  for (std::size_t column = 0; column < chosen.size(); ++column) {
    inputs[chosen[column]] = &units[bytes - column * word];
  }

  Buffer room;
  std::uint8_t* const words = room.reserve(matrix.rows() * bytes);
  std::vector<std::uint8_t*> outputs(matrix.rows());
  for (std::size_t row = 0; row < outputs.size(); ++row) outputs[row] = words + row * bytes;
  transform.apply(inputs, outputs, bytes);
  for (std::size_t row = 0; row < outputs.size(); ++row) {
    const std::uint8_t* next = outputs[row];
    for (Element& element : matrix.row(row)) {
      element = *next;
      if (word > 1) std::memcpy(&element, next, word);
      next += word;
    }
  }
  return matrix;
}

// A part that leaves some outputs alone. It runs a transform that has only the others.
class SparsePart final : public LinearMap {
 public:
  SparsePart(Transform of_touched, std::vector<unsigned> touched, std::size_t outputs)
      : of_touched_(std::move(of_touched)), touched_(std::move(touched)) {
    const LinearMap& inner = TransformInternals::impl(of_touched_);
    shape_ = *inner.signature;
    shape_.outputs = outputs;
    shape_.untouched.assign(outputs, true);
    for (const unsigned output : touched_) shape_.untouched[output] = false;
    signature = &shape_;
    scratch_to_assign = scratch_to_add = round_up(touched_.size() * sizeof(std::uint8_t*), cache_line);
  }

  void run(const Call& call) const override {
    for (std::size_t output = 0; call.write != Write::add && output < shape_.outputs; ++output) {
      if (shape_.untouched[output] && call.outputs[output] != nullptr) {
        std::memset(call.outputs[output], 0, call.bytes);
      }
    }
    if (touched_.empty()) return;
    auto** const outputs = reinterpret_cast<std::uint8_t**>(call.scratch);
    for (std::size_t i = 0; i < touched_.size(); ++i) outputs[i] = call.outputs[touched_[i]];
    TransformInternals::impl(of_touched_)
        .run({call.inputs, outputs, call.bytes, call.write, nullptr, call.from_afar});
  }

 private:
  Signature shape_;
  Transform of_touched_;  // A plain matrix, which needs no scratch.
  std::vector<unsigned> touched_;
};

}  // namespace
}  // namespace kernel

Matrix Transform::matrix() const {
  std::vector<unsigned> all(inputs());
  std::iota(all.begin(), all.end(), 0U);
  return kernel::columns_of(*this, all);
}

Transform Transform::part(std::span<const unsigned> inputs) const {
  std::vector<bool> listed(this->inputs());
  for (const unsigned input : inputs) {
    if (input >= listed.size()) refuse("there is no input ", input, "; the transform has ", listed.size());
    if (listed[input]) refuse("input ", input, " is listed twice");
    listed[input] = true;
  }
  const Matrix columns = kernel::columns_of(*this, inputs);
  std::vector<unsigned> touched;
  std::vector<Element> elements;
  for (unsigned output = 0; output < columns.rows(); ++output) {
    const std::span<const Element> row = columns.row(output);
    if (std::ranges::all_of(row, [](Element element) { return element == 0; })) continue;
    touched.push_back(output);
    elements.insert(elements.end(), row.begin(), row.end());
  }
  Transform of_touched = kernel::matrix_transform(Matrix(field(), touched.size(), inputs.size(), elements),
                                                  *impl_->signature->engine);
  if (touched.size() == outputs()) return of_touched;
  return Transform(
      std::make_shared<const kernel::SparsePart>(std::move(of_touched), std::move(touched), outputs()));
}

std::vector<unsigned> Transform::touched_outputs() const {
  const std::vector<bool>& untouched = impl_->signature->untouched;
  std::vector<unsigned> touched;
  for (unsigned output = 0; output < outputs(); ++output) {
    if (untouched.empty() || !untouched[output]) touched.push_back(output);
  }
  return touched;
}

}  // namespace regrow
