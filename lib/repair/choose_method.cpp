#include "repair/choose_method.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "repair/exact/exact.hpp"
#include "repair/exact/refresh.hpp"
#include "repair/explicit/explicit_16_8_repair.hpp"
#include "repair/model/checker.hpp"
#include "repair/search/random_search.hpp"
#include "repair/search/shares.hpp"

namespace regrow {
namespace {

constexpr Work least_work_of_plan = 2'000'000'000;
// The hardest loss that is searched needs about e^4 = 55 checks, and now and then several times as many.
constexpr Work checks_of_plan = 2000;
// With this many times the sets that a search is meant for, a draw passes once in e^12 times.
constexpr unsigned hopeless_excess_of_sets = 3;
// Such a search is a long shot that saves little, so it gets about a second however large the code is.
constexpr Work most_work_of_long_shot = 500'000'000;

// Blocks that are searched together, by their index among those that are left.
using BlockGroup = std::vector<unsigned>;

struct SearchedGroup {
  BlockGroup group;
  Slots slots;
  std::optional<Recipe> recipe;
  unsigned sent;       // By the recipe, or else by conventional repair.
  std::string excuse;  // For having no recipe.
};

class Ways {
 public:
  Ways(const Inventory& inventory, std::vector<DamagedBlock> damage, const RepairOptions& options,
       Work budget)
      : inventory_(inventory),
        options_(options),
        design_(design_of(inventory.code())),
        width_(inventory.code().field().width()),
        verifiable_(design_.verifiable(width_)),
        left_(std::move(damage)),
        budget_(budget) {}

  Choices run() {
    if (!left_.empty() && construct_explicitly(left_.front())) left_.clear();
    if (!left_.empty() && !restores_originals()) search_at_least_traffic();
    for (const auto way :
         {&Ways::restore_originals, &Ways::search_many_sets, &Ways::search_node_by_node, &Ways::refresh}) {
      last_searched_.reset();
      std::vector<DamagedBlock> unserved;
      for (DamagedBlock& damage : left_) {
        if (!(this->*way)(damage)) unserved.push_back(std::move(damage));
      }
      left_ = std::move(unserved);
    }
    return std::move(choices_);
  }

 private:
  bool restores_originals() const {
    return options_.method == Method::conventional || options_.method == Method::exact;
  }

  // The blocks share what a way may spend in proportion to what they have lost. The blocks of a large loss
  // are often alike, and then one search serves them all.
  template <class Search>
  const std::optional<Recipe>& search(const Block& block, Work of_way, const Search& run_search) {
    if (block == last_searched_) return last_found_;
    const auto wanted = static_cast<Work>(std::ranges::count(block.states, PacketState::wanted));
    const Work granted = of_way / block.wanted_in_segment * wanted;
    Work allowance = granted;
    last_found_ = run_search(allowance);
    last_searched_ = block;
    ran_out_ = !last_found_ && allowance == 0;
    budget_ -= granted - allowance;
    return last_found_;
  }

  // Way 1. A dense code has only one block.
  bool construct_explicitly(const DamagedBlock& damage) {
    const bool demanded = options_.method == Method::explicit_k2;
    if (!demanded && options_.method != Method::automatic) return false;
    const auto cannot = [&](const auto&... cause) {
      if (demanded) refuse("the explicit method ", cause...);
      return false;
    };
    if (const std::string cause = why_not_explicit(damage.block); !cause.empty()) return cannot(cause);

    auto recipe = explicit_recipe(damage.block);
    if (!recipe) return cannot("cannot restore these packets from the nodes that are whole");
    if (!demanded && recipe->sent_packets() > least_traffic(Loss(damage.block))) return false;
    if (!passes(damage.block, *recipe)) return cannot("would restore packets that depend on searched ones");
    choices_.add(damage.slots, std::move(*recipe), Method::explicit_k2);
    return true;
  }

  // Way 2.
  void search_at_least_traffic() {
    std::vector<DamagedBlock> unserved;
    for (SearchedGroup& searched : search_cheapest_groups()) {
      if (searched.recipe) {
        choices_.add(searched.slots, std::move(*searched.recipe), Method::search);
        continue;
      }
      for (const unsigned index : searched.group) {
        unserved.emplace_back(std::move(left_[index])).excuse = searched.excuse;
      }
    }
    left_ = std::move(unserved);
  }

  std::vector<SearchedGroup> search_cheapest_groups() {
    const BlockGroup all = first_numbers(left_.size());
    if (all.size() == 1) return {search_together(all)};
    std::vector<Loss> losses;
    losses.reserve(left_.size());
    for (const DamagedBlock& damage : left_) losses.emplace_back(damage.block);
    std::vector<SearchedGroup> apart;
    unsigned sent = 0;
    for (const BlockGroup& group : cheapest_groups(losses))
      sent += apart.emplace_back(search_together(group)).sent;

    // Dependences among the survivors can make a group cost more than its counts promised.
    if (apart.size() == 1 || sent <= least_traffic(loss_of(all))) return apart;
    SearchedGroup joint = search_together(all);
    return joint.sent < sent ? std::vector{std::move(joint)} : std::move(apart);
  }

  SearchedGroup search_together(const BlockGroup& group) {
    SearchedGroup searched{group, {}, {}, 0, {}};
    for (const unsigned index : group) {
      searched.slots.insert(searched.slots.end(), left_[index].slots.begin(), left_[index].slots.end());
      searched.sent += left_[index].conventional.sent_packets();
    }
    std::ranges::sort(searched.slots);
    const Loss loss = loss_of(group);
    const bool must_gain = options_.method != Method::search;
    ran_out_ = ran_out_ && searchable(loss) && searched.sent > 0;
    if (searchable(loss) && (searched.sent > 0 || !must_gain)) {
      const Block& first = left_[group.front()].block;
      const Block block = group.size() == 1 ? first : Block(inventory_, searched.slots, first.absences);
      searched.recipe = search(block, budget_ / 2, [&](Work& allowance) {
        return search_cheapest(block, must_gain ? searched.sent - 1 : searched.sent, options_.seed,
                               allowance);
      });
    }
    if (searched.recipe) searched.sent = searched.recipe->sent_packets();
    if (!searched.recipe) searched.excuse = why_not_searched(loss);
    return searched;
  }

  Loss loss_of(const BlockGroup& group) const {
    Loss loss(left_[group.front()].block);
    for (const unsigned index : std::span(group).subspan(1)) loss += Loss(left_[index].block);
    return loss;
  }

  std::uint64_t sets_to_check(const Loss& loss) const { return design_.sets_to_check(loss.receivers()); }

  bool searchable(const Loss& loss) const {
    return verifiable_ ? Design::searchable(sets_to_check(loss), width_) : design_.options.sampled;
  }

  // Empty if conventional repair is simply as cheap.
  std::string why_not_searched(const Loss& loss) const {
    if (!searchable(loss)) return design_.why_not_searched(loss.receivers());
    if (loss.whole_senders_only && loss.whole_helpers() < design_.k) {
      return "a sampled search needs k whole nodes";
    }
    if (ran_out_) return "the search for a cheaper repair ran out of its budget";
    return options_.method == Method::search ? "the search found nothing as cheap" : "";
  }

  // A sample cannot show that originals fit beside searched packets, and no bound says that they do.
  bool can_check_originals(const Block& block) const {
    return verifiable_ || block.nodes_with(PacketState::changed).empty();
  }

  // Way 3.
  bool restore_originals(const DamagedBlock& damage) {
    if (!can_check_originals(damage.block) || !passes(damage.block, damage.conventional)) return false;
    ExactWay cheapest = cheapest_exact_way(damage.block, damage.conventional, options_.method);
    const char* how = cheapest.method == Method::conventional ? "conventionally" : "exactly";
    if (!damage.excuse.empty()) add_once(choices_.notes, concat("repaired ", how, ": ", damage.excuse));
    choices_.add(damage.slots, std::move(cheapest));
    return true;
  }

  // Way 4. It is worth a try only if it can send less than the next.
  bool search_many_sets(const DamagedBlock& damage) {
    const Block& block = damage.block;
    const Loss loss(block);
    if (verifiable_ && !Design::searchable(sets_to_check(loss) / hopeless_excess_of_sets, width_))
      return false;
    const auto most = static_cast<unsigned>(block.rows.columns()) - 1;
    return take_searched(damage,
                         search(block, std::min(budget_ / 2, most_work_of_long_shot), [&](Work& allowance) {
                           return search_cheapest(block, most, options_.seed, allowance);
                         }));
  }

  // Way 5.
  bool search_node_by_node(const DamagedBlock& damage) {
    return take_searched(damage, search(damage.block, budget_, [&](Work& allowance) {
                           return search_from_basis(damage.block, options_.seed, allowance);
                         }));
  }

  bool take_searched(const DamagedBlock& damage, const std::optional<Recipe>& recipe) {
    if (!recipe) return false;
    const bool dearer = recipe->sent_packets() > least_traffic(Loss(damage.block));
    if (dearer || restores_originals() || !damage.excuse.empty()) {
      add_once(
          choices_.notes,
          concat("searched for new packets", dearer ? ", at more than the least traffic" : "",
                 ": beside earlier searched ones, the originals ",
                 can_check_originals(damage.block) ? "would leave a rank too low" : "could not be verified"));
    }
    choices_.add(damage.slots, *recipe, Method::search);
    return true;
  }

  // Way 6. If searched packets must stay, the lost ones are restored beside them all the same. That leaves no
  // set of nodes with less rank than it had.
  bool refresh(const DamagedBlock& damage) {
    const Block goal = refresh_goal(damage.block, damage.slots).value_or(damage.block);
    Recipe recipe = overwriting_recipe(damage.block, goal);
    add_once(choices_.notes,
             std::string("restored the original packets in place of searched ones too, at more "
                         "than the least traffic: the search ran out of its budget"));
    if (has_faults_once_restored(goal)) {
      choices_.leaves_faults = true;
      add_once(choices_.notes,
               std::string("some searched packets had to stay; repair again with no node skipped or away, "
                           "as until then some sets of k nodes may not decode"));
    }
    choices_.add(damage.slots, std::move(recipe), Method::conventional);
    return true;
  }

  bool has_faults_once_restored(Block goal) const {
    if (!can_check_originals(goal)) return true;
    std::ranges::replace(goal.states, PacketState::wanted, PacketState::original);
    return !find_faults(goal, {goal.nodes_with(PacketState::changed), {}}, 1).empty();
  }

  const Inventory& inventory_;
  const RepairOptions& options_;
  const Design& design_;
  unsigned width_;
  bool verifiable_;
  std::vector<DamagedBlock> left_;  // Those that no way has served yet.
  Work budget_;
  Choices choices_;
  std::optional<Block> last_searched_;
  std::optional<Recipe> last_found_;
  bool ran_out_ = false;  // Whether that search found nothing for want of budget.
};

}  // namespace

void Choices::add(const Slots& slots, Recipe recipe, Method method) {
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    if (method == Method::search) searched_packets += static_cast<unsigned>(rebuild.slots.size());
  }
  parts.push_back({slots, std::move(recipe)});
  add_once(methods, method);
}

ExactWay cheapest_exact_way(const Block& block, Recipe conventional, Method asked) {
  ExactWay best{std::move(conventional), Method::conventional};
  if (asked == Method::conventional) return best;
  const auto consider = [&](std::optional<Recipe> recipe, Method method) {
    if (recipe && is_cheaper(*recipe, best.recipe)) best = {std::move(*recipe), method};
  };
  if (block.design->options.layout == Layout::layered) consider(layered_recipe(block), Method::exact);
  if (asked == Method::exact && why_not_explicit(block).empty()) {
    consider(explicit_recipe(block), Method::explicit_k2);
  }
  return best;
}

Work default_budget(const Code& code) {
  const Design& design = design_of(code);
  // A sample costs less than checking one set with all n nodes' packets on each node would.
  const Work check = design.verifiable(code.field().width())
                         ? work_of_check(code.field(), design.packets, design.sets_to_check(1))
                         : work_of_check(code.field(), design.n * design.packets, 1);
  return least_work_of_plan + checks_of_plan * check;
}

Choices choose_ways(const Inventory& inventory, std::vector<DamagedBlock> damage,
                    const RepairOptions& options, Work budget) {
  return Ways(inventory, std::move(damage), options, budget).run();
}

}  // namespace regrow
