#include "c/convert.hpp"
#include "c/objects.hpp"

struct regrow_trace_plan {
  regrow::TracePlan plan;
  std::string note = plan.note();
};

using namespace regrow::c;

regrow_status regrow_reed_solomon_plan_trace_repair(const regrow_reed_solomon* coder, unsigned lost,
                                                    const unsigned* away, size_t away_count,
                                                    regrow_trace_plan** result) {
  return create(result, [&] {
    return require(coder, "coder")->code.plan_trace_repair(lost, span_of(away, away_count, "away"));
  });
}

regrow_status regrow_trace_plan_serialize(const regrow_trace_plan* plan, regrow_buffer* bytes) {
  return guard([&] {
    regrow_buffer& output = emptied(bytes, "bytes");
    output = copy_of(require(plan, "plan")->plan.serialize());
  });
}

regrow_status regrow_trace_plan_deserialize(const regrow_buffer* bytes, regrow_trace_plan** result) {
  return create(result, [&] { return regrow::TracePlan::deserialize(view_of(bytes, "bytes")); });
}

void regrow_trace_plan_destroy(regrow_trace_plan* plan) { delete plan; }

unsigned regrow_trace_plan_lost(const regrow_trace_plan* plan) {
  return plan == nullptr ? 0 : plan->plan.lost();
}

const unsigned* regrow_trace_plan_helpers(const regrow_trace_plan* plan, size_t* count) {
  return lend_list(plan == nullptr ? nullptr : &plan->plan.helpers(), count);
}

unsigned regrow_trace_plan_bits(const regrow_trace_plan* plan) {
  return plan == nullptr ? 0 : plan->plan.bits();
}

int regrow_trace_plan_is_plain(const regrow_trace_plan* plan) {
  return plan != nullptr && plan->plan.is_plain() ? 1 : 0;
}

const char* regrow_trace_plan_note(const regrow_trace_plan* plan) {
  return plan == nullptr ? nullptr : plan->note.c_str();
}

size_t regrow_trace_plan_message_bytes(const regrow_trace_plan* plan, size_t bytes) {
  return plan == nullptr ? 0 : plan->plan.message_bytes(bytes);
}

regrow_status regrow_trace_plan_send(const regrow_trace_plan* plan, unsigned helper, const uint8_t* buffer,
                                     size_t bytes, uint8_t* message, size_t message_bytes) {
  return guard([&] {
    require(plan, "plan")
        ->plan.send(helper, span_of(buffer, bytes, "buffer"), span_of(message, message_bytes, "message"));
  });
}

regrow_status regrow_trace_plan_rebuild(const regrow_trace_plan* plan, const regrow_buffer* messages,
                                        size_t count, uint8_t* buffer, size_t bytes) {
  return guard([&] {
    require(plan, "plan")
        ->plan.rebuild(views_of(messages, count, "messages"), span_of(buffer, bytes, "buffer"));
  });
}
