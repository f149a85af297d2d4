#include <functional>

#include "binding/parts.hpp"
#include "binding/results.hpp"

namespace regrow::python {
namespace {

const TracePlan& trace_plan_of(const Keywords& given) { return given.held<TracePlan>("plan"); }

/// Has `fill` write the keyword `out`, which must be apart from the `inputs`, or else new bytes.
py::object fill_one_buffer(const Keywords& given, std::size_t size, std::span<const ByteView> inputs,
                           const std::function<void(std::span<std::uint8_t>)>& fill) {
  py::list made;
  Borrowed out;
  std::span<std::uint8_t> room;
  if (given["out"].is_none()) {
    room = {append_blank_bytes(made, size), size};
  } else {
    out = Borrowed::to_write(given["out"], "out");
    room = out.bytes();
    if (room.size() != size) {
      refuse_argument("out has " + std::to_string(room.size()) + " bytes, and needs " + std::to_string(size));
    }
  }
  for (const ByteView input : inputs) {
    const std::less<const std::uint8_t*> before;
    if (before(input.data(), room.data() + size) && before(room.data(), input.data() + input.size())) {
      refuse_argument("out overlaps what is read");
    }
  }
  {
    const WithoutGil released;
    fill(room);
  }
  return made.empty() ? given["out"] : py::object(made[0]);
}

py::object send_traces(const Keywords& given) {
  const TracePlan& plan = trace_plan_of(given);
  const auto helper = given.count<unsigned>("helper");
  const Borrowed borrowed = given.buffer("buffer");
  const ByteView buffer = borrowed.bytes();
  return fill_one_buffer(given, plan.message_bytes(buffer.size()), {&buffer, 1},
                         [&](std::span<std::uint8_t> message) { plan.send(helper, buffer, message); });
}

py::object rebuild_from_traces(const Keywords& given) {
  const TracePlan& plan = trace_plan_of(given);
  const BorrowedList messages = given.buffers("messages");
  const auto size = static_cast<std::size_t>(given.count<Py_ssize_t>("size"));
  return fill_one_buffer(given, size, messages.views,
                         [&](std::span<std::uint8_t> buffer) { plan.rebuild(messages.views, buffer); });
}

}  // namespace

void define_trace_plan(py::module_& module) {
  define_class<TracePlan>(module, "TracePlan");
  define(module, "make_trace_plan", [](const Keywords& given) {
    const std::vector<unsigned> away = given.counts("away", "a buffer that is away");
    return py::cast(given.held<ReedSolomon>("coder").plan_trace_repair(given.count<unsigned>("lost"), away));
  });
  define(module, "serialize_trace_plan",
         [](const Keywords& given) { return to_python(trace_plan_of(given).serialize()); });
  define(module, "deserialize_trace_plan", [](const Keywords& given) {
    return py::cast(TracePlan::deserialize(given.buffer("data").bytes()));
  });
  define(module, "describe_trace_plan", [](const Keywords& given) -> py::object {
    const TracePlan& plan = trace_plan_of(given);
    return py::make_tuple(plan.lost(), to_python(plan.helpers()), plan.bits(), plan.is_plain(),
                          to_python(plan.note()));
  });
  define(module, "trace_message_size", [](const Keywords& given) -> py::object {
    return py::int_(trace_plan_of(given).message_bytes(given.count<std::size_t>("size")));
  });
  define(module, "send_traces", send_traces);
  define(module, "rebuild_from_traces", rebuild_from_traces);
}

}  // namespace regrow::python
