#include "binding/long_call.hpp"
#include "binding/packets.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

// An inventory is changed only under the GIL, so these calls work on a copy.
namespace regrow::python {
namespace {

py::object make_update_plan(const Keywords& given) {
  const Inventory copy = given.held<Inventory>("inventory");
  const std::vector<unsigned> sources = given.counts("source_packets", "a source packet");
  return py::cast(long_call(given, [&](const RunOptions&) { return plan_update(copy, sources); }));
}

py::object apply_update_plan(const Keywords& given) {
  const UpdatePlan& plan = given.held<UpdatePlan>("plan");
  PacketCall packets(given, plan.transform().field().word_bytes());
  const auto changes = packets.read("changes", plan.transform().inputs());
  const auto written = packets.rewrite("packets", plan.writes().size());
  {
    const WithoutGil released;
    plan.apply(changes, written, packets.bytes());
  }
  return py::none();
}

py::object update_node(const Keywords& given) {
  const Inventory copy = given.held<Inventory>("inventory");
  const auto node = given.count<unsigned>("node");
  const auto source = given.count<unsigned>("source_packet");
  PacketCall packets(given, copy.code().field().word_bytes());
  const auto change = packets.read("change", 1);
  const auto stored = packets.rewrite("stored", copy.code().packets(), PacketCall::Need::optional);
  {
    const WithoutGil released;
    update_packets(copy, node, source, change[0], stored, packets.bytes());
  }
  return py::none();
}

}  // namespace

void define_update(py::module_& module) {
  define_class<UpdatePlan>(module, "UpdatePlan");
  define(module, "make_update_plan", make_update_plan);
  define(module, "update_writes",
         [](const Keywords& given) { return to_python(given.held<UpdatePlan>("plan").writes()); });
  define(module, "update_transform", [](const Keywords& given) {
    return py::cast(Transform(given.held<UpdatePlan>("plan").transform()));
  });
  define(module, "apply_update_plan", apply_update_plan);
  define(module, "update_node", update_node);
}

}  // namespace regrow::python
