// A repair plan keeps its lists in the form that C reads, so that C need not free them.
#include "c/arrays.hpp"
#include "c/convert.hpp"
#include "c/objects.hpp"

struct regrow_repair_plan {
  explicit regrow_repair_plan(regrow::RepairPlan made)
      : plan(std::move(made)), senders(plan.senders()), receivers(plan.receivers()) {
    for (unsigned node = 0; node < plan.code().n(); ++node) {
      slots_read.push_back(plan.slots_read_to_send(node));
      slots_rebuilt.push_back(plan.slots_rebuilt(node));
    }
  }

  regrow::RepairPlan plan;
  std::vector<unsigned> senders;
  std::vector<unsigned> receivers;
  std::vector<std::vector<unsigned>> slots_read;  // By node, as is slots_rebuilt.
  std::vector<std::vector<unsigned>> slots_rebuilt;
};

namespace regrow::c {
namespace {

bool has_node(const regrow_repair_plan* plan, unsigned node) {
  return plan != nullptr && node < plan->plan.code().n();
}

}  // namespace
}  // namespace regrow::c

using namespace regrow::c;

regrow_status regrow_plan_repair(const regrow_inventory* inventory, const regrow_repair_options* options,
                                 regrow_repair_plan** result, const regrow_run_options* run) {
  return create(result, [&] {
    regrow::RepairPlan plan = regrow::plan_repair(require(inventory, "inventory")->inventory,
                                                  repair_options(options), run_options(run));
    tell(plan.receivers(), REGROW_NODE_MENDED, run);
    tell(plan.assumed_nodes(), REGROW_NODE_ASSUMED, run);
    tell(plan.notes(), run);
    return plan;
  });
}

regrow_status regrow_repair_plan_serialize(const regrow_repair_plan* plan, regrow_buffer* bytes) {
  return guard([&] {
    regrow_buffer& output = emptied(bytes, "bytes");
    output = copy_of(require(plan, "plan")->plan.serialize());
  });
}

regrow_status regrow_repair_plan_deserialize(const regrow_buffer* bytes, regrow_repair_plan** result) {
  return create(result, [&] { return regrow::RepairPlan::deserialize(view_of(bytes, "bytes")); });
}

void regrow_repair_plan_destroy(regrow_repair_plan* plan) { delete plan; }

const unsigned* regrow_repair_plan_senders(const regrow_repair_plan* plan, size_t* count) {
  return lend_list(plan == nullptr ? nullptr : &plan->senders, count);
}

const unsigned* regrow_repair_plan_receivers(const regrow_repair_plan* plan, size_t* count) {
  return lend_list(plan == nullptr ? nullptr : &plan->receivers, count);
}

const unsigned* regrow_repair_plan_assumed_nodes(const regrow_repair_plan* plan, size_t* count) {
  return lend_list(plan == nullptr ? nullptr : &plan->plan.assumed_nodes(), count);
}

const unsigned* regrow_repair_plan_slots_read_to_send(const regrow_repair_plan* plan, unsigned node,
                                                      size_t* count) {
  return lend_list(has_node(plan, node) ? &plan->slots_read[node] : nullptr, count);
}

const unsigned* regrow_repair_plan_slots_rebuilt(const regrow_repair_plan* plan, unsigned node,
                                                 size_t* count) {
  return lend_list(has_node(plan, node) ? &plan->slots_rebuilt[node] : nullptr, count);
}

unsigned regrow_repair_plan_packets_sent_by(const regrow_repair_plan* plan, unsigned node) {
  return has_node(plan, node) ? plan->plan.sent_packets(node) : 0;
}

unsigned regrow_repair_plan_sent_packets(const regrow_repair_plan* plan) {
  return plan == nullptr ? 0 : plan->plan.sent_packets();
}

unsigned regrow_repair_plan_conventional_packets(const regrow_repair_plan* plan) {
  return plan == nullptr ? 0 : plan->plan.conventional_packets();
}

double regrow_repair_plan_failure_probability(const regrow_repair_plan* plan) {
  return plan == nullptr ? 0 : plan->plan.failure_probability();
}

regrow_status regrow_repair_plan_code(const regrow_repair_plan* plan, regrow_code** result) {
  return create(result, [&] { return require(plan, "plan")->plan.code(); });
}

int regrow_repair_plan_uses_method(const regrow_repair_plan* plan, regrow_method method) {
  return or_zero([&] {
    const std::vector<regrow::Method>& used = require(plan, "plan")->plan.methods();
    return std::ranges::count(used, static_cast<regrow::Method>(method)) != 0 ? 1 : 0;
  });
}

int regrow_repair_plan_slot_sent_unchanged(const regrow_repair_plan* plan, unsigned node, unsigned broadcast,
                                           unsigned* slot) {
  return or_zero([&] {
    const std::optional<unsigned> found = require(plan, "plan")->plan.slot_sent_unchanged(node, broadcast);
    if (found) *require(slot, "slot") = *found;
    return found ? 1 : 0;
  });
}

regrow_status regrow_repair_plan_send_matrix(const regrow_repair_plan* plan, unsigned node,
                                             uint32_t* matrix) {
  return guard([&] { write_matrix(require(plan, "plan")->plan.send_matrix(node), matrix); });
}

regrow_status regrow_repair_plan_rebuild_matrix(const regrow_repair_plan* plan, unsigned node,
                                                uint32_t* matrix) {
  return guard([&] { write_matrix(require(plan, "plan")->plan.rebuild_matrix(node), matrix); });
}

int regrow_repair_plan_fits(const regrow_repair_plan* plan, const regrow_inventory* inventory,
                            unsigned node) {
  return or_zero([&] {
    return require(plan, "plan")->plan.fits(require(inventory, "inventory")->inventory, node) ? 1 : 0;
  });
}

regrow_status regrow_repair_plan_send(const regrow_repair_plan* plan, unsigned node,
                                      const uint8_t* const* stored, uint8_t* const* broadcasts,
                                      size_t bytes) {
  return guard([&] {
    const regrow::RepairPlan& held = require(plan, "plan")->plan;
    held.send(node, span_of(stored, held.code().packets(), "stored"),
              span_of(broadcasts, held.sent_packets(node), "broadcasts"), bytes);
  });
}

regrow_status regrow_repair_plan_rebuild(const regrow_repair_plan* plan, unsigned node,
                                         const uint8_t* const* broadcasts, uint8_t* const* stored,
                                         size_t bytes) {
  return guard([&] {
    const regrow::RepairPlan& held = require(plan, "plan")->plan;
    held.rebuild(node, span_of(broadcasts, held.sent_packets(), "broadcasts"),
                 span_of(stored, held.code().packets(), "stored"), bytes);
  });
}

regrow_status regrow_repair_plan_apply(const regrow_repair_plan* plan, regrow_inventory* inventory) {
  return guard([&] { require(plan, "plan")->plan.apply(require(inventory, "inventory")->inventory); });
}

regrow_status regrow_repair_plan_apply_node(const regrow_repair_plan* plan, regrow_inventory* inventory,
                                            unsigned node) {
  return guard([&] { require(plan, "plan")->plan.apply(require(inventory, "inventory")->inventory, node); });
}
