// A searched repair is verified before it is used. This counts what that takes, and says when it is too much.
#include <algorithm>

#include "base/fail.hpp"
#include "code/design.hpp"

namespace regrow {
namespace {

constexpr std::uint64_t countless = 1 << 30;
constexpr std::uint64_t max_sets_of_one_node = 1 << 18;
constexpr std::uint64_t max_sets_of_all_nodes = 1 << 22;
constexpr std::uint64_t max_loss_check_elements = 1 << 24;

std::uint64_t node_sets_to_check(const Design& design, unsigned repaired_nodes) {
  std::uint64_t sets = 0;
  for (unsigned size = design.minimum_storage() ? design.k : 1; size <= design.k; ++size) {
    // The sets are counted by the first repaired node that they hold.
    for (unsigned first = 1; first <= repaired_nodes && sets < countless; ++first) {
      sets += ways_to_choose(design.n - first, size - 1);
    }
  }
  return sets;
}

std::uint64_t losses_to_check(const Design& design) {
  if (!design.checks_design_losses()) return 0;
  std::uint64_t losses = ways_to_choose(design.n, design.r);
  for (unsigned node = 0; node < design.r; ++node) {
    losses = std::min(losses * ways_to_choose(design.packets, design.lose), countless);
  }
  return losses;
}

// The check of design losses keeps a copy of the dual code for each lost packet.
bool loss_check_fits(const Design& design) {
  const std::uint64_t rows = std::uint64_t{design.n} * design.packets;
  return !design.checks_design_losses() || rows * rows <= max_loss_check_elements / (design.r * design.lose);
}

std::string what_is_too_much(const Design& design, unsigned damaged_nodes) {
  const std::uint64_t losses = losses_to_check(design);
  const bool many_losses = losses > node_sets_to_check(design, damaged_nodes);
  if (!many_losses && loss_check_fits(design)) return "a search would have too many sets of nodes to verify";
  return concat("the design loss leaves fewer than k nodes whole, so a search must verify that the data ",
                "survives each of the ", losses == countless ? "more than " : "", losses, " ways in which ",
                counted(design.r, "node"), " can lose ", design.lose, " of ", design.packets,
                " packets, and those losses are too ", loss_check_fits(design) ? "many" : "large",
                " to check");
}

}  // namespace

std::uint64_t ways_to_choose(unsigned items, unsigned taken) {
  if (taken > items) return 0;
  std::uint64_t ways = 1;
  for (unsigned i = 0; i < std::min(taken, items - taken); ++i) {
    ways = ways * (items - i) / (i + 1);
    if (ways >= countless) return countless;
  }
  return ways;
}

bool few_enough_node_sets(unsigned n, unsigned k) {
  return ways_to_choose(n - 1, k - 1) <= max_sets_of_one_node &&
         ways_to_choose(n, k) <= max_sets_of_all_nodes;
}

std::uint64_t Design::sets_to_check(unsigned repaired_nodes) const {
  return std::min(node_sets_to_check(*this, repaired_nodes) + losses_to_check(*this), countless);
}

bool Design::few_enough_sets() const {
  return sets_to_check(1) <= max_sets_of_one_node && sets_to_check(n) <= max_sets_of_all_nodes;
}

bool Design::verifiable(unsigned width) const {
  return loss_check_fits(*this) && searchable(sets_to_check(1), width) && few_enough_sets();
}

std::string Design::why_not_searched(unsigned damaged_nodes) const {
  const unsigned width = options.field.value_or(0);
  if (verifiable(width) ? searchable(sets_to_check(damaged_nodes), width) : options.sampled) return "";
  return what_is_too_much(*this, damaged_nodes) +
         (verifiable(32)
              ? concat(" in GF(2^", width, "); a code in a larger field could be searched")
              : "; a code made with the option `sampled`, in its default field, could be searched");
}

std::string Design::caveat() const {
  const std::string cause = options.layout == Layout::layered ? "" : why_not_searched(r);
  std::string repairs =
      cause.empty() ? cause : "this code cannot be searched, so its repairs will be conventional: " + cause;
  if (options.generator != Generator::backblaze || n <= 256) return repairs;
  return concat(klauspost_differs, repairs.empty() ? "" : "; also, ", repairs);
}

}  // namespace regrow
