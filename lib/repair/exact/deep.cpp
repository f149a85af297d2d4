#include "repair/exact/deep.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "repair/exact/exact.hpp"
#include "repair/model/inventory.hpp"

namespace regrow {
namespace {

// Helpers mix what they send only if the matrix from all reads to all lost packets is this small.
constexpr std::size_t max_mixed_coefficients = 1 << 20;

class DeepPlanner {
 public:
  DeepPlanner(const Inventory& inventory, const std::vector<unsigned>& skip)
      : code_(inventory.code()), held_(held_packets(inventory)), lost_(code_.n()), kept_(code_.n()) {
    for (unsigned node = 0; node < code_.n(); ++node) {
      for (unsigned slot = 0; slot < code_.packets(); ++slot) {
        if (!inventory.is_lost(node, slot)) {
          ++kept_[node];
        } else if (!contains(skip, node)) {
          lost_[node].push_back(slot);
          wanted_.push_back(node * code_.packets() + slot);
        }
      }
    }
  }

  Recipe run(bool conventionally) const {
    if (wanted_.empty()) return {};
    std::optional<Recipe> best;
    std::optional<Reads> from_all;
    if (!conventionally || !has_k_whole_nodes()) from_all = solve(held_);
    if (from_all && !conventionally) best = as_stored(*from_all);
    Method method = Method::exact;
    unsigned conventional = conventional_estimate();
    if (!best || receivers_may_help() || conventional < best->sent_packets()) {
      // The held packets begin with those of the whole nodes.
      Recipe plain = mixed_if_cheaper(from_all && !has_k_whole_nodes()
                                          ? *from_all
                                          : solve({held_.begin(), held_.begin() + code_.source_packets()}));
      conventional = plain.sent_packets();
      if (!best || is_cheaper(plain, *best)) {
        best = std::move(plain);
        method = Method::conventional;
      }
    }
    best->conventional_packets = conventional;
    best->methods = {method};
    return std::move(*best);
  }

 private:
  struct Reads {
    std::vector<Slots> slots;  // By node.
    std::vector<unsigned> places;
    Solution solution;
  };

  bool has_k_whole_nodes() const {
    return std::ranges::count(kept_, code_.packets()) >= std::ptrdiff_t{code_.k()};
  }
  bool only_receiver(unsigned node) const { return lost_[node].size() == wanted_.size(); }

  // Whether what damaged nodes have kept could bring conventional repair below its estimate.
  bool receivers_may_help() const {
    for (unsigned node = 0; node < code_.n(); ++node) {
      if (!lost_[node].empty() && kept_[node] > 0 && !only_receiver(node)) return true;
    }
    return false;
  }

  // What a lone damaged node has kept need not be sent, and so costs nothing.
  Reads solve(std::vector<Held> held) const {
    const auto others = std::stable_partition(held.begin(), held.end(), [&](const Held& packet) {
      return only_receiver(packet.packet / code_.packets());
    });
    auto solution = solve_packets(code_, {held, wanted_, static_cast<std::size_t>(others - held.begin())});
    if (!solution) fail(ErrorKind::unrecoverable, "the surviving packets do not determine the lost ones");

    RisingReads rising = rising_reads(*solution, held);
    return {slots_by_node(code_, rising.packets), std::move(rising.places), std::move(*solution)};
  }

  Recipe as_stored(const Reads& reads) const {
    const Matrix no_mix(code_.field(), 0, 0);
    Recipe recipe;
    for (unsigned node = 0; node < code_.n(); ++node) {
      const Slots& slots = reads.slots[node];
      if (!slots.empty() && !only_receiver(node)) recipe.sends.push_back({node, slots, no_mix});
      if (!lost_[node].empty()) recipe.rebuilds.push_back({node, lost_[node], slots, no_mix});
    }
    return recipe;
  }

  // Each of k helpers sends, for each block, as many packets as were lost there, or else all that it has.
  unsigned conventional_estimate() const {
    const unsigned slots = design_of(code_).block_slots;
    std::vector<unsigned> lost_in_block(code_.packets() / slots);
    for (const unsigned packet : wanted_) ++lost_in_block[packet % code_.packets() / slots];
    unsigned packets = 0;
    for (const unsigned lost : lost_in_block) packets += code_.k() * std::min(lost, slots);
    return packets;
  }

  Recipe mixed_if_cheaper(const Reads& reads) const {
    Recipe unmixed = as_stored(reads);
    const std::size_t count = reads.places.size();
    if (wanted_.size() * count > max_mixed_coefficients) return unmixed;
    const Matrix solution = reads.solution.transform(count, reads.places).matrix();
    Recipe mixed = factorised_recipe(solution, reads.slots, lost_);
    return mixed.sent_packets() < unmixed.sent_packets() ? std::move(mixed) : std::move(unmixed);
  }

  const Code& code_;
  std::vector<Held> held_;
  std::vector<unsigned> wanted_;
  std::vector<Slots> lost_;     // By node, and only those to rebuild.
  std::vector<unsigned> kept_;  // How many, by node.
};

}  // namespace

Recipe deep_recipe(const Inventory& inventory, const RepairOptions& options) {
  Recipe recipe = DeepPlanner(inventory, options.skip).run(options.method == Method::conventional);
  if (recipe.rebuilds.empty()) return recipe;
  if (options.method == Method::explicit_k2) refuse("the explicit method needs the dense layout");
  if (options.method == Method::search) {
    recipe.notes.push_back(concat("repaired exactly: a code of depth ", inventory.code().depth(),
                                  " holds only original packets"));
  }
  return recipe;
}

}  // namespace regrow
