// Trace repair of one buffer, beside ISA-L's repair of it from k whole buffers.
#include "base/fail.hpp"
#include "cells.hpp"
#include "peers.hpp"

namespace regrow::bench {
namespace {

constexpr int trace_rounds = 21;
constexpr unsigned traced_buffer[] = {3};

struct TraceRepair {
  TraceRepair(const ReedSolomon& code, std::size_t length)
      : plan(code.plan_trace_repair(traced_buffer[0])),
        bytes(length),
        stripe(code, bytes),
        messages(plan.helpers().size(), plan.message_bytes(bytes)),
        rebuilt(1, bytes) {
    for (std::size_t i = 0; i < plan.helpers().size(); ++i) {
      send(i);
      views.emplace_back(messages.all()[i], plan.message_bytes(bytes));
    }
  }

  void send(std::size_t i) const {
    const unsigned helper = plan.helpers()[i];
    plan.send(helper, {stripe.buffers.all()[helper], bytes}, {messages.all()[i], plan.message_bytes(bytes)});
  }
  void rebuild() const { plan.rebuild(views, {rebuilt.all()[0], bytes}); }

  TracePlan plan;
  std::size_t bytes;
  EncodedStripe stripe;
  Packets messages;
  Packets rebuilt;
  std::vector<ByteView> views;
};

// The helpers take turns to send, so that their buffers are no nearer in the caches than ISA-L's are.
void race_traces(benchmark::State& state, const ReedSolomon& code, std::size_t bytes, bool sends) {
  const TraceRepair repair(code, bytes);
  const std::vector<unsigned> reads = code.reads(traced_buffer);
  Pointers survivors;
  for (const unsigned buffer : reads) survivors.push_back(repair.stripe.buffers.all()[buffer]);
  std::vector<Contender> contenders = {{"regrow", [&] { repair.rebuild(); }}};
  add_isal(contenders,
           {code.recovery(reads, traced_buffer).matrix(), {{survivors, repair.rebuilt.all()}}, bytes});
  require_result(contenders, repair.rebuilt.all(), bytes,
                 checksum(repair.stripe.buffers.some(traced_buffer[0], 1), bytes));
  std::size_t turn = 0;
  if (sends) contenders[0].run = [&] { repair.send(turn = turn + 1 == repair.views.size() ? 0 : turn + 1); };
  publish(state, race(state, contenders), static_cast<double>(bytes));
}

// Rebuilding an empty buffer has the plan make its tables.
void time_trace_planning(benchmark::State& state, const ReedSolomon& code) {
  unsigned lost = 0;
  const auto plan_next = [&] {
    const TracePlan plan = code.plan_trace_repair(lost++ % code.n());
    plan.rebuild(std::vector<ByteView>(plan.helpers().size()), {});
  };
  publish_times(state, race(state, {{"regrow", plan_next}}));
}

}  // namespace

void add_trace_cells(const Settings& settings) {
  for (const ReedSolomon& code : {ReedSolomon(14, 10), ReedSolomon(16, 8), ReedSolomon(20, 16)}) {
    const std::string shape = concat("(", code.n(), ",", code.k(), ")");
    for (const bool sends : {false, true}) {
      for (const std::size_t bytes : {4 << 10, 64 << 10, 1 << 20}) {
        if (settings.quick && bytes > 64 << 10) continue;
        add_cell("trace", shape + (sends ? " send" : " rebuild"), length_name(bytes), trace_rounds,
                 [=](benchmark::State& state) { race_traces(state, code, bytes, sends); });
      }
    }
    add_cell("trace-plan", shape, "plan", trace_rounds,
             [=](benchmark::State& state) { time_trace_planning(state, code); });
  }
}

}  // namespace regrow::bench
