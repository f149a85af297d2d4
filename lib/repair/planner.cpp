#include "repair/planner.hpp"

#include <algorithm>

#include "base/lists.hpp"
#include "code/arguments.hpp"
#include "repair/checker.hpp"
#include "repair/exact.hpp"
#include "repair/refresh.hpp"
#include "repair/search.hpp"
#include "repair/traffic.hpp"

namespace regrow {
namespace {

constexpr std::string_view stuck_note =
    "searched packets stay: no refresh of them could be verified while nodes are skipped or have no parity";

// Independent slots that lost packets.
struct DamagedBlock {
  Slots slots;
  Block block;
  Recipe conventional;
};

// A way to the original packets.
struct ExactWay {
  Recipe recipe;
  Method method;
};

// The recipes chosen so far, and what the user should know of them.
struct Choices {
  std::vector<PartialRecipe> parts;
  std::vector<Method> methods;
  std::vector<std::string> notes;
  unsigned sent = 0;
  unsigned searched_packets = 0;

  void add(const Slots& slots, ExactWay way) { add(slots, std::move(way.recipe), way.method); }
  void add(const Slots& slots, Recipe recipe, Method method) {
    sent += recipe.sent_packets();
    for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
      if (method == Method::search) searched_packets += static_cast<unsigned>(rebuild.slots.size());
    }
    parts.push_back({slots, std::move(recipe)});
    add_once(methods, method);
  }
};

// Why the explicit construction cannot serve a block; empty if it may.
std::string why_not_explicit(const Block& block) {
  const Design& design = *block.design;
  if (design.k != 2) return concat("needs k = 2, not ", design.k);
  if (design.options.layout != Layout::dense) return "needs the dense layout";
  if (!design.minimum_storage()) return "needs a code at minimum storage";
  const std::size_t damaged = block.nodes_with(PacketState::wanted).size();
  return damaged == 1 ? "" : concat("repairs one node at a time, not ", damaged);
}

// The cheapest of the constructions that the method and the layout allow.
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

// `automatic` keeps data plain where the layout or the caller shows that this is the aim.
Method method_for(const Code& code, const RepairOptions& options) {
  const bool plain = options.refresh || code.layout() == Layout::layered;
  return options.method == Method::automatic && plain ? Method::exact : options.method;
}

class Planner {
 public:
  Planner(const Inventory& inventory, const RepairOptions& options)
      : code_(inventory.code()),
        inventory_(inventory),
        options_(options),
        design_(design_of(code_)),
        method_(method_for(code_, options)),
        width_(code_.field().width()),
        verifiable_(design_.verifiable(width_)),
        random_(options.seed) {}

  Recipe run(bool may_have_weak_packets) {
    if (options_.refresh) refresh();
    if (may_have_weak_packets && refreshed_slots_.size() < design_.packets) give_up_weak_packets();
    find_damage();
    Choices choices = damage_.empty() ? Choices() : choose();
    for (auto& [slots, way] : refreshes_) choices.add(slots, std::move(way));

    Recipe recipe = choices.parts.empty() ? Recipe() : join_recipes(choices.parts, code_);
    recipe.methods = std::move(choices.methods);
    std::ranges::sort(recipe.methods);
    recipe.notes = std::move(choices.notes);
    recipe.conventional_packets = conventional_packets_;
    if (!verifiable_) {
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
      refreshes_.emplace_back(slots, cheapest_exact_way(*goal, std::move(conventional), method_));
      refreshed_slots_.insert(refreshed_slots_.end(), slots.begin(), slots.end());
    }
  }

  void give_up_weak_packets() {
    for (const Place& place : inventory_.weak_packets()) inventory_.lose(place.node, place.slot);
  }

  void find_damage() {
    for (Slots& slots : independent_slots(inventory_)) {
      if (!wants_repair(slots) || contains(refreshed_slots_, slots.front())) continue;
      Block block(inventory_, slots, options_.skip);
      Recipe conventional = conventional_recipe(block);
      conventional_packets_ += conventional.sent_packets();
      damage_.push_back({std::move(slots), std::move(block), std::move(conventional)});
    }
  }

  bool wants_repair(const Slots& slots) const {
    for (unsigned node = 0; node < design_.n; ++node) {
      const auto lost = [&](unsigned slot) { return inventory_.is_lost(node, slot); };
      if (std::ranges::any_of(slots, lost) && !contains(options_.skip, node)) return true;
    }
    return false;
  }

  bool restores_originals() const { return method_ == Method::conventional || method_ == Method::exact; }

  Choices choose() {
    Choices choices;
    if (try_explicit(choices)) return choices;
    if (restores_originals()) {
      for (const DamagedBlock& damage : damage_) restore(damage, "", choices);
      return choices;
    }

    std::vector<unsigned> all = first_numbers(damage_.size());
    if (all.size() == 1) {
      repair_together(all, choices);
      return choices;
    }
    std::vector<Loss> losses;
    losses.reserve(damage_.size());
    for (const DamagedBlock& damage : damage_) losses.emplace_back(damage.block);
    const auto groups = cheapest_groups(losses);
    for (const auto& group : groups) repair_together(group, choices);

    // Dependences among the survivors can make a group cost more than its counts promised.
    const Loss loss = loss_of(all);
    if (groups.size() > 1 && searchable(loss) && choices.sent > least_traffic(loss)) {
      Choices joint;
      repair_together(all, joint);
      if (joint.sent < choices.sent) return joint;
    }
    return choices;
  }

  bool try_explicit(Choices& choices) const {
    const bool demanded = method_ == Method::explicit_k2;
    if (!demanded && method_ != Method::automatic) return false;
    const auto cannot = [&](const auto&... cause) {
      if (demanded) refuse("the explicit method ", cause...);
      return false;
    };
    const DamagedBlock& damage = damage_.front();
    if (const std::string cause = why_not_explicit(damage.block); !cause.empty()) return cannot(cause);

    auto recipe = explicit_recipe(damage.block);
    if (!recipe) return cannot("cannot restore these packets from the nodes that are whole");
    if (!demanded && recipe->sent_packets() > least_traffic(Loss(damage.block))) return false;
    if (!passes(damage.block, *recipe)) return cannot("would restore packets that depend on searched ones");
    choices.add(damage.slots, std::move(*recipe), Method::explicit_k2);
    return true;
  }

  Loss loss_of(const std::vector<unsigned>& group) const {
    Loss loss(damage_[group.front()].block);
    for (const unsigned index : std::span(group).subspan(1)) loss += Loss(damage_[index].block);
    return loss;
  }

  std::uint64_t sets_to_check(const Loss& loss) const {
    return design_.sets_to_check(design_.n - static_cast<unsigned>(std::ranges::count(loss.wanted, 0U)));
  }

  bool searchable(const Loss& loss) const {
    return verifiable_ ? Design::searchable(sets_to_check(loss), width_) : design_.options.sampled;
  }

  void repair_together(const std::vector<unsigned>& group, Choices& choices) {
    const Loss loss = loss_of(group);
    if (searchable(loss) && search_together(group, choices)) return;
    const std::string excuse = why_not_searched(loss);
    for (const unsigned index : group) restore(damage_[index], excuse, choices);
  }

  // Empty if conventional repair is simply as cheap.
  std::string why_not_searched(const Loss& loss) const {
    if (!searchable(loss)) {
      return concat("a search would have too many sets of nodes to verify in GF(2^", width_, ")",
                    design_.verifiable(16) ? "; a code in a larger field could be searched"
                                           : "; a code made as `sampled` could be searched");
    }
    if (loss.whole_senders_only &&
        static_cast<unsigned>(std::ranges::count(loss.kept, loss.packets)) < design_.k) {
      return "a sampled search needs k whole nodes";
    }
    return method_ == Method::search ? "the search found nothing as cheap" : "";
  }

  bool search_together(const std::vector<unsigned>& group, Choices& choices) {
    Slots slots;
    unsigned conventional = 0;
    for (const unsigned index : group) {
      slots.insert(slots.end(), damage_[index].slots.begin(), damage_[index].slots.end());
      conventional += damage_[index].conventional.sent_packets();
    }
    std::ranges::sort(slots);
    const bool must_gain = method_ != Method::search;
    if (must_gain && conventional == 0) return false;

    // The groups of a large loss from fresh stripes are all alike.
    Block block = group.size() == 1 ? damage_[group.front()].block : Block(inventory_, slots, options_.skip);
    if (block != last_searched_) {
      last_found_ = search_cheapest(block, must_gain ? conventional - 1 : conventional, random_);
      last_searched_ = std::move(block);
    }
    if (last_found_) choices.add(slots, *last_found_, Method::search);
    return last_found_.has_value();
  }

  void restore(const DamagedBlock& damage, const std::string& excuse, Choices& choices) {
    // A sample cannot show that originals fit beside searched packets, and no bound says that they do.
    const bool checkable = verifiable_ || damage.block.nodes_with(PacketState::changed).empty();
    if (checkable && passes(damage.block, damage.conventional)) {
      ExactWay cheapest = cheapest_exact_way(damage.block, damage.conventional, method_);
      const char* how = cheapest.method == Method::conventional ? "conventionally" : "exactly";
      if (!excuse.empty()) add_once(choices.notes, concat("repaired ", how, ": ", excuse));
      return choices.add(damage.slots, std::move(cheapest));
    }
    if (restores_originals() || !excuse.empty()) {
      add_once(choices.notes, concat("searched for new packets: beside earlier searched ones, the originals ",
                                     checkable ? "would leave a rank too low" : "could not be verified"));
    }
    auto found = search_cheapest(damage.block, static_cast<unsigned>(damage.block.rows.columns()), random_);
    choices.add(damage.slots, found ? std::move(*found) : search_from_basis(damage.block, random_),
                Method::search);
  }

  Code code_;
  Inventory inventory_;
  const RepairOptions& options_;
  const Design& design_;
  Method method_;
  unsigned width_;
  bool verifiable_;
  Random random_;
  std::vector<std::pair<Slots, ExactWay>> refreshes_;
  Slots refreshed_slots_;
  bool leaves_searched_packets_ = false;
  unsigned conventional_packets_ = 0;
  std::vector<DamagedBlock> damage_;
  std::optional<Block> last_searched_;
  std::optional<Recipe> last_found_;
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

Recipe plan_recipe(const Inventory& inventory, const RepairOptions& options) {
  require_repairable(inventory, options);
  return Planner(inventory, options).run(true);
}

Recipe plan_for_losses(const Inventory& inventory, const RepairOptions& options) {
  require_repairable(inventory, options);
  return Planner(inventory, options).run(false);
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
