#include "repair/cluster.hpp"

#include <bit>
#include <cstring>

#include "bound/cut_set.hpp"
#include "repair/planner.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

constexpr std::size_t random_tail_bytes = 12;

Packets telltale_source(const Code& code) {
  const std::size_t word = code.field().word_bytes();
  const std::size_t head = code.source_packets() * word;
  Packets source;
  for (unsigned index = 0; index < code.source_packets(); ++index) {
    Bytes& packet = source.emplace_back(head);
    packet[index * word] = 1;
    const Bytes tail = random_bytes(random_tail_bytes, index);
    packet.insert(packet.end(), tail.begin(), tail.end());
  }
  return source;
}

Vector spelled_by(const Bytes& payload, const Code& code) {
  const std::size_t word = code.field().word_bytes();
  Vector vector(code.source_packets());
  for (std::size_t i = 0; i < vector.size(); ++i) std::memcpy(&vector[i], &payload[i * word], word);
  return vector;
}

template <class Chooses>
unsigned credited_rank(const RankOracle& oracle, const std::vector<Vector>& vectors, const Chooses& chooses) {
  std::vector<bool> chosen(vectors.size());
  unsigned lost = 0;
  for (std::size_t packet = 0; packet < vectors.size(); ++packet) {
    chosen[packet] = chooses(packet);
    if (chosen[packet] && vectors[packet].empty()) ++lost;
  }
  return oracle.rank(chosen) + lost;
}

}  // namespace

Cluster::Cluster(const CodeOptions& options)
    : inventory_(Code(options)), encoded_(encode_all(code(), telltale_source(code()))), packets_(encoded_) {}

void Cluster::lose(unsigned node, const std::vector<unsigned>& slots) {
  for (const unsigned slot : slots) {
    inventory_.lose(node, slot);
    std::ranges::fill(packets_[node * code().packets() + slot], 0xA5);
  }
}

void Cluster::lose_node(unsigned node) {
  for (unsigned slot = 0; slot < code().packets(); ++slot) lose(node, {slot});
}

void Cluster::lose_randomly(unsigned node, unsigned count, Random& random) {
  std::vector<unsigned> slots = shuffled(code().packets(), random);
  slots.resize(count);
  lose(node, slots);
}

void Cluster::copy_packet(Place place, const Cluster& source, Place source_place) {
  inventory_.set(place.node, place.slot,
                 source.inventory_.coefficients(source_place.node, source_place.slot));
  packets_[place.node * code().packets() + place.slot] =
      source.packets_[source_place.node * code().packets() + source_place.slot];
}

void Cluster::bring_back(const Cluster& before, const std::vector<unsigned>& nodes) {
  for (const unsigned node : nodes) {
    for (unsigned slot = 0; slot < code().packets(); ++slot) copy_packet({node, slot}, before, {node, slot});
  }
}

RepairPlan Cluster::repair(const RepairOptions& options) {
  std::vector<Bytes> reports;
  for (unsigned node = 0; node < code().n(); ++node) reports.push_back(inventory_.node_report(node));
  RepairPlan plan =
      RepairPlan::deserialize(plan_repair(Inventory::from_reports(reports), options).serialize());
  carry_out(plan);
  return plan;
}

void Cluster::carry_out(const RepairPlan& plan) {
  const unsigned slots = code().packets();
  const std::size_t bytes = packets_.front().size();
  broadcasts_.clear();
  for (const unsigned node : plan.senders()) {
    std::vector<const std::uint8_t*> shown(slots);
    for (const unsigned slot : plan.slots_read_to_send(node)) {
      shown[slot] = packets_[node * slots + slot].data();
    }
    Packets sent(plan.sent_packets(node), Bytes(bytes, 0xA5));
    plan.send(node, shown, outputs_of(sent), bytes);
    broadcasts_.insert(broadcasts_.end(), sent.begin(), sent.end());
  }

  const auto stored = outputs_of(packets_);
  plan.apply(inventory_);
  for (const unsigned node : plan.receivers()) {
    plan.rebuild(node, inputs_of(broadcasts_), Outputs(stored).subspan(node * slots, slots), bytes);
    for (const unsigned slot : plan.slots_rebuilt(node)) {
      REQUIRE(std::ranges::equal(spelled_by(packets_[node * slots + slot], code()),
                                 inventory_.coefficients(node, slot)));
    }
  }
}

std::vector<Vector> Cluster::vectors() const {
  std::vector<Vector> all(packets_.size());
  for (unsigned packet = 0; packet < all.size(); ++packet) {
    if (inventory_.is_lost(packet / code().packets(), packet % code().packets())) continue;
    all[packet] = spelled_by(packets_[packet], code());
  }
  return all;
}

bool Cluster::sound() const { return keeps_least_ranks(code(), vectors()); }

bool Cluster::decodes_from(const std::vector<unsigned>& nodes) const {
  Receiver receiver(code());
  for (const unsigned node : nodes) {
    for (unsigned slot = 0; slot < code().packets(); ++slot) {
      if (inventory_.is_lost(node, slot)) continue;
      receiver.offer(inventory_.coefficients(node, slot), packets_[node * code().packets() + slot]);
    }
  }
  return receiver.restores(encoded_);
}

Inventory inventory_of(const Code& code, const std::vector<Vector>& vectors) {
  Inventory inventory(code);
  for (unsigned packet = 0; packet < vectors.size(); ++packet) {
    const Place place{packet / code.packets(), packet % code.packets()};
    if (vectors[packet].empty()) {
      inventory.lose(place.node, place.slot);
    } else {
      inventory.set(place.node, place.slot, vectors[packet]);
    }
  }
  return inventory;
}

void apply_recipe(const Recipe& recipe, Inventory& inventory) {
  const std::vector<Matrix> coefficients = rebuilt_coefficients(recipe, inventory);
  for (std::size_t step = 0; step < coefficients.size(); ++step) {
    const Recipe::Rebuild& rebuild = recipe.rebuilds[step];
    for (std::size_t i = 0; i < rebuild.slots.size(); ++i) {
      inventory.set(rebuild.node, rebuild.slots[i], coefficients[step].row(i));
    }
  }
}

std::vector<Vector> vectors_of(const Inventory& inventory) {
  const Code& code = inventory.code();
  std::vector<Vector> vectors;
  for (unsigned packet = 0; packet < code.n() * code.packets(); ++packet) {
    const auto coefficients = inventory.coefficients(packet / code.packets(), packet % code.packets());
    vectors.emplace_back(coefficients.begin(), coefficients.end());
  }
  return vectors;
}

unsigned failing_sets(const Code& code, const std::vector<Vector>& vectors, unsigned sets, Random& random) {
  const RankOracle oracle(code.field().width(), vectors);
  unsigned failing = 0;
  for (; sets > 0; --sets) {
    std::vector<unsigned> others = shuffled(code.n(), random);
    others.resize(code.n() - code.k());
    failing += oracle.rank_without(others, code.packets()) < code.source_packets() ? 1 : 0;
  }
  return failing;
}

bool has_note(const std::vector<std::string>& notes, std::string_view words) {
  return std::ranges::any_of(notes,
                             [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

bool keeps_least_ranks(const Code& code, const std::vector<Vector>& vectors) {
  const CodeOptions& options = code.options();
  std::vector<std::uint64_t> least(code.k() + 1);
  least.back() = code.source_packets();
  if (code.source_packets() < code.k() * code.packets()) {
    least = least_ranks({code.n(), code.k(), options.r, code.packets(), options.lose.value(),
                         options.beta.value(), code.helpers()});
  }

  const RankOracle oracle(code.field().width(), vectors);
  for (std::uint32_t set = 1; set < 1U << code.n(); ++set) {
    const unsigned size = std::popcount(set);
    if (size > code.k() || least[size] == 0) continue;
    const auto in_set = [&](std::size_t packet) { return (set >> packet / code.packets() & 1) != 0; };
    if (credited_rank(oracle, vectors, in_set) < least[size]) return false;
  }
  return true;
}

bool survives_design_losses(const Code& code, const std::vector<Vector>& vectors) {
  const RankOracle oracle(code.field().width(), vectors);
  const unsigned r = code.options().r;
  const unsigned lose = code.options().lose.value();
  for (std::uint32_t loss = 0; loss < 1U << vectors.size(); ++loss) {
    unsigned damaged = 0;
    for (unsigned node = 0; node < code.n(); ++node) {
      const unsigned of_node = std::popcount(loss >> node * code.packets() & ((1U << code.packets()) - 1));
      damaged += of_node == lose ? 1 : 0;
    }
    if (damaged == r && static_cast<unsigned>(std::popcount(loss)) == r * lose &&
        credited_rank(oracle, vectors, [&](std::size_t packet) { return (loss >> packet & 1) == 0; }) <
            code.source_packets()) {
      return false;
    }
  }
  return true;
}

}  // namespace regrow::test
