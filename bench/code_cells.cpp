// Whole codes through the public API, beside the peers' plain Reed-Solomon on the same bytes.
#include <algorithm>
#include <regrow/decoder.hpp>
#include <regrow/repair.hpp>

#include "base/fail.hpp"
#include "peers.hpp"

namespace regrow::bench {
namespace {

constexpr std::size_t packet_bytes = 64 << 10;

// One encoded segment, and room for what is decoded or sent.
class Segment {
 public:
  explicit Segment(const CodeOptions& options)
      : code(options),
        inventory(code),
        stored(code.n() * code.packets(), packet_bytes),
        spare(code.source_packets(), packet_bytes) {
    code.encode(nodes(0, code.k()), nodes(code.k(), code.n() - code.k()), packet_bytes);
    source_checksum = checksum(nodes(0, code.k()), packet_bytes);
  }

  Pointers nodes(unsigned first, unsigned count) const {
    return stored.some(first * code.packets(), count * code.packets());
  }

  RepairPlan plan_for_lost_node(unsigned node) {
    inventory.lose_node(node);
    return plan_repair(inventory);
  }

  /// All senders' work, one after another.
  std::function<void()> sending(const RepairPlan& plan) const {
    std::vector<std::pair<unsigned, Stripe>> sends;
    std::size_t sent = 0;
    for (const unsigned node : plan.senders()) {
      sends.push_back({node, {nodes(node, 1), spare.some(sent, plan.sent_packets(node))}});
      sent += plan.sent_packets(node);
    }
    return [=] {
      for (const auto& [node, packets] : sends)
        plan.send(node, packets.inputs, packets.outputs, packet_bytes);
    };
  }

  std::function<void()> rebuilding(const RepairPlan& plan, unsigned node) const {
    return [=, air = spare.some(0, plan.sent_packets()), own = nodes(node, 1)] {
      plan.rebuild(node, air, own, packet_bytes);
    };
  }

  /// Decoding from k nodes in a row, into `spare`. Throws if it does not give the source.
  Contender decoding(unsigned first) const {
    const auto decoder = std::make_shared<Decoder>(code);
    for (unsigned i = 0; i < code.source_packets(); ++i) {
      decoder->add(inventory.coefficients(first + i / code.packets(), i % code.packets()));
    }
    Contender contender = {"regrow", [=, from = nodes(first, code.k()), to = spare.all()] {
                             decoder->decode(from, to, packet_bytes);
                           }};
    require_result({contender}, spare.all(), packet_bytes, source_checksum);
    return contender;
  }

  /// The peers, making `count` nodes' worth of packets from k nodes in a row.
  std::vector<Contender> beside_peers(Contender own, unsigned first, unsigned count,
                                      const Pointers& to) const {
    Job job = {random_matrix(Field(8), count, code.k()), {}, packet_bytes};
    for (unsigned slot = 0; slot < code.packets(); ++slot) {
      Stripe stripe = {stored.some(first * code.packets() + slot, code.k(), code.packets()), {}};
      for (unsigned node = 0; node < count; ++node)
        stripe.outputs.push_back(to.at(node * code.packets() + slot));
      job.stripes.push_back(stripe);
    }
    std::vector<Contender> contenders = {std::move(own)};
    add_isal(contenders, job);
    add_jerasure(contenders, job);
    return contenders;
  }

  const Code code;
  Inventory inventory;
  const Packets stored;
  const Packets spare;
  std::uint64_t source_checksum;
};

double node_bytes(const Code& code) { return static_cast<double>(code.packets() * packet_bytes); }

void encode(benchmark::State& state, Segment& segment) {
  const Code& code = segment.code;
  const unsigned parity_nodes = code.n() - code.k();
  const Pointers source = segment.nodes(0, code.k());
  const Pointers parity = segment.nodes(code.k(), parity_nodes);
  const Contender own = {"regrow", [&] { code.encode(source, parity, packet_bytes); }};
  publish(state, race(state, segment.beside_peers(own, 0, parity_nodes, parity)),
          code.k() * node_bytes(code));
}

// The first n - k nodes are lost. The peers only restore those, where regrow writes out the whole source.
void decode(benchmark::State& state, Segment& segment) {
  const Code& code = segment.code;
  const unsigned lost = code.n() - code.k();
  publish(state, race(state, segment.beside_peers(segment.decoding(lost), lost, lost, segment.spare.all())),
          code.k() * node_bytes(code));
}

void decode_after_repairs(benchmark::State& state, Segment& segment) {
  for (unsigned round = 0; round < 3 * segment.code.n(); ++round) {
    const unsigned node = round % segment.code.n();
    const RepairPlan plan = segment.plan_for_lost_node(node);
    segment.sending(plan)();
    segment.rebuilding(plan, node)();
    plan.apply(segment.inventory);
  }
  decode(state, segment);
}

void repair(benchmark::State& state, Segment& segment) {
  const RepairPlan plan = segment.plan_for_lost_node(0);
  const auto send = segment.sending(plan);
  const auto rebuild = segment.rebuilding(plan, 0);
  const Pointers lost = segment.nodes(0, 1);
  const Contender both = {"regrow", [&] { send(), rebuild(); }};
  std::vector<Contender> contenders = segment.beside_peers(both, 1, 1, lost);
  contenders.push_back({"send", send});
  contenders.push_back({"rebuild", rebuild});
  contenders.push_back({"plan", [&] { benchmark::DoNotOptimize(plan_repair(segment.inventory)); }});
  const Outcome outcome = race(state, contenders);

  publish(state, outcome, node_bytes(segment.code));
  for (const std::string step : {"plan", "send", "rebuild"}) {
    state.counters[step] = outcome.speedup.at(step) * outcome.seconds * 1e6;
  }
  state.counters["traffic"] = static_cast<double>(plan.sent_packets()) / plan.conventional_packets();

  result_of(both, lost, packet_bytes);
  plan.apply(segment.inventory);
  segment.decoding(0);
}

}  // namespace

void add_code_cells(const Settings& settings) {
  const std::pair<const char*, void (*)(benchmark::State&, Segment&)> jobs[] = {
      {"encode", encode},
      {"decode", decode},
      {"decode after repairs", decode_after_repairs},
      {"repair", repair}};
  for (const CodeOptions& options :
       {CodeOptions{.n = 4, .k = 2}, {.n = 6, .k = 4}, {.n = 9, .k = 6}, {.n = 14, .k = 10}}) {
    for (const auto& job : jobs) {
      add_cell("code", concat("(", options.n, ",", options.k, ")"), job.first, settings.quick ? 5 : 31,
               [=](benchmark::State& state) {
                 Segment segment(options);
                 job.second(state, segment);
               });
    }
  }
}

}  // namespace regrow::bench
