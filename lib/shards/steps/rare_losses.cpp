#include "shards/steps/rare_losses.hpp"

#include "base/lists.hpp"
#include "matrix/elimination.hpp"
#include "repair/exact/exact.hpp"
#include "repair/model/absences.hpp"
#include "repair/plan_internals.hpp"

namespace regrow {
namespace {

/// A loss is rare if less than this part of the segments has it. One repair then makes only a few new states.
constexpr unsigned least_share = 4;

/// The packets that a repair is to replace, by their rising numbers in the code.
using LostPlaces = std::vector<unsigned>;

template <class IsLost>
LostPlaces lost_places(const Code& code, const RepairOptions& options, const IsLost& is_lost) {
  LostPlaces places;
  for (unsigned node = 0; node < code.n(); ++node) {
    if (contains(options.skip, node) || contains(options.away, node)) continue;
    for (unsigned slot = 0; slot < code.packets(); ++slot) {
      if (is_lost(node, slot)) places.push_back(node * code.packets() + slot);
    }
  }
  return places;
}

bool takes_whole_unit(const Geometry& geometry, const LostPlaces& places) {
  const unsigned unit_packets = geometry.records_per_segment() - 1;
  for (std::size_t i = 0; i + unit_packets <= places.size(); ++i) {
    if (places[i] % unit_packets == 0 && places[i + unit_packets - 1] == places[i] + unit_packets - 1)
      return true;
  }
  return false;
}

// In a short file one segment is a large share, but a few packets of it are still only bad sectors.
bool is_rare_loss(const Geometry& geometry, const LostPlaces& places, std::uint64_t segments) {
  return !places.empty() && (segments * least_share < geometry.segments() ||
                             (segments == 1 && !takes_whole_unit(geometry, places)));
}

/// Whether `whole` has every packet that `part` has.
bool is_part_of(const Inventory& part, const Inventory& whole) {
  for (unsigned node = 0; node < part.code().n(); ++node) {
    for (unsigned slot = 0; slot < part.code().packets(); ++slot) {
      if (!part.is_lost(node, slot) &&
          !std::ranges::equal(part.coefficients(node, slot), whole.coefficients(node, slot)))
        return false;
    }
  }
  return true;
}

/// By node. Originals come first, because a lost original follows from those of its stripe alone.
std::vector<Slots> basis_among(const Inventory& inventory) {
  const Code& code = inventory.code();
  std::vector<Slots> chosen(code.n());
  Basis basis(code.field(), code.source_packets());
  for (const bool originals : {true, false}) {
    for (unsigned node = 0; node < code.n(); ++node) {
      for (unsigned slot = 0; slot < code.packets() && !basis.full(); ++slot) {
        if (inventory.is_lost(node, slot) || inventory.is_original(node, slot) != originals) continue;
        if (basis.add(inventory.coefficients(node, slot))) chosen[node].push_back(slot);
      }
    }
  }
  for (Slots& slots : chosen) std::ranges::sort(slots);
  return chosen;
}

Rows rows_in(const Inventory& inventory, const std::vector<Slots>& slots) {
  Rows rows(inventory.code().field(), 0, inventory.code().source_packets());
  for (unsigned node = 0; node < slots.size(); ++node) {
    for (const unsigned slot : slots[node]) {
      rows.resize(rows.size() + 1);
      rows.assign(rows.size() - 1, inventory.coefficients(node, slot));
    }
  }
  return rows;
}

}  // namespace

RareLosses::RareLosses(const DamageMap& damage_map, const RepairOptions& options)
    : options_(options), is_rare_(damage_map.states()) {
  const StoredFile& file = damage_map.file();
  if (options.method != Method::automatic || options.refresh || file.geometry.is_lean() ||
      file.code.layout() == Layout::layered || file.geometry.segments() <= 1)
    return;
  std::vector<LostPlaces> losses;
  for (std::size_t state = 0; state < damage_map.states(); ++state) {
    losses.push_back(lost_places(file.code, options, [&](unsigned node, unsigned slot) {
      return damage_map.segment_report(state, node).packet_ids[slot] == lost_id;
    }));
  }
  std::map<LostPlaces, std::uint64_t> segments;
  for (const DamageMap::StateRun& run : damage_map.runs()) segments[losses[run.state]] += run.count();
  for (std::size_t state = 0; state < losses.size(); ++state)
    is_rare_[state] = is_rare_loss(file.geometry, losses[state], segments[losses[state]]);
  if (!contains(is_rare_, true)) return;

  Inventory usual = damage_map.usual_inventory();
  bool can_rejoin = false;
  for (std::size_t state = 0; state < losses.size() && !can_rejoin; ++state)
    can_rejoin = is_rare_[state] && is_part_of(damage_map.inventory(state), usual);
  if (!can_rejoin || without_nodes(usual, options.away).rank() < file.code.source_packets()) return;
  // The same question gets the same plan, so this is the one that the segments in the usual state get.
  const LostPlaces usual_loss = lost_places(
      file.code, options, [&](unsigned node, unsigned slot) { return usual.is_lost(node, slot); });
  RepairOptions for_usual = options;
  if (is_rare_loss(file.geometry, usual_loss, segments[usual_loss])) for_usual.method = Method::exact;
  const RepairPlan plan = plan_repair(usual, for_usual);
  plan.apply(usual);
  failure_probability_ = plan.failure_probability();
  if (!is_part_of(usual, Inventory(file.code))) goal_ = std::move(usual);
}

// The goal has been verified, so what becomes a part of it needs no check of its own.
std::optional<RepairPlan> RareLosses::rejoin(const Inventory& inventory) const {
  if (!goal_ || !is_part_of(inventory, *goal_)) return {};
  const Code& code = inventory.code();
  std::vector<Slots> wanted(code.n());
  for (const unsigned packet : lost_places(
           code, options_, [&](unsigned node, unsigned slot) { return inventory.is_lost(node, slot); }))
    wanted[packet / code.packets()].push_back(packet % code.packets());
  const std::vector<Slots> sources = basis_among(without_nodes(inventory, options_.away));
  const std::optional<Matrix> solution = solve(rows_in(inventory, sources), rows_in(*goal_, wanted));
  if (!solution) return {};
  Recipe recipe = factorised_recipe(*solution, sources, wanted);
  recipe.methods = {Method::conventional};
  recipe.conventional_packets = recipe.sent_packets();
  recipe.failure_probability = failure_probability_;
  return PlanInternals::from_recipe(code, std::move(recipe));
}

}  // namespace regrow
