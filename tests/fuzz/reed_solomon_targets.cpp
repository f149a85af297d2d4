#include <regrow/reed_solomon.hpp>

#include "base/random.hpp"
#include "fuzz/promises.hpp"
#include "fuzz/targets.hpp"

namespace regrow::fuzz {
namespace {

std::vector<Bytes> trace_plan_seeds() {
  const unsigned away[] = {2};
  return {ReedSolomon(14, 10).plan_trace_repair(3).serialize(),
          ReedSolomon(8, 4, Generator::backblaze).plan_trace_repair(7).serialize(),
          ReedSolomon(16, 8, Generator::jerasure).plan_trace_repair(15, away).serialize(),
          ReedSolomon(6, 4, Generator::jerasure, 16).plan_trace_repair(0, away).serialize()};
}

// Whatever is accepted must rebuild the buffer of the code that it names.
bool run_trace_plan(ByteView input) {
  const Bytes document = resealed(input);
  std::optional<TracePlan> plan;
  if (!accepts([&] { plan = TracePlan::deserialize(document); }) || !plan) return false;
  promise(plan->serialize() == document, "a trace plan is not written as it was read");

  WireReader in(document, "RGRWTRAC", "trace plan");
  const unsigned n = in.u32();
  const unsigned k = in.u32();
  const auto generator = static_cast<Generator>(in.u8());
  if (n > 300) return true;
  const ReedSolomon code(n, k, generator, in.u8());
  constexpr std::size_t bytes = 28;
  Random random(n);
  Bytes stripe(n * bytes);
  for (std::uint8_t& byte : stripe) byte = static_cast<std::uint8_t>(random.next());
  std::vector<std::uint8_t*> buffers(n);
  for (unsigned i = 0; i < n; ++i) buffers[i] = &stripe[i * bytes];
  code.encode(Outputs(buffers).first(k), Outputs(buffers).subspan(k), bytes);

  std::vector<Bytes> messages;
  for (const unsigned helper : plan->helpers()) {
    plan->send(helper, {buffers[helper], bytes}, messages.emplace_back(plan->message_bytes(bytes)));
  }
  Bytes rebuilt(bytes);
  plan->rebuild(std::vector<ByteView>(messages.begin(), messages.end()), rebuilt);
  promise(std::equal(rebuilt.begin(), rebuilt.end(), buffers[plan->lost()]), "a trace plan gave wrong bytes");
  return true;
}

}  // namespace

std::vector<Target> reed_solomon_targets() { return {{"trace_plan", run_trace_plan, trace_plan_seeds}}; }

}  // namespace regrow::fuzz
