#include "repair/exact/exact.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "matrix/elimination.hpp"
#include "repair/model/inventory.hpp"

namespace regrow {
namespace {

// The packets that `goal` wants, from independent slots of each node of `held`, if those determine them.
std::optional<Recipe> decoding_recipe(const Block& held, const std::vector<Slots>& sources,
                                      const Block& goal) {
  Rows known(held.field(), 0, held.rows.columns());
  Rows lost_rows = known;
  std::vector<Slots> lost(held.nodes());
  for (unsigned node = 0; node < held.nodes(); ++node) {
    lost[node] = goal.slots_in(PacketState::wanted, node);
    known.append(held.rows_of(node, sources[node]));
    lost_rows.append(goal.rows_of(node, lost[node]));
  }
  const std::optional<Matrix> solution = solve(known, lost_rows);
  if (!solution) return std::nullopt;
  return factorised_recipe(*solution, sources, lost);
}

// A node sends at most as many packets as were lost, so few full nodes cost least.
std::vector<unsigned> nodes_by_most_slots(const std::vector<Slots>& slots) {
  std::vector<unsigned> order = first_numbers(slots.size());
  std::ranges::stable_sort(order, [&](unsigned a, unsigned b) { return slots[a].size() > slots[b].size(); });
  return order;
}

// Gathers independent packets of a block, in the order in which they are offered.
class SourcePicker {
 public:
  explicit SourcePicker(const Block& block)
      : block_(block), basis_(block.field(), block.rows.columns()), slots_(block.nodes()) {}

  void offer(unsigned node, const Slots& slots) {
    for (const unsigned slot : slots) {
      if (basis_.add(block_.rows, node * block_.packets + slot)) slots_[node].push_back(slot);
    }
    std::ranges::sort(slots_[node]);
  }

  void offer_fullest_first(const std::vector<Slots>& slots) {
    for (const unsigned node : nodes_by_most_slots(slots)) offer(node, slots[node]);
  }

  const std::vector<Slots>& slots() const { return slots_; }

 private:
  const Block& block_;
  Basis basis_;
  std::vector<Slots> slots_;
};

std::vector<Slots> all_sendable(const Block& block) {
  std::vector<Slots> slots(block.nodes());
  for (unsigned node = 0; node < block.nodes(); ++node) slots[node] = block.sendable(node);
  return slots;
}

// The block's lost packets from its originals, as the solver would have them. It reads from the fullest nodes
// first, or before those from the damaged ones if `own_first`. All blocks of a fresh code are alike, so the
// block's slots can stand for the first ones of the code.
std::optional<Recipe> recipe_from_originals(const Block& block, bool own_first) {
  const unsigned stride = block.design->packets;
  std::vector<Slots> originals(block.nodes());
  std::vector<Slots> lost(block.nodes());
  std::vector<unsigned> wanted;
  for (unsigned node = 0; node < block.nodes(); ++node) {
    if (!block.is_away(node)) originals[node] = block.slots_in(PacketState::original, node);
    lost[node] = block.slots_in(PacketState::wanted, node);
    for (const unsigned slot : lost[node]) wanted.push_back(node * stride + slot);
  }
  const auto is_free = [&](unsigned node) { return own_first && !lost[node].empty(); };
  std::vector<unsigned> order = nodes_by_most_slots(originals);
  std::stable_partition(order.begin(), order.end(), is_free);
  std::vector<Held> held;
  std::size_t free = 0;
  for (const unsigned node : order) {
    for (const unsigned slot : originals[node]) held.push_back({node * stride + slot});
    if (is_free(node)) free = held.size();
  }

  const std::optional<Solution> solution = solve_packets(block.code, {held, wanted, free, true});
  if (!solution) return std::nullopt;
  const RisingReads reads = rising_reads(*solution, held);
  const Matrix matrix = solution->transform(reads.places.size(), reads.places).matrix();
  return factorised_recipe(matrix, slots_by_node(block.code, reads.packets), lost);
}

}  // namespace

std::vector<Slots> spanning_slots(const Block& block) {
  SourcePicker sources(block);
  sources.offer_fullest_first(all_sendable(block));
  return sources.slots();
}

Recipe conventional_recipe(const Block& block) {
  // A stripe has a closed form. In a larger block, the helpers are chosen by the rank that each adds.
  if (block.code.layout() == Layout::interleaved && !contains(block.states, PacketState::changed)) {
    if (std::optional<Recipe> recipe = recipe_from_originals(block, false)) return std::move(*recipe);
  }
  return overwriting_recipe(block, block);
}

Recipe overwriting_recipe(const Block& held, const Block& goal) {
  SourcePicker sources(held);
  sources.offer_fullest_first(all_sendable(goal));
  sources.offer_fullest_first(all_sendable(held));
  auto recipe = decoding_recipe(held, sources.slots(), goal);
  if (!recipe) fail(ErrorKind::unrecoverable, "the surviving packets do not determine the lost ones");
  return std::move(*recipe);
}

bool is_cheaper(const Recipe& left, const Recipe& right) {
  return std::pair(left.sent_packets(), left.read_packets()) <
         std::pair(right.sent_packets(), right.read_packets());
}

std::optional<Recipe> layered_recipe(const Block& block) { return recipe_from_originals(block, true); }

}  // namespace regrow
