#include <algorithm>

#include "binding/long_call.hpp"
#include "binding/packets.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

namespace regrow::python {
namespace {

using Need = PacketCall::Need;

const RepairPlan& plan_of(const Keywords& given) { return given.held<RepairPlan>("plan"); }

py::object make_repair_plan(const Keywords& given) {
  const Inventory copy = given.held<Inventory>("inventory");
  const RepairOptions options = given.repair_options();
  return py::cast(long_call(given, [&](const RunOptions& run) { return plan_repair(copy, options, run); }));
}

py::object deserialize_plan(const Keywords& given) {
  const Borrowed bytes = given.buffer("data");
  return py::cast(
      long_call(given, [&](const RunOptions&) { return RepairPlan::deserialize(bytes.bytes()); }));
}

/// For a member of the plan that takes no argument.
template <auto member>
py::object ask_plan(const Keywords& given) {
  return to_python((plan_of(given).*member)());
}

template <auto member>
py::object ask_about_node(const Keywords& given) {
  return to_python((plan_of(given).*member)(given.count<unsigned>("node")));
}

py::object sent_packets(const Keywords& given) {
  const std::optional<unsigned> node = given.maybe_count<unsigned>("node");
  return to_python(node ? plan_of(given).sent_packets(*node) : plan_of(given).sent_packets());
}

py::object slot_sent_unchanged(const Keywords& given) {
  const std::optional<unsigned> slot =
      plan_of(given).slot_sent_unchanged(given.count<unsigned>("node"), given.count<unsigned>("broadcast"));
  return slot ? to_python(*slot) : py::none();
}

py::object plan_fits(const Keywords& given) {
  return py::bool_(plan_of(given).fits(given.held<Inventory>("inventory"), given.count<unsigned>("node")));
}

py::object record_repair(const Keywords& given) {
  Inventory& inventory = given.held<Inventory>("inventory");
  if (const std::optional<unsigned> node = given.maybe_count<unsigned>("node")) {
    plan_of(given).apply(inventory, *node);
  } else {
    plan_of(given).apply(inventory);
  }
  return py::none();
}

/// A need for each slot of a node: `need` for those that are listed, and optional for the others.
std::vector<Need> slot_needs(const RepairPlan& plan, const std::vector<unsigned>& listed, Need need) {
  std::vector needs(plan.code().packets(), Need::optional);
  for (const unsigned slot : listed) needs[slot] = need;
  return needs;
}

/// A node needs every broadcast but its own.
std::vector<Need> broadcast_needs(const RepairPlan& plan, unsigned node) {
  std::vector<Need> needs;
  for (const unsigned sender : plan.senders()) {
    needs.resize(needs.size() + plan.sent_packets(sender), sender == node ? Need::optional : Need::required);
  }
  return needs;
}

py::object send_packets(const Keywords& given) {
  const RepairPlan& plan = plan_of(given);
  const auto node = given.count<unsigned>("node");
  PacketCall packets(given, plan.code().field().word_bytes());
  const auto stored = packets.read("stored", slot_needs(plan, plan.slots_read_to_send(node), Need::required));
  const auto broadcasts = packets.write(plan.sent_packets(node));
  {
    const WithoutGil released;
    plan.send(node, stored, broadcasts, packets.bytes());
  }
  return packets.result();
}

py::object rebuild_packets(const Keywords& given) {
  const RepairPlan& plan = plan_of(given);
  const auto node = given.count<unsigned>("node");
  const std::vector<unsigned> slots = plan.slots_rebuilt(node);
  PacketCall packets(given, plan.code().field().word_bytes());
  const auto broadcasts = packets.read("broadcasts", broadcast_needs(plan, node));
  const auto kept = packets.read("stored", slot_needs(plan, slots, Need::ignored));
  const auto rebuilt = packets.write(slots.size());

  // The library takes one list for the slots that it reads and those that it writes.
  std::vector<std::uint8_t*> stored(kept.size());
  std::ranges::transform(kept, stored.begin(),
                         [](const std::uint8_t* read) { return const_cast<std::uint8_t*>(read); });
  for (std::size_t i = 0; i < slots.size(); ++i) stored[slots[i]] = rebuilt[i];
  {
    const WithoutGil released;
    plan.rebuild(node, broadcasts, stored, packets.bytes());
  }
  return packets.result();
}

}  // namespace

void define_plans(py::module_& module) {
  define_class<RepairPlan>(module, "RepairPlan");
  define(module, "make_repair_plan", make_repair_plan);
  define(module, "deserialize_plan", deserialize_plan);
  define(module, "serialize_plan", ask_plan<&RepairPlan::serialize>);
  define(module, "plan_code", ask_plan<&RepairPlan::code>);
  define(module, "senders", ask_plan<&RepairPlan::senders>);
  define(module, "receivers", ask_plan<&RepairPlan::receivers>);
  define(module, "conventional_packets", ask_plan<&RepairPlan::conventional_packets>);
  define(module, "methods", ask_plan<&RepairPlan::methods>);
  define(module, "assumed_nodes", ask_plan<&RepairPlan::assumed_nodes>);
  define(module, "notes", ask_plan<&RepairPlan::notes>);
  define(module, "failure_probability", [](const Keywords& given) -> py::object {
    return py::float_(plan_of(given).failure_probability());
  });
  define(module, "slots_read_to_send", ask_about_node<&RepairPlan::slots_read_to_send>);
  define(module, "slots_rebuilt", ask_about_node<&RepairPlan::slots_rebuilt>);
  define(module, "send_matrix", ask_about_node<&RepairPlan::send_matrix>);
  define(module, "rebuild_matrix", ask_about_node<&RepairPlan::rebuild_matrix>);
  define(module, "sent_packets", sent_packets);
  define(module, "slot_sent_unchanged", slot_sent_unchanged);
  define(module, "plan_fits", plan_fits);
  define(module, "record_repair", record_repair);
  define(module, "send_packets", send_packets);
  define(module, "rebuild_packets", rebuild_packets);
}

}  // namespace regrow::python
