#include "repair/exact/refresh.hpp"

#include <algorithm>
#include <map>

#include "base/lists.hpp"
#include "matrix/elimination.hpp"
#include "repair/model/checker.hpp"

namespace regrow {
namespace {

// Each unit that the rank depends on doubles the mixtures to check.
constexpr unsigned most_deciding_units = 12;

// The rows that one unit holds before it is rewritten, and those that it has gained after.
struct Rewrite {
  std::vector<unsigned> searched;
  std::vector<unsigned> restored;
};

std::vector<Rewrite> rewrites_of(const Block& held, const Slots& slots) {
  const Code& code = held.code;
  std::vector<Rewrite> rewrites;
  for (unsigned node = 0; node < held.nodes(); ++node) {
    if (contains(held.absences.unrepaired, node)) continue;
    std::map<unsigned, Rewrite> units;
    for (unsigned slot = 0; slot < held.packets; ++slot) {
      const unsigned row = node * held.packets + slot;
      Rewrite& unit = units[slots[slot] / (code.packets() / code.units())];
      if (held.states[row] == PacketState::changed) unit.searched.push_back(row);
      if (held.states[row] != PacketState::original) unit.restored.push_back(row);
    }
    for (auto& [number, unit] : units) {
      if (!unit.searched.empty()) rewrites.push_back(std::move(unit));
    }
  }
  return rewrites;
}

Basis with_rows(Basis basis, const Rows& rows, const std::vector<unsigned>& added) {
  for (const unsigned row : added) basis.add(rows, row);
  return basis;
}

class Mixtures {
 public:
  Mixtures(const Block& held, const Rows& originals) : held_(held), originals_(originals) {}

  // Whether the block is seen to have full rank with any subset of these done. Nodes that are away do not
  // count, as the data must stay readable, and the next pass possible, while they are.
  bool all_decode(std::span<const Rewrite> rewrites) const {
    std::vector<bool> overwritten(held_.rows.size());
    for (const Rewrite& rewrite : rewrites) {
      for (const unsigned row : rewrite.searched) overwritten[row] = true;
    }
    Basis untouched(held_.field(), held_.rows.columns());
    for (unsigned row = 0; row < overwritten.size(); ++row) {
      if (!held_.present(row) || overwritten[row] || held_.is_away(row / held_.packets)) continue;
      untouched.add(held_.rows, row);
    }
    return all_complete(untouched, rewrites, most_deciding_units);
  }

 private:
  bool all_complete(const Basis& basis, std::span<const Rewrite> rewrites, unsigned units_left) const {
    if (basis.full()) return true;
    for (; units_left > 0 && !rewrites.empty(); rewrites = rewrites.subspan(1)) {
      const Basis before = with_rows(basis, held_.rows, rewrites.front().searched);
      const Basis after = with_rows(basis, originals_, rewrites.front().restored);
      // A state of the unit that adds nothing is the worse of the two.
      if (before.rank() == basis.rank() || after.rank() == basis.rank()) continue;
      return all_complete(before, rewrites.subspan(1), units_left - 1) &&
             all_complete(after, rewrites.subspan(1), units_left - 1);
    }
    return false;
  }

  const Block& held_;
  const Rows& originals_;
};

std::vector<Rewrite> safe_rewrites(const Mixtures& mixtures, std::vector<Rewrite> all) {
  if (mixtures.all_decode(all)) return all;
  std::vector<Rewrite> safe;
  for (Rewrite& rewrite : all) {
    safe.push_back(std::move(rewrite));
    if (!mixtures.all_decode(safe)) safe.pop_back();
  }
  return safe;
}

// Searched packets on unrepaired nodes will stay beside the originals, so every rank must hold with them.
bool fits_unrepaired_nodes(Block goal) {
  const std::vector<unsigned> searched = goal.nodes_with(PacketState::changed);
  if (std::ranges::find_first_of(searched, goal.absences.unrepaired) == searched.end()) return true;
  if (wants_refresh(goal) || !goal.design->verifiable(goal.field().width())) return false;
  goal = with_nodes_back(goal);
  std::ranges::replace(goal.states, PacketState::wanted, PacketState::original);
  return find_faults(goal, {searched, {}}, 1).empty();
}

}  // namespace

bool wants_refresh(const Block& block) {
  return std::ranges::any_of(block.nodes_with(PacketState::changed),
                             [&](unsigned node) { return !contains(block.absences.unrepaired, node); });
}

std::optional<Block> refresh_goal(const Block& held, const Slots& slots) {
  const Rows originals = Block(Inventory(held.code), slots).rows;
  const auto rewrites = safe_rewrites(Mixtures(held, originals), rewrites_of(held, slots));
  Block goal = held;
  for (const Rewrite& rewrite : rewrites) {
    for (const unsigned row : rewrite.searched) {
      goal.states[row] = PacketState::wanted;
      goal.rows.copy(row, originals, row);
    }
  }
  if (rewrites.empty() || !fits_unrepaired_nodes(goal)) return std::nullopt;
  return goal;
}

}  // namespace regrow
