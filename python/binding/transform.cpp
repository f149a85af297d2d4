#include <algorithm>

#include "binding/long_call.hpp"
#include "binding/packets.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

namespace regrow::python {
namespace {

const Transform& transform_of(const Keywords& given) { return given.held<Transform>("transform"); }

// The library refuses a null input that it reads, but only once it knows that the length is not zero.
std::vector<const std::uint8_t*> read_inputs(PacketCall& packets, const Transform& transform) {
  auto inputs = packets.read("inputs", transform.inputs(), PacketCall::Need::may_be_none);
  if (!inputs.empty() &&
      std::ranges::all_of(inputs, [](const std::uint8_t* input) { return input == nullptr; })) {
    refuse_argument("every buffer of inputs is None");
  }
  return inputs;
}

py::object apply_transform(const Keywords& given) {
  const Transform& transform = transform_of(given);
  PacketCall packets(given, PacketCall::any_items);
  const auto inputs = read_inputs(packets, transform);
  const auto outputs = packets.write(transform.outputs());
  {
    const WithoutGil released;
    transform.apply(inputs, outputs, packets.bytes());
  }
  return packets.result();
}

py::object accumulate_transform(const Keywords& given) {
  const Transform& transform = transform_of(given);
  std::vector needs(transform.outputs(), PacketCall::Need::ignored);
  for (const unsigned output : transform.touched_outputs()) needs[output] = PacketCall::Need::required;
  PacketCall packets(given, PacketCall::any_items);
  const auto inputs = read_inputs(packets, transform);
  const auto outputs = packets.rewrite("outputs", needs);
  {
    const WithoutGil released;
    transform.accumulate(inputs, outputs, packets.bytes());
  }
  return py::none();
}

py::object transform_matrix(const Keywords& given) {
  const Transform& transform = transform_of(given);
  return to_python(long_call(given, [&](const RunOptions&) { return transform.matrix(); }));
}

py::object transform_part(const Keywords& given) {
  const Transform& transform = transform_of(given);
  const std::vector<unsigned> inputs = given.counts("inputs", "an input's number");
  return py::cast(long_call(given, [&](const RunOptions&) { return transform.part(inputs); }));
}

}  // namespace

void define_transform(py::module_& module) {
  define_class<Transform>(module, "Transform");
  define(module, "make_transform",
         [](const Keywords& given) { return py::cast(Transform(matrix_under(given, "matrix"))); });
  define(module, "transform_shape", [](const Keywords& given) -> py::object {
    const Transform& transform = transform_of(given);
    return py::make_tuple(transform.outputs(), transform.inputs(), transform.field().width());
  });
  define(module, "touched_outputs",
         [](const Keywords& given) { return to_python(transform_of(given).touched_outputs()); });
  define(module, "apply_transform", apply_transform);
  define(module, "accumulate_transform", accumulate_transform);
  define(module, "transform_matrix", transform_matrix);
  define(module, "transform_part", transform_part);
}

}  // namespace regrow::python
