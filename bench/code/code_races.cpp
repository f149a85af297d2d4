// Whole codes through the public API, beside the peers' plain Reed-Solomon on the same bytes.
#include <algorithm>
#include <regrow/decoder.hpp>
#include <regrow/repair.hpp>

#include "base/fail.hpp"
#include "code_races.hpp"
#include "peers.hpp"

namespace regrow::bench {
namespace {

constexpr std::size_t packet_bytes = 64 << 10;

// The arithmetic of one repair. A stored packet that is broadcast unchanged is read where it lies, as the
// peers' inputs are.
struct Repair {
  void send() const {
    for (const auto& [sender, packets] : sends)
      plan.send(sender, packets.inputs, packets.outputs, packet_bytes);
  }
  void rebuild() const {
    for (const auto& [node, own] : receivers) plan.rebuild(node, broadcasts, own, packet_bytes);
  }

  RepairPlan plan;
  std::vector<std::pair<unsigned, Pointers>> receivers{};
  std::vector<std::pair<unsigned, Stripe>> sends{};
  Pointers broadcasts{};
};

// One encoded segment, and room for what is decoded or sent.
class Segment {
 public:
  explicit Segment(const CodeRow& row)
      : code(row.code),
        repair_options{row.method},
        damaged_nodes(row.design_loss ? code.options().r : 1),
        lost_slots(row.design_loss ? code.options().lose.value() : code.packets()),
        inventory(code),
        stored(code.n() * code.packets(), packet_bytes),
        spare(code.source_packets(), packet_bytes) {
    code.encode(nodes(0, code.k()), nodes(code.k(), code.n() - code.k()), packet_bytes);
    for (std::uint8_t* packet : nodes(0, code.k()))
      source_checksums_.push_back(checksum({packet}, packet_bytes));
  }

  /// Of nodes in a row, which wraps around.
  Pointers nodes(unsigned first, unsigned count) const {
    Pointers packets(count * code.packets());
    for (std::size_t i = 0; i < packets.size(); ++i) {
      packets[i] = stored.all()[(first * code.packets() + i) % stored.all().size()];
    }
    return packets;
  }

  /// The inventory after a loss that begins at this node.
  Inventory damaged_from(unsigned node) const {
    Inventory damaged = inventory;
    for (unsigned i = 0; i < damaged_nodes * lost_slots; ++i)
      damaged.lose((node + i / lost_slots) % code.n(), i % lost_slots);
    return damaged;
  }

  Repair lose_and_repair(unsigned node) {
    inventory = damaged_from(node);
    Repair repair = {plan_repair(inventory, repair_options)};
    Pointers lost;
    for (const unsigned receiver : repair.plan.receivers()) {
      const Pointers& own = repair.receivers.emplace_back(receiver, nodes(receiver, 1)).second;
      lost.insert(lost.end(), own.begin(), own.begin() + lost_slots);
    }
    std::size_t computed = 0;
    for (const unsigned sender : repair.plan.senders()) {
      Stripe packets = {nodes(sender, 1), {}};
      for (unsigned i = 0; i < repair.plan.sent_packets(sender); ++i) {
        const auto slot = repair.plan.slot_sent_unchanged(sender, i);
        packets.outputs.push_back(slot ? nullptr : spare.all().at(computed++));
        repair.broadcasts.push_back(slot ? packets.inputs[*slot] : packets.outputs.back());
      }
      repair.sends.emplace_back(sender, packets);
    }
    result_of({"regrow", [&] { repair.send(), repair.rebuild(); }}, lost, packet_bytes);
    repair.plan.apply(inventory);
    return repair;
  }

  /// Loses and repairs every node three times, in a random order.
  void age() {
    Random random(code.n());
    std::vector<unsigned> losses(3 * code.n());
    for (unsigned i = 0; i < losses.size(); ++i) losses[i] = i % code.n();
    random.shuffle(losses);
    for (const unsigned node : losses) lose_and_repair(node);
  }

  /// Restores the source packets that k nodes in a row lack, into `spare`. Throws if they come out wrong.
  Contender decoding(unsigned first) const {
    const auto decoder = std::make_shared<Decoder>(code);
    for (unsigned i = 0; i < code.source_packets(); ++i) {
      decoder->add(inventory.coefficients(first + i / code.packets(), i % code.packets()));
    }
    const std::vector<unsigned> missing = decoder->missing();
    const Pointers to = spare.some(0, missing.size());
    Contender contender = {
        "regrow", [=, from = nodes(first, code.k())] { decoder->decode_missing(from, to, packet_bytes); }};
    result_of(contender, to, packet_bytes);
    for (std::size_t i = 0; i < missing.size(); ++i) {
      if (checksum({to[i]}, packet_bytes) != source_checksums_[missing[i]]) {
        throw std::runtime_error("regrow gives other bytes");
      }
    }
    return contender;
  }

  /// The peers' work of making the first slots of some nodes from k nodes in a row.
  void add_stripes(Job& job, unsigned first, const Pointers& to, unsigned slots) const {
    const Pointers from = nodes(first, code.k());
    for (unsigned slot = 0; slot < slots; ++slot) {
      Stripe& stripe = job.stripes.emplace_back();
      for (std::size_t i = slot; i < from.size(); i += code.packets()) stripe.inputs.push_back(from[i]);
      for (std::size_t i = slot; i < to.size(); i += code.packets()) stripe.outputs.push_back(to[i]);
    }
  }

  Job job_for(unsigned output_nodes) const {
    return {random_matrix(Field(8), output_nodes, code.k()), {}, packet_bytes};
  }

  double node_bytes() const { return static_cast<double>(code.packets() * packet_bytes); }

  const Code code;
  const RepairOptions repair_options;
  const unsigned damaged_nodes;
  const unsigned lost_slots;  ///< The first so many of each.
  Inventory inventory;
  const Packets stored;
  const Packets spare;

 private:
  std::vector<std::uint64_t> source_checksums_;
};

void race_from_k_nodes(benchmark::State& state, const Segment& segment, const Contender& own, unsigned first,
                       const Pointers& to) {
  Job job = segment.job_for(segment.code.n() - segment.code.k());
  segment.add_stripes(job, first, to, segment.code.packets());
  std::vector<Contender> contenders = {own};
  add_isal(contenders, job);
  add_jerasure(contenders, job);
  publish(state, race(state, contenders), segment.code.k() * segment.node_bytes());
}

void time_encoding(benchmark::State& state, Segment& segment) {
  const Code& code = segment.code;
  const Pointers source = segment.nodes(0, code.k());
  const Pointers parity = segment.nodes(code.k(), code.n() - code.k());
  race_from_k_nodes(state, segment, {"regrow", [&] { code.encode(source, parity, packet_bytes); }}, 0,
                    parity);
}

// The first n - k nodes are lost.
void time_decoding(benchmark::State& state, Segment& segment) {
  const unsigned lost = segment.code.n() - segment.code.k();
  race_from_k_nodes(state, segment, segment.decoding(lost), lost,
                    segment.spare.some(0, lost * segment.code.packets()));
}

// Every node in turn, so that no lucky plan is timed, and the few packets of one plan do not stay in the
// cache. The repairs follow one another if the segment has aged; otherwise each finds it fresh.
void time_repair(benchmark::State& state, Segment& segment, bool aged) {
  const Code& code = segment.code;
  const Inventory start = segment.inventory;
  const Packets saved(segment.damaged_nodes * code.packets(), packet_bytes);
  std::vector<Repair> repairs;
  Job job = segment.job_for(segment.damaged_nodes);
  double sent = 0;
  double read = 0;
  for (unsigned node = 0; node < code.n(); ++node) {
    const Pointers own = segment.nodes(node, segment.damaged_nodes);
    copy_packets(own, saved.all(), packet_bytes);
    const RepairPlan& plan = repairs.emplace_back(segment.lose_and_repair(node)).plan;
    segment.decoding(std::min(node, code.n() - code.k()));
    if (!aged) {
      segment.inventory = start;
      copy_packets(saved.all(), own, packet_bytes);
    }
    segment.add_stripes(job, node + segment.damaged_nodes, own, segment.lost_slots);
    sent += plan.sent_packets();
    for (const unsigned sender : plan.senders())
      read += static_cast<double>(plan.slots_read_to_send(sender).size());
  }

  std::vector<Contender> contenders = {{"regrow", [&] {
                                          for (const Repair& repair : repairs)
                                            repair.send(), repair.rebuild();
                                        }}};
  add_isal(contenders, job);
  add_jerasure(contenders, job);
  const double lost = code.n() * segment.damaged_nodes * segment.lost_slots;
  publish(state, race(state, contenders), lost * packet_bytes);
  state.counters["sent"] = sent / lost;
  state.counters["read"] = read / lost;
}

// The mean over the loss of each node.
void time_planning(benchmark::State& state, const Segment& segment) {
  std::vector<Inventory> losses;
  for (unsigned node = 0; node < segment.code.n(); ++node) losses.push_back(segment.damaged_from(node));
  RepairOptions options = segment.repair_options;
  const auto plan_all = [&] {
    // Plans are cached, so with the same seed this would time a look-up.
    ++options.seed;
    for (const Inventory& loss : losses) benchmark::DoNotOptimize(plan_repair(loss, options));
  };
  state.counters["microseconds"] = race(state, {{"regrow", plan_all}}).seconds * 1e6 / segment.code.n();
}

}  // namespace

void time_code(benchmark::State& state, const CodeRow& row, CodeJob job, bool aged) {
  Segment segment(row);
  if (aged) segment.age();
  switch (job) {
    case CodeJob::encode:
      return time_encoding(state, segment);
    case CodeJob::decode:
      return time_decoding(state, segment);
    case CodeJob::repair:
      return time_repair(state, segment, aged);
    case CodeJob::plan:
      return time_planning(state, segment);
  }
}

}  // namespace regrow::bench
