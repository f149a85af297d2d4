#include "c/arrays.hpp"
#include "c/objects.hpp"

namespace regrow::c {
namespace {

template <auto member>
regrow_status run_transform(const regrow_transform* transform, const uint8_t* const* inputs,
                            uint8_t* const* outputs, size_t bytes) {
  return guard([&] {
    const Transform& prepared = require(transform, "transform")->transform;
    const Inputs from = span_of(inputs, prepared.inputs(), "inputs");
    (prepared.*member)(from, span_of(outputs, prepared.outputs(), "outputs"), bytes);
  });
}

}  // namespace
}  // namespace regrow::c

using namespace regrow::c;

regrow_status regrow_transform_create(unsigned w, size_t outputs, size_t inputs, const uint32_t* matrix,
                                      regrow_transform** result) {
  return create(result, [&] { return regrow::Transform(read_matrix(w, outputs, inputs, matrix, "matrix")); });
}

regrow_status regrow_transform_apply(const regrow_transform* transform, const uint8_t* const* inputs,
                                     uint8_t* const* outputs, size_t bytes) {
  return run_transform<&regrow::Transform::apply>(transform, inputs, outputs, bytes);
}

regrow_status regrow_transform_accumulate(const regrow_transform* transform, const uint8_t* const* inputs,
                                          uint8_t* const* outputs, size_t bytes) {
  return run_transform<&regrow::Transform::accumulate>(transform, inputs, outputs, bytes);
}

size_t regrow_transform_inputs(const regrow_transform* transform) {
  return transform == nullptr ? 0 : transform->transform.inputs();
}

size_t regrow_transform_outputs(const regrow_transform* transform) {
  return transform == nullptr ? 0 : transform->transform.outputs();
}

unsigned regrow_transform_field(const regrow_transform* transform) {
  return transform == nullptr ? 0 : transform->transform.field().width();
}

regrow_status regrow_transform_matrix(const regrow_transform* transform, uint32_t* matrix) {
  return guard([&] { write_matrix(require(transform, "transform")->transform.matrix(), matrix); });
}

regrow_status regrow_transform_part(const regrow_transform* transform, const unsigned* inputs, size_t count,
                                    regrow_transform** result) {
  return create(result, [&] {
    return require(transform, "transform")->transform.part(span_of(inputs, count, "inputs"));
  });
}

regrow_status regrow_transform_touched_outputs(const regrow_transform* transform, unsigned* outputs,
                                               size_t* count) {
  return write_list(outputs, count, "outputs",
                    [&] { return require(transform, "transform")->transform.touched_outputs(); });
}

void regrow_transform_destroy(regrow_transform* transform) { delete transform; }
