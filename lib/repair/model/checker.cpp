#include "repair/model/checker.hpp"

#include <algorithm>

#include "base/hash.hpp"
#include "base/lists.hpp"
#include "base/random.hpp"
#include "matrix/elimination.hpp"
#include "matrix/subset_walk.hpp"

namespace regrow {
namespace {

constexpr unsigned sampled_sets = 16;
// A survey draws all but two nodes of a set, and tries for those two every pair of up to this many others.
constexpr std::size_t most_surveyed_together = 64;
constexpr Work work_of_full_sample = 500'000'000;
constexpr Work most_work_of_full_walk = 5'000'000'000;
// What a set costs besides its products: in GF(2^32), mostly inverses.
constexpr Work overhead_of_set = 1000;
// In GF(2^16), chance alone fails one set in 65,536, so a survey believes only this many among its pairs.
constexpr std::size_t least_faults_beyond_chance = 4;

std::vector<unsigned> all_but(unsigned count, const std::vector<unsigned>& left_out) {
  std::vector<unsigned> rest = first_numbers(count);
  std::erase_if(rest, [&](unsigned item) { return contains(left_out, item); });
  return rest;
}

class Checker {
 public:
  Checker(const Block& block, const Scope& scope, std::size_t limit, std::vector<unsigned> order, Work& work)
      : block_(block),
        design_(*block.design),
        scope_(scope),
        limit_(limit),
        order_(std::move(order)),
        work_(work) {}

  std::vector<Fault> run() {
    // Original packets are part of an MDS code, however wide.
    if (block_.nodes_with(PacketState::changed).empty()) return {};
    if (design_.verifiable(block_.field().width())) {
      walk_all();
    } else {
      sample(2, 1, [](unsigned draws) { return draws < sampled_sets; });
    }
    return std::move(faults_);
  }

  SurveyResult run(Survey survey) {
    if (scope_.changed.empty()) return {{}, true};
    const std::uint64_t sets = design_.sets_to_check(design_.n);
    const bool rare_by_chance = block_.field().width() == 32;
    if (survey == Survey::full && rare_by_chance && !design_.checks_design_losses() &&
        work_of_check(block_.field(), block_.packets, sets) + sets * overhead_of_set <=
            most_work_of_full_walk) {
      walk_all();
      // A walk over the sets themselves names a small one that fails in place of all that hold it.
      const bool complete = uses_dual() && wants_more();
      return {std::move(faults_), complete};
    }
    const Work enough = survey == Survey::full ? work_of_full_sample : 0;
    sample(most_surveyed_together, rare_by_chance ? 1 : least_faults_beyond_chance,
           [&](unsigned draws) { return draws < sampled_sets || work_ < enough; });
    return {std::move(faults_), false};
  }

 private:
  // The packets of k nodes are independent exactly if the other n - k nodes span the dual code. Where those
  // are fewer, it is they that are checked.
  bool uses_dual() const {
    return design_.minimum_storage() && design_.k < design_.n && design_.n < 2 * design_.k;
  }

  void walk_all() {
    if (uses_dual()) return walk_complements();
    walk_sets();
    if (design_.checks_design_losses() && wants_more()) walk_design_losses();
  }

  std::vector<Member> members_of(std::span<const unsigned> nodes) const {
    std::vector<Member> members;
    for (const unsigned node : nodes) {
      Rows rows = block_.rows_of(node, block_.survivors(node));
      const auto lost = static_cast<unsigned>(block_.packets - rows.size());
      members.push_back({node, std::move(rows), lost});
    }
    return members;
  }

  std::vector<Member> members_of(std::span<const unsigned> nodes, const Rows& dual) const {
    std::vector<Member> members;
    for (const unsigned node : nodes) {
      members.push_back({node, Rows(dual.field(), 0, dual.columns()), 0});
      members.back().rows.append(dual, std::size_t{node} * block_.packets, block_.packets);
    }
    return members;
  }

  unsigned least_rank(std::size_t nodes) const {
    return design_.minimum_storage() ? static_cast<unsigned>(nodes) * block_.packets
                                     : design_.least_ranks[nodes];
  }

  Fault fault_of(std::vector<unsigned> nodes) const {
    std::vector<unsigned> rows;
    for (const unsigned node : nodes) {
      for (unsigned slot = 0; slot < block_.packets; ++slot) rows.push_back(node * block_.packets + slot);
    }
    const unsigned least = least_rank(nodes.size());
    return {std::move(nodes), std::move(rows), least};
  }

  Fault survivors_of(const std::vector<unsigned>& lost) const {
    return {{}, all_but(design_.n * block_.packets, lost), design_.source_packets};
  }

  bool wants_more() const { return faults_.size() < limit_; }

  bool record(Fault fault) {
    if (scope_.covers(fault)) faults_.push_back(std::move(fault));
    return wants_more();
  }

  void walk_sets() {
    std::vector<unsigned> order = scope_.changed;
    for (const unsigned node : order_) add_once(order, node);
    std::size_t leaders = scope_.changed.size();
    if (scope_.without) {
      std::erase(order, *scope_.without);
      if (contains(scope_.changed, *scope_.without)) --leaders;
    }

    std::vector<unsigned> least_ranks;
    for (unsigned size = 0; size <= design_.k; ++size) least_ranks.push_back(least_rank(size));
    work_ += walk_subsets(members_of(order), leaders, least_ranks,
                          [&](const std::vector<unsigned>& nodes) { return record(fault_of(nodes)); });
  }

  // The dual code has a row for each packet, and a column for each linear relation among the present ones.
  // The row of a lost packet is zero.
  Rows dual_code() const {
    std::vector<unsigned> present;
    for (unsigned row = 0; row < block_.rows.size(); ++row) {
      if (block_.present(row)) present.push_back(row);
    }
    const Rows compact = dual_of(block_.rows.select(present));
    work_ += present.size() * block_.rows.work_of(present.size() / 2, present.size());
    Rows dual(block_.field(), block_.rows.size(), compact.columns());
    for (std::size_t i = 0; i < present.size(); ++i) dual.copy(present[i], compact, i);
    return dual;
  }

  void walk_complements() {
    const Rows dual = dual_code();
    std::vector<unsigned> order = order_;
    if (scope_.without) std::swap(order.front(), *std::ranges::find(order, *scope_.without));
    if (scope_.changed.size() == 1) std::erase(order, scope_.changed.front());
    std::vector<unsigned> least_ranks(design_.n - design_.k + 1);
    least_ranks.back() = static_cast<unsigned>(dual.columns());
    work_ += walk_subsets(
        members_of(order, dual), scope_.without ? 1 : order.size(), least_ranks,
        [&](const std::vector<unsigned>& others) { return record(fault_of(all_but(design_.n, others))); });
  }

  // Losing some packets lowers the rank by their number, less the rank of their rows in the dual code.
  void walk_design_losses() {
    const Rows dual = dual_code();
    // The rank of all survivors, plus one for each lost packet, is the number of rows less the relations.
    const std::size_t rank = dual.size() - dual.columns();
    const std::size_t needed = design_.source_packets + design_.r * design_.lose;
    if (rank >= needed) return;
    work_ +=
        walk_losses(dual, {block_.packets, design_.r, design_.lose}, static_cast<unsigned>(needed - rank),
                    [&](const std::vector<unsigned>& lost) { return record(survivors_of(lost)); });
  }

  // Each draw checks sets that differ only in which two of `together` nodes they take. Its faults count if
  // there are at least `least_faults`.
  template <class GoesOn>
  void sample(std::size_t together, std::size_t least_faults, const GoesOn& goes_on) {
    Random random = random_for(block_, together);
    const std::optional<Rows> dual = uses_dual() ? std::optional(dual_code()) : std::nullopt;
    for (unsigned draw = 0; goes_on(draw); ++draw) {
      const unsigned changed = scope_.changed[draw % scope_.changed.size()];
      std::vector<unsigned> order = all_but(design_.n, {changed});
      // A survey looks at runs of neighbours too, as the draws that were repeated went by a node's position.
      if (together > 2 && draw % 3 == 2) {
        std::rotate(order.begin(), order.begin() + random.below(std::ssize(order)), order.end());
      } else {
        random.shuffle(order);
      }
      std::size_t size = design_.n - design_.k;
      if (!dual) {
        order.insert(order.begin(), changed);
        size = design_.minimum_storage() || draw % 2 == 0 ? design_.k : 1 + random.below(design_.k);
      }
      order.resize(std::min(order.size(), size + together - 2));

      std::vector<Fault> found;
      const auto note = [&](const std::vector<unsigned>& nodes) {
        found.push_back(fault_of(dual ? all_but(design_.n, nodes) : nodes));
        return found.size() < least_faults_beyond_chance;
      };
      work_ +=
          dual ? walk_last_two(members_of(order, *dual), size, static_cast<unsigned>(dual->columns()), note)
               : walk_last_two(members_of(order), size, least_rank(size), note);
      if (found.size() < least_faults) continue;
      for (Fault& fault : found) {
        if (!record(std::move(fault))) return;
      }
    }
  }

  const Block& block_;
  const Design& design_;
  const Scope& scope_;
  std::size_t limit_;
  std::vector<unsigned> order_;  // Of all nodes.
  Work& work_;
  std::vector<Fault> faults_;
};

}  // namespace

bool Scope::covers(const Fault& fault) const {
  if (fault.nodes.empty()) return true;
  if (without && contains(fault.nodes, *without)) return false;
  return std::ranges::any_of(changed, [&](unsigned node) { return contains(fault.nodes, node); });
}

Random random_for(const Block& block, std::uint64_t seed) {
  seed = hash64({reinterpret_cast<const std::uint8_t*>(block.states.data()), block.states.size()}, seed);
  std::vector<Element> elements(block.rows.columns());
  for (std::size_t row = 0; row < block.rows.size(); ++row) {
    if (block.states[row] != PacketState::changed) continue;
    block.rows.read(row, elements);
    seed = hash64({reinterpret_cast<const std::uint8_t*>(elements.data()), std::span(elements).size_bytes()},
                  seed);
  }
  return Random(seed);
}

std::vector<Fault> find_faults(const Block& block, const Scope& scope, std::size_t limit) {
  Work work = 0;
  return Checker(block, scope, limit, first_numbers(block.nodes()), work).run();
}

std::vector<Fault> find_faults(const Block& block, const Scope& scope, std::size_t limit, Random& random,
                               Work& work) {
  std::vector<unsigned> order = first_numbers(block.nodes());
  random.shuffle(order);
  return Checker(block, scope, limit, std::move(order), work).run();
}

SurveyResult survey_faults(const Block& block, Survey survey, std::size_t limit) {
  Work work = 0;
  const Scope scope{block.nodes_with(PacketState::changed), {}};
  return Checker(block, scope, limit, first_numbers(block.nodes()), work).run(survey);
}

Block with_nodes_back(const Block& block) {
  Block likely = block;
  const auto bring_back = [&](const std::vector<unsigned>& nodes) {
    Block tried = likely;
    for (const unsigned node : nodes) {
      std::fill_n(&tried.states[node * block.packets], block.packets, PacketState::original);
    }
    if (!find_faults(tried, {nodes, {}}, 1).empty()) return false;
    likely = std::move(tried);
    return true;
  };
  const std::vector<unsigned>& unknown = block.absences.unknown;
  if (unknown.empty() || bring_back(unknown) || unknown.size() == 1) return likely;
  for (const unsigned node : unknown) bring_back({node});
  return likely;
}

unsigned shortfall(const Block& block, const Fault& fault) {
  std::vector<unsigned> present = fault.rows;
  const auto lost =
      static_cast<unsigned>(std::erase_if(present, [&](unsigned row) { return !block.present(row); }));
  return fault.least_rank - std::min(fault.least_rank, rank_of(block.rows.select(present)) + lost);
}

bool passes(const Block& block, const Recipe& recipe) {
  return find_faults(with_nodes_back(block).after(recipe), {block.nodes_with(PacketState::wanted), {}}, 1)
      .empty();
}

Work work_of_check(Field field, unsigned packets, std::uint64_t sets) {
  return sets * packets * Rows(field, 0, 0).work_of(packets, packets);
}

}  // namespace regrow
