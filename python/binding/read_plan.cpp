#include "binding/long_call.hpp"
#include "binding/packets.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

namespace regrow::python {
namespace {

/// A ReadPlan does not say in which field it works.
struct HeldReadPlan {
  ReadPlan plan;
  std::size_t word_bytes;
};

py::object make_read_plan(const Keywords& given) {
  const Inventory copy = given.held<Inventory>("inventory");
  const std::vector<unsigned> nodes = given.counts("nodes", "a wanted node");
  const std::vector<unsigned> slots = given.counts("slots", "a wanted slot");
  std::vector<Place> wanted(nodes.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) wanted[i] = {nodes[i], slots.at(i)};
  ReadOptions options;
  for (const py::handle cost : given["costs"]) options.costs.push_back(cost.cast<double>());
  ReadPlan plan = long_call(given, [&](const RunOptions&) { return plan_read(copy, wanted, options); });
  py::list runs;
  for (const SlotRun& run : plan.runs()) {
    runs.append(make_result("SlotRun", py::make_tuple(run.node, run.first_slot, run.slots)));
  }
  const py::object reads = to_python(plan.reads());
  return py::make_tuple(HeldReadPlan{std::move(plan), copy.code().field().word_bytes()}, reads, runs);
}

py::object apply_read_plan(const Keywords& given) {
  const HeldReadPlan& held = given.held<HeldReadPlan>("plan");
  const Transform& transform = held.plan.transform();
  PacketCall packets(given, held.word_bytes);
  const auto fetched = packets.read("packets", transform.inputs());
  const auto wanted = packets.write(transform.outputs());
  {
    const WithoutGil released;
    transform.apply(fetched, wanted, packets.bytes());
  }
  return packets.result();
}

}  // namespace

void define_read_plan(py::module_& module) {
  define_class<HeldReadPlan>(module, "ReadPlan");
  define(module, "make_read_plan", make_read_plan);
  define(module, "apply_read_plan", apply_read_plan);
}

}  // namespace regrow::python
