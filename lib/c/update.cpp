#include <regrow/update_plan.hpp>

#include "c/arrays.hpp"
#include "c/convert.hpp"
#include "c/objects.hpp"

struct regrow_update_plan {
  regrow::UpdatePlan plan;
  std::vector<regrow_place> writes = regrow::c::places_of(plan.writes());
};

using namespace regrow::c;

regrow_status regrow_plan_update(const regrow_inventory* inventory, const unsigned* source_packets,
                                 size_t count, regrow_update_plan** result) {
  return create(result, [&] {
    return regrow::plan_update(require(inventory, "inventory")->inventory,
                               span_of(source_packets, count, "source_packets"));
  });
}

void regrow_update_plan_destroy(regrow_update_plan* plan) { delete plan; }

const regrow_place* regrow_update_plan_writes(const regrow_update_plan* plan, size_t* count) {
  return lend_list(plan == nullptr ? nullptr : &plan->writes, count);
}

regrow_status regrow_update_plan_apply(const regrow_update_plan* plan, const uint8_t* const* changes,
                                       uint8_t* const* packets, size_t bytes) {
  return guard([&] {
    const regrow::UpdatePlan& held = require(plan, "plan")->plan;
    held.apply(span_of(changes, held.transform().inputs(), "changes"),
               span_of(packets, held.writes().size(), "packets"), bytes);
  });
}

regrow_status regrow_update_plan_transform(const regrow_update_plan* plan, regrow_transform** result) {
  return create(result, [&] { return require(plan, "plan")->plan.transform(); });
}

regrow_status regrow_update_packets(const regrow_inventory* inventory, unsigned node, unsigned source_packet,
                                    const uint8_t* change, uint8_t* const* stored, size_t bytes) {
  return guard([&] {
    const regrow::Inventory& held = require(inventory, "inventory")->inventory;
    regrow::update_packets(held, node, source_packet, change,
                           span_of(stored, held.code().packets(), "stored"), bytes);
  });
}
