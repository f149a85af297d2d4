#include "repair/planner.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "repair/choose_method.hpp"
#include "repair/exact/deep.hpp"
#include "repair/exact/exact.hpp"
#include "repair/exact/refresh.hpp"

namespace regrow {
namespace {

constexpr std::string_view stuck_note =
    "searched packets stay: no refresh of them could be verified while nodes are skipped, away or have no "
    "parity";

// Whether the layout or the caller shows that plain data is the aim.
bool keeps_data_plain(const Code& code, const RepairOptions& options) {
  return options.refresh || code.layout() == Layout::layered;
}

// Whether `test(node, slot)` holds in some of those slots of a node that is to be repaired.
template <class Test>
bool any_repairable(const Code& code, const Absences& absences, const Slots& slots, const Test& test) {
  for (unsigned node = 0; node < code.n(); ++node) {
    if (contains(absences.unrepaired, node)) continue;
    if (std::ranges::any_of(slots, [&](unsigned slot) { return test(node, slot); })) return true;
  }
  return false;
}

// Finds what needs repair, lets the list of ways choose how, and joins the parts into one recipe.
class Planner {
 public:
  Planner(const Inventory& inventory, const RepairOptions& options, Absences absences)
      : code_(inventory.code()),
        inventory_(inventory),
        options_(options),
        absences_(std::move(absences)),
        design_(design_of(code_)) {}

  Recipe run(Work budget) {
    const bool automatic = options_.method == Method::automatic;
    if (automatic && keeps_data_plain(code_, options_)) options_.method = Method::exact;
    if (options_.refresh) refresh();
    if (refreshed_slots_.size() < design_.packets) give_up_weak_packets();
    // New packets cannot be checked against what nobody knows, and in GF(2^8) they would usually leave some
    // set short. An original that the node held before stood beside the unknown packets already.
    const bool cautious = options_.method == Method::automatic && !absences_.unknown.empty();
    if (cautious) options_.method = Method::exact;

    Choices choices = choose_ways(inventory_, find_damage(), options_, budget);
    if (cautious && contains(choices.methods, Method::conventional)) {
      notes_.push_back(concat("restored the original packets, as new ones could not be checked against ",
                              nodes_in_words(absences_.unknown), ", of which nothing is known"));
    }
    for (auto& [slots, way] : refreshes_) choices.add(slots, std::move(way));
    return recipe_from(std::move(choices));
  }

 private:
  // Weak packets need no care here: they are originals, or are replaced by them.
  void refresh() {
    for (const Slots& slots : independent_slots(inventory_)) {
      const Block held(inventory_, slots, absences_);
      if (!wants_refresh(held)) continue;
      const std::optional<Block> goal = refresh_goal(held, slots);
      leaves_searched_packets_ |= !goal || wants_refresh(*goal);
      if (!goal) continue;
      Recipe conventional = overwriting_recipe(held, *goal);
      conventional_packets_ += conventional.sent_packets();
      refreshes_.emplace_back(slots, cheapest_exact_way(*goal, std::move(conventional), options_.method));
      refreshed_slots_.insert(refreshed_slots_.end(), slots.begin(), slots.end());
    }
  }

  void give_up_weak_packets() {
    std::vector<Place> weak = inventory_.weak_packets();
    if (!weak.empty() && !helpers_can_spare(weak)) {
      // Those packets are weak only beside the nodes that are away, and the repair cannot do without them. So
      // it leaves those nodes out of its checks, and says that they were not seen.
      inventory_ = without_nodes(inventory_, absences_.away);
      absences_ = Absences(inventory_, options_);
      weak = inventory_.weak_packets();
    }
    std::vector<unsigned> staying;
    for (const Place& place : weak) {
      inventory_.lose(place.node, place.slot);
      if (contains(absences_.unrepaired, place.node)) add_once(staying, place.node);
    }
    if (staying.empty()) return;
    notes_.push_back(concat("weak packets stay on ", nodes_in_words(staying),
                            "; repair again with no node skipped or away"));
  }

  bool helpers_can_spare(const std::vector<Place>& places) const {
    if (absences_.away.empty()) return true;
    Inventory helpers = without_nodes(inventory_, absences_.away);
    for (const Place& place : places) helpers.lose(place.node, place.slot);
    return helpers.rank() == design_.source_packets;
  }

  std::vector<DamagedBlock> find_damage() {
    const auto is_lost = [&](unsigned node, unsigned slot) { return inventory_.is_lost(node, slot); };
    std::vector<DamagedBlock> damage;
    for (Slots& slots : independent_slots(inventory_)) {
      if (!any_repairable(code_, absences_, slots, is_lost) || contains(refreshed_slots_, slots.front()))
        continue;
      Block block(inventory_, slots, absences_);
      Recipe conventional = conventional_recipe(block);
      conventional_packets_ += conventional.sent_packets();
      damage.push_back({std::move(slots), std::move(block), std::move(conventional)});
    }
    return damage;
  }

  Recipe recipe_from(Choices choices) const {
    Recipe recipe = choices.parts.empty() ? Recipe() : join_recipes(choices.parts, code_);
    recipe.methods = std::move(choices.methods);
    std::ranges::sort(recipe.methods);
    recipe.notes = std::move(choices.notes);
    recipe.notes.insert(recipe.notes.end(), notes_.begin(), notes_.end());
    recipe.conventional_packets = conventional_packets_;
    if (choices.leaves_faults) {
      recipe.failure_probability = 1;
    } else if (!design_.verifiable(code_.field().width())) {
      // A determinant has degree 2 in the random coefficients for each new packet (Schwartz-Zippel).
      const double draws = code_.field().max();
      recipe.failure_probability = std::min(1.0, 2 * choices.searched_packets / draws);
    }
    recipe.assumed_nodes = absences_.unknown;
    recipe.refresh_again = leaves_searched_packets_ && !recipe.rebuilds.empty();
    if (leaves_searched_packets_)
      recipe.notes.emplace_back(recipe.refresh_again ? refresh_again_note : stuck_note);
    return recipe;
  }

  Code code_;
  Inventory inventory_;
  RepairOptions options_;
  Absences absences_;
  const Design& design_;
  std::vector<std::pair<Slots, ExactWay>> refreshes_;
  Slots refreshed_slots_;
  bool leaves_searched_packets_ = false;
  unsigned conventional_packets_ = 0;
  std::vector<std::string> notes_;
};

bool needs_repair(const Inventory& inventory, const RepairOptions& options, const Absences& absences) {
  const auto is_wanted = [&](unsigned node, unsigned slot) {
    return options.refresh ? !inventory.is_original(node, slot) : inventory.is_lost(node, slot);
  };
  const auto is_repairable = [&](const Place& place) { return !contains(absences.unrepaired, place.node); };
  return any_repairable(inventory.code(), absences, first_numbers(inventory.code().packets()), is_wanted) ||
         std::ranges::any_of(inventory.weak_packets(), is_repairable);
}

[[noreturn]] void refuse_to_repair(const Code& code, unsigned rank, const std::vector<unsigned>& away) {
  fail(ErrorKind::unrecoverable, away.empty() ? "" : concat("with ", nodes_in_words(away), " away, "),
       "the surviving packets have rank ", rank, ", and a repair needs ", code.source_packets());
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
  check_method(options);
  const Code& code = inventory.code();
  const Absences absences(inventory, options);
  const Inventory helpers = without_nodes(inventory, absences.away);
  Recipe recipe;
  if (const unsigned rank = helpers.rank(); rank < code.source_packets()) {
    // Any number of nodes may be away from a code that needs nothing.
    if (absences.away.empty() || needs_repair(inventory, options, absences)) {
      refuse_to_repair(code, rank, absences.away);
    }
  } else if (code.depth() == 1) {
    return Planner(inventory, options, absences).run(budget.value_or(default_budget(code)));
  } else {
    // A deep code holds only originals, so it does not matter what the nodes that are away hold.
    recipe = deep_recipe(helpers, {.method = options.method, .skip = absences.unrepaired});
  }
  recipe.assumed_nodes = absences.unknown;
  return recipe;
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

}  // namespace regrow
