#include <algorithm>
#include <chrono>
#include <regrow/decoder.hpp>
#include <regrow/simulation.hpp>

#include "base/cancellation.hpp"
#include "base/fail.hpp"
#include "repair/design_losses.hpp"
#include "repair/search/shares.hpp"

namespace regrow {
namespace {

constexpr std::uint64_t rounds_between_full_audits = 100;
constexpr std::uint64_t most_timings = 1 << 16;

unsigned bound_of_round(const Code& code) {
  const Design& design = design_of(code);
  if (design.options.beta) return design.helpers * *design.options.beta;
  if (design.k == design.n) refuse("k = n = ", design.n, " leaves nothing to repair from");
  Loss loss(design, design.packets);
  std::fill_n(loss.wanted.begin(), design.r, design.lose);
  std::fill_n(loss.kept.begin(), design.r, design.packets - design.lose);
  std::fill(loss.kept.begin() + design.r + design.helpers, loss.kept.end(), 0);
  return least_traffic(loss);
}

bool random_nodes_decode(const Inventory& inventory, Random& random) {
  const Code& code = inventory.code();
  std::vector<unsigned> nodes = first_numbers(code.n());
  random.shuffle(nodes);
  // That the originals of any k nodes decode is settled when a code is made.
  const auto is_original = [&](unsigned packet) {
    return inventory.is_original(packet / code.packets(), packet % code.packets());
  };
  if (std::ranges::all_of(first_numbers(std::size_t{code.n()} * code.packets()), is_original)) return true;
  Decoder decoder(code);
  for (const unsigned node : std::span(nodes).first(code.k())) {
    for (unsigned slot = 0; slot < code.packets(); ++slot) decoder.add(inventory.coefficients(node, slot));
  }
  return decoder.complete();
}

std::optional<RepairPlan> try_to_plan(const Inventory& inventory, const RepairOptions& options) {
  try {
    return plan_repair(inventory, options);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unrecoverable) throw;
    return std::nullopt;
  }
}

void add_traffic(Simulation& result, const RepairPlan& plan) {
  result.sent_packets += plan.sent_packets();
  for (const unsigned node : plan.senders()) result.read_packets += plan.slots_read_to_send(node).size();
  result.conventional_packets += plan.conventional_packets();
  result.failure_probability = std::max(result.failure_probability, plan.failure_probability());
  if (result.notes.empty()) result.notes = plan.notes();
}

}  // namespace

DesignLosses::DesignLosses(Code code, LossPattern pattern, std::uint64_t seed)
    : code_(std::move(code)),
      pattern_(pattern),
      random_(seed),
      nodes_(first_numbers(code_.n())),
      slots_(first_numbers(code_.packets())) {
  random_.shuffle(nodes_);
  random_.shuffle(slots_);
}

std::vector<Place> DesignLosses::next() {
  const Design& design = design_of(code_);
  if (pattern_ == LossPattern::random) random_.shuffle(nodes_);
  if (pattern_ == LossPattern::kept) {
    std::rotate(slots_.begin(), slots_.begin() + design.lose, slots_.end());
    if (design.lose == design.packets) std::rotate(nodes_.begin(), nodes_.begin() + design.r, nodes_.end());
  }
  std::vector<Place> lost;
  for (const unsigned node : std::span(nodes_).first(design.r)) {
    if (pattern_ == LossPattern::random) random_.shuffle(slots_);
    for (const unsigned slot : std::span(slots_).first(design.lose)) lost.push_back({node, slot});
  }
  return lost;
}

std::vector<unsigned> DesignLosses::draw_away() {
  const Design& design = design_of(code_);
  if (design.r + design.helpers >= design.n) return {};
  std::vector<unsigned> away(nodes_.begin() + design.r, nodes_.end());
  random_.shuffle(away);
  away.resize(away.size() - design.helpers);
  std::ranges::sort(away);
  return away;
}

Simulation simulate(const Code& code, const SimulationOptions& options) {
  if (options.rounds == 0) refuse("rounds is 0; it must be at least 1");
  if (options.pattern < LossPattern::random || options.pattern > LossPattern::kept) {
    refuse("the pattern is none of its enumeration's");
  }
  const unsigned bound = bound_of_round(code);
  Random random(options.seed);
  DesignLosses losses(code, options.pattern, random.next());
  Inventory inventory(code);
  Simulation result;
  std::vector<double> timings;

  // The callback is told of whole rounds, and is asked within a long one too.
  std::uint64_t round = 0;
  Meter meter([&](std::uint64_t, std::uint64_t) {
    return !options.progress || options.progress(round, options.rounds);
  });
  const CancellationScope scope(&meter);

  while (round < options.rounds) {
    for (const Place& place : losses.next()) inventory.lose(place.node, place.slot);
    const RepairOptions repair{.method = options.method, .seed = options.seed, .away = losses.draw_away()};
    const auto start = std::chrono::steady_clock::now();
    const auto plan = try_to_plan(inventory, repair);
    const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
    if (round % (options.rounds / most_timings + 1) == 0) timings.push_back(took.count());

    result.bound_packets += bound;
    if (plan) {
      plan->apply(inventory);
      add_traffic(result, *plan);
    }
    ++round;
    const bool in_full = round % rounds_between_full_audits == 0 || round == options.rounds;
    if (!plan || !random_nodes_decode(inventory, random) || (in_full && !inventory.weak_packets().empty())) {
      ++result.failures;
      inventory = Inventory(code);
    }
    meter.advance(1);
  }

  std::ranges::sort(timings);
  result.plan_ms_median = timings[timings.size() / 2];
  return result;
}

}  // namespace regrow
