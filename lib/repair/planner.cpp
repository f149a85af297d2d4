#include "repair/planner.hpp"

#include <algorithm>

#include "base/arguments.hpp"
#include "base/lists.hpp"
#include "repair/choose_method.hpp"
#include "repair/exact/deep.hpp"
#include "repair/exact/exact.hpp"
#include "repair/exact/refresh.hpp"

namespace regrow {
namespace {

constexpr std::string_view stuck_note =
    "searched packets stay: no refresh of them could be verified while nodes are skipped or have no parity";

// `automatic` keeps data plain where the layout or the caller shows that this is the aim.
Method method_for(const Code& code, const RepairOptions& options) {
  const bool plain = options.refresh || code.layout() == Layout::layered;
  return options.method == Method::automatic && plain ? Method::exact : options.method;
}

// Finds what needs repair, lets the list of ways choose how, and joins the parts into one recipe.
class Planner {
 public:
  Planner(const Inventory& inventory, const RepairOptions& options)
      : code_(inventory.code()), inventory_(inventory), options_(options), design_(design_of(code_)) {
    options_.method = method_for(code_, options);
  }

  Recipe run(Work budget) {
    if (options_.refresh) refresh();
    if (refreshed_slots_.size() < design_.packets) give_up_weak_packets();
    Choices choices = choose_ways(inventory_, find_damage(), options_, budget);
    for (auto& [slots, way] : refreshes_) choices.add(slots, std::move(way));

    Recipe recipe = choices.parts.empty() ? Recipe() : join_recipes(choices.parts, code_);
    recipe.methods = std::move(choices.methods);
    std::ranges::sort(recipe.methods);
    recipe.notes = std::move(choices.notes);
    recipe.conventional_packets = conventional_packets_;
    if (choices.leaves_faults) {
      recipe.failure_probability = 1;
    } else if (!design_.verifiable(code_.field().width())) {
      // A determinant has degree 2 in the random coefficients for each new packet (Schwartz-Zippel).
      const double draws = code_.field().max();
      recipe.failure_probability = std::min(1.0, 2 * choices.searched_packets / draws);
    }
    if (!recipe.rebuilds.empty()) recipe.assumed_nodes = nodes_away(inventory_, options_.skip);
    recipe.refresh_again = leaves_searched_packets_ && !recipe.rebuilds.empty();
    if (leaves_searched_packets_)
      recipe.notes.emplace_back(recipe.refresh_again ? refresh_again_note : stuck_note);
    return recipe;
  }

 private:
  // Weak packets need no care here: they are originals, or are replaced by them.
  void refresh() {
    for (const Slots& slots : independent_slots(inventory_)) {
      const Block held(inventory_, slots, options_.skip);
      if (!wants_refresh(held, options_.skip)) continue;
      const std::optional<Block> goal = refresh_goal(held, code_, slots, options_.skip);
      leaves_searched_packets_ |= !goal || wants_refresh(*goal, options_.skip);
      if (!goal) continue;
      Recipe conventional = overwriting_recipe(held, *goal);
      conventional_packets_ += conventional.sent_packets();
      refreshes_.emplace_back(slots, cheapest_exact_way(*goal, std::move(conventional), options_.method));
      refreshed_slots_.insert(refreshed_slots_.end(), slots.begin(), slots.end());
    }
  }

  void give_up_weak_packets() {
    for (const Place& place : inventory_.weak_packets()) inventory_.lose(place.node, place.slot);
  }

  std::vector<DamagedBlock> find_damage() {
    std::vector<DamagedBlock> damage;
    for (Slots& slots : independent_slots(inventory_)) {
      if (!wants_repair(slots) || contains(refreshed_slots_, slots.front())) continue;
      Block block(inventory_, slots, options_.skip);
      Recipe conventional = conventional_recipe(block);
      conventional_packets_ += conventional.sent_packets();
      damage.push_back({std::move(slots), std::move(block), std::move(conventional)});
    }
    return damage;
  }

  bool wants_repair(const Slots& slots) const {
    for (unsigned node = 0; node < design_.n; ++node) {
      const auto lost = [&](unsigned slot) { return inventory_.is_lost(node, slot); };
      if (std::ranges::any_of(slots, lost) && !contains(options_.skip, node)) return true;
    }
    return false;
  }

  Code code_;
  Inventory inventory_;
  RepairOptions options_;
  const Design& design_;
  std::vector<std::pair<Slots, ExactWay>> refreshes_;
  Slots refreshed_slots_;
  bool leaves_searched_packets_ = false;
  unsigned conventional_packets_ = 0;
};

void require_repairable(const Inventory& inventory, const RepairOptions& options) {
  const Code& code = inventory.code();
  check_method(options);
  for (const unsigned node : options.skip) require_index("node", node, code.n());
  if (const unsigned rank = inventory.rank(); rank < code.source_packets()) {
    fail(ErrorKind::unrecoverable, "the surviving packets have rank ", rank, ", and a repair needs ",
         code.source_packets());
  }
}

void require_present(const Inventory& inventory, unsigned node, const Slots& reads) {
  for (const unsigned slot : reads) {
    if (inventory.is_lost(node, slot)) {
      refuse("the plan reads slot ", slot, " of node ", node, ", which is lost");
    }
  }
}

}  // namespace

void check_method(const RepairOptions& options) {
  if (options.method < Method::automatic || options.method > Method::exact) {
    refuse("the method is none of its enumeration's");
  }
  if (options.refresh && options.method == Method::search) {
    refuse("a refresh restores the original packets, and the search method makes new ones; choose one");
  }
}

Recipe plan_recipe(const Inventory& inventory, const RepairOptions& options, std::optional<Work> budget) {
  require_repairable(inventory, options);
  if (inventory.code().depth() > 1) return deep_recipe(inventory, options);
  return Planner(inventory, options).run(budget.value_or(default_budget(inventory.code())));
}

std::vector<Matrix> rebuilt_coefficients(const Recipe& recipe, const Inventory& inventory) {
  for (const Recipe::Send& send : recipe.sends) require_present(inventory, send.node, send.reads);
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    require_present(inventory, rebuild.node, rebuild.reads);
  }

  if (recipe.rebuilds.empty()) return {};
  Slots all = first_numbers(inventory.code().packets());
  const Block repaired = Block(inventory, all).after(recipe);
  std::vector<Matrix> coefficients;
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    coefficients.push_back(repaired.rows_of(rebuild.node, rebuild.slots).matrix());
  }
  return coefficients;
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

}  // namespace regrow
