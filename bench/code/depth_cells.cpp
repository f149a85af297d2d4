// Layered (14,10) codes of every depth, beside ISA-L's Reed-Solomon on the same nodes.
#include <algorithm>
#include <chrono>
#include <numeric>
#include <regrow/read_plan.hpp>

#include "base/fail.hpp"
#include "cells.hpp"
#include "peers.hpp"

namespace regrow::bench {
namespace {

constexpr std::size_t deep_node_bytes = 1 << 20;
constexpr unsigned deep_n = 14;
constexpr unsigned deep_k = 10;
constexpr unsigned deep_parity = deep_n - deep_k;

// One encoded segment, and spare nodes for what is made from it. Each node keeps its packets end to end.
// They are whole cache lines, so a node is a little short of 1 MiB where its packets are no power of two.
struct DeepSegment {
  explicit DeepSegment(const CodeOptions& options)
      : code(options), bytes(deep_node_bytes / code.packets() / 64 * 64) {
    code.encode(packets_of(nodes.some(0, deep_k)), packets_of(nodes.some(deep_k, deep_parity)), bytes);
  }

  Pointers packets_of(const Pointers& some_nodes) const {
    Pointers packets;
    for (std::uint8_t* node : some_nodes) {
      for (unsigned slot = 0; slot < code.packets(); ++slot) packets.push_back(node + slot * bytes);
    }
    return packets;
  }
  std::size_t node_bytes() const { return bytes * code.packets(); }
  std::uint8_t* packet(Place place) const { return nodes.all()[place.node] + place.slot * bytes; }

  Inventory without(const std::vector<unsigned>& lost) const {
    Inventory inventory(code);
    for (const unsigned node : lost) inventory.lose_node(node);
    return inventory;
  }

  /// The peer's work of making as many nodes as were lost from the first k others.
  Stripe stripe_without(const std::vector<unsigned>& lost) const {
    Stripe stripe{{}, spare.some(0, lost.size())};
    for (unsigned node = 0; stripe.inputs.size() < deep_k; ++node) {
      if (std::ranges::count(lost, node) == 0) stripe.inputs.push_back(nodes.all()[node]);
    }
    return stripe;
  }

  /// Throws unless `run` leaves the lost nodes in the spare ones.
  void require_restores(const std::function<void()>& run, const std::vector<unsigned>& lost) const {
    Pointers originals;
    for (const unsigned node : lost) originals.push_back(nodes.all()[node]);
    require_result({{"regrow", run}}, spare.some(0, lost.size()), node_bytes(),
                   checksum(originals, node_bytes()));
  }

  Code code;
  std::size_t bytes;
  Packets nodes{deep_n, deep_node_bytes};
  Packets spare{deep_parity, deep_node_bytes};
};

// Makes the lost nodes, in the spare ones.
using Restorer = std::function<void()> (*)(const DeepSegment& segment, const std::vector<unsigned>& lost);

std::function<void()> by_encoding(const DeepSegment& segment, const std::vector<unsigned>& /*lost*/) {
  return [&segment, from = segment.packets_of(segment.nodes.some(0, deep_k)),
          to = segment.packets_of(segment.spare.all())] { segment.code.encode(from, to, segment.bytes); };
}

std::function<void()> by_reading(const DeepSegment& segment, const std::vector<unsigned>& lost) {
  std::vector<Place> wanted;
  for (const unsigned node : lost) {
    for (unsigned slot = 0; slot < segment.code.packets(); ++slot) wanted.push_back({node, slot});
  }
  const ReadPlan plan = plan_read(segment.without(lost), wanted);
  Pointers from;
  for (const Place& place : plan.reads()) from.push_back(segment.packet(place));
  return [plan, from, to = segment.packets_of(segment.spare.some(0, lost.size())), bytes = segment.bytes] {
    plan.transform().apply(from, to, bytes);
  };
}

// The helpers send stored packets, which are read where they lie, as the peer's inputs are.
std::function<void()> by_repair(const DeepSegment& segment, const std::vector<unsigned>& lost) {
  const RepairPlan plan = plan_repair(segment.without(lost));
  Pointers from;
  for (const unsigned sender : plan.senders()) {
    for (unsigned i = 0; i < plan.sent_packets(sender); ++i) {
      from.push_back(segment.packet({sender, plan.slot_sent_unchanged(sender, i).value()}));
    }
  }
  return [plan, from, to = segment.packets_of(segment.spare.some(0, 1)), node = lost.front(),
          bytes = segment.bytes] { plan.rebuild(node, from, to, bytes); };
}

void race_losses(benchmark::State& state, const CodeOptions& options, Restorer restorer,
                 const std::vector<std::vector<unsigned>>& losses) {
  const DeepSegment segment(options);
  const std::size_t lost_nodes = losses.front().size();
  Job job{random_matrix(Field(8), lost_nodes, deep_k), {}, segment.node_bytes()};
  std::vector<std::function<void()>> runs;
  for (const std::vector<unsigned>& lost : losses) {
    segment.require_restores(runs.emplace_back(restorer(segment, lost)), lost);
    job.stripes.push_back(segment.stripe_without(lost));
  }
  std::vector<Contender> contenders{{"regrow", [&] {
                                       for (const auto& run : runs) run();
                                     }}};
  add_isal(contenders, job);
  const std::size_t counted_nodes = lost_nodes == 1 ? 1 : deep_k;
  publish(state, race(state, contenders),
          static_cast<double>(losses.size() * counted_nodes * segment.node_bytes()));
}

// The work of decoding depends on which nodes are lost, so it is timed on several random sets of data nodes.
std::vector<std::vector<unsigned>> losses_of_data() {
  Random random(1);
  std::vector<std::vector<unsigned>> losses(8, std::vector<unsigned>(deep_k));
  for (std::vector<unsigned>& lost : losses) {
    std::iota(lost.begin(), lost.end(), 0U);
    random.shuffle(lost);
    lost.resize(deep_parity);
  }
  return losses;
}

std::vector<std::vector<unsigned>> losses_of_each_node() {
  std::vector<std::vector<unsigned>> losses(deep_n);
  for (unsigned node = 0; node < deep_n; ++node) losses[node] = {node};
  return losses;
}

// Up to the first encoded byte. The process remembers codes and their constants, so a race would time a
// look-up: this is one run, with options that no other cell uses.
void time_making(benchmark::State& state, CodeOptions options) {
  options.lose = 1;
  if (options.depth > 1U) options.layer_constant = 4;
  for ([[maybe_unused]] auto iteration : state) {
    const auto start = std::chrono::steady_clock::now();
    const Code code(options);
    code.encode(Pointers(code.source_packets()), Pointers(std::size_t{deep_parity} * code.packets()), 0);
    const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
    state.SetIterationTime(taken.count() / 1e3);
    state.counters["milliseconds"] = taken.count();
  }
}

// The mean over the loss of each node. Plans are remembered too, so each has a seed of its own.
void time_deep_planning(benchmark::State& state, const CodeOptions& options) {
  std::vector<Inventory> losses(deep_n, Inventory(Code(options)));
  for (unsigned node = 0; node < deep_n; ++node) losses[node].lose_node(node);
  std::uint64_t seed = 0;
  double sent = 0;
  const auto plan_all = [&] {
    sent = 0;
    for (const Inventory& loss : losses) sent += plan_repair(loss, {.seed = ++seed}).sent_packets();
  };
  state.counters["milliseconds"] = race(state, {{"regrow", plan_all}}).seconds * 1e3 / deep_n;
  state.counters["sent"] = sent / (deep_n * losses.front().code().packets());
}

}  // namespace

void add_depth_cells(const Settings& settings) {
  const int rounds = settings.quick ? 3 : 15;
  std::vector<CodeOptions> codes;
  for (unsigned depth = 1; depth <= 4; ++depth) codes.push_back({.n = deep_n, .k = deep_k, .depth = depth});
  for (unsigned depth = 1; depth <= 5; ++depth)
    codes.push_back({.n = deep_n, .k = deep_k, .depth = depth, .helpers = 12});
  for (const CodeOptions& options : codes) {
    const std::string row =
        concat(options.helpers ? "12 helpers, " : "", "depth ", options.depth.value_or(1));
    add_cell("depth", row, "make", 1, [=](benchmark::State& state) { time_making(state, options); });
    add_cell("depth", row, "plan", 3, [=](benchmark::State& state) { time_deep_planning(state, options); });
    add_cell("depth", row, "encode", 2 * rounds + 1, [=](benchmark::State& state) {
      race_losses(state, options, by_encoding, {{10, 11, 12, 13}});
    });
    add_cell("depth", row, "decode", rounds,
             [=](benchmark::State& state) { race_losses(state, options, by_reading, losses_of_data()); });
    add_cell("depth", row, "repair", rounds,
             [=](benchmark::State& state) { race_losses(state, options, by_repair, losses_of_each_node()); });
  }
}

}  // namespace regrow::bench
