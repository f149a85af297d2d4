#include <regrow/read_plan.hpp>

#include "c/convert.hpp"
#include "c/objects.hpp"

struct regrow_read_plan {
  explicit regrow_read_plan(const regrow::ReadPlan& plan) : transform(plan.transform()) {
    for (const regrow::Place& read : plan.reads()) reads.push_back({read.node, read.slot});
    for (const regrow::SlotRun& run : plan.runs()) runs.push_back({run.node, run.first_slot, run.slots});
  }

  regrow::Transform transform;
  std::vector<regrow_place> reads;
  std::vector<regrow_slot_run> runs;
};

using namespace regrow::c;

regrow_status regrow_plan_read(const regrow_inventory* inventory, const regrow_place* wanted, size_t count,
                               regrow_read_plan** result) {
  return regrow_plan_read_with_costs(inventory, wanted, count, nullptr, 0, result);
}

regrow_status regrow_plan_read_with_costs(const regrow_inventory* inventory, const regrow_place* wanted,
                                          size_t count, const double* costs, size_t cost_count,
                                          regrow_read_plan** result) {
  return create(result, [&] {
    std::vector<regrow::Place> places;
    for (const regrow_place& place : span_of(wanted, count, "wanted"))
      places.push_back({place.node, place.slot});
    const auto given = span_of(costs, cost_count, "costs");
    return regrow::plan_read(require(inventory, "inventory")->inventory, places,
                             {.costs = {given.begin(), given.end()}});
  });
}

unsigned regrow_slot_run_count(const regrow_slot_run* run) { return run == nullptr ? 0 : run->slots; }

void regrow_read_plan_destroy(regrow_read_plan* plan) { delete plan; }

const regrow_place* regrow_read_plan_reads(const regrow_read_plan* plan, size_t* count) {
  return lend_list(plan == nullptr ? nullptr : &plan->reads, count);
}

const regrow_slot_run* regrow_read_plan_runs(const regrow_read_plan* plan, size_t* count) {
  return lend_list(plan == nullptr ? nullptr : &plan->runs, count);
}

regrow_status regrow_read_plan_transform(const regrow_read_plan* plan, regrow_transform** result) {
  return create(result, [&] { return require(plan, "plan")->transform; });
}

regrow_status regrow_read_plan_apply(const regrow_read_plan* plan, const uint8_t* const* fetched,
                                     uint8_t* const* wanted, size_t bytes) {
  return guard([&] {
    const regrow::Transform& transform = require(plan, "plan")->transform;
    transform.apply(span_of(fetched, transform.inputs(), "fetched"),
                    span_of(wanted, transform.outputs(), "wanted"), bytes);
  });
}
