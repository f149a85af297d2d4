#include <algorithm>
#include <cmath>
#include <regrow/read_plan.hpp>

#include "base/arguments.hpp"
#include "repair/model/inventory.hpp"

namespace regrow {
namespace {

[[noreturn]] void refuse_to_read(const Code& code, const std::vector<unsigned>& undetermined) {
  const Place first = place_of(code, undetermined.at(0));
  const std::size_t others = undetermined.size() - 1;
  fail(ErrorKind::unrecoverable, "the surviving packets do not determine slot ", first.slot, " of node ",
       first.node, others == 0 ? "" : concat(", nor ", counted(others, "other wanted packet")));
}

void check_costs(const Code& code, const std::vector<double>& costs) {
  require_count("costs", code.n(), costs.size());
  for (std::size_t node = 0; node < costs.size(); ++node) {
    if (std::isfinite(costs[node]) && costs[node] >= 0) continue;
    refuse("the cost of node ", node, " is negative or not finite; to keep clear of a node, mark it lost");
  }
}

}  // namespace

ReadPlan::ReadPlan(std::vector<Place> reads, Transform transform)
    : reads_(std::move(reads)), transform_(std::move(transform)) {
  for (const Place& place : reads_) {
    const bool continues = !runs_.empty() && runs_.back().node == place.node &&
                           runs_.back().first_slot + runs_.back().slots == place.slot;
    if (!continues) runs_.push_back({place.node, place.slot, 0});
    ++runs_.back().slots;
  }
}

ReadPlan plan_read(const Inventory& inventory, std::span<const Place> wanted) {
  return plan_read(inventory, wanted, {});
}

ReadPlan plan_read(const Inventory& inventory, std::span<const Place> wanted, const ReadOptions& options) {
  const Code& code = inventory.code();
  std::vector<unsigned> numbers;
  numbers.reserve(wanted.size());
  for (const Place& place : wanted) {
    require_index("node", place.node, code.n());
    require_index("slot", place.slot, code.packets());
    numbers.push_back(place.node * code.packets() + place.slot);
  }
  std::vector<Held> held = held_packets(inventory);
  if (!options.costs.empty()) {
    check_costs(code, options.costs);
    std::ranges::stable_sort(held, {},
                             [&](const Held& each) { return options.costs[each.packet / code.packets()]; });
  }
  const std::optional<Solution> solution =
      solve_packets(code, {.held = held, .wanted = numbers, .costs = options.costs});
  if (!solution) refuse_to_read(code, undetermined_packets(code, held, numbers));

  const RisingReads rising = rising_reads(*solution, held);
  std::vector<Place> reads;
  reads.reserve(rising.packets.size());
  for (const unsigned packet : rising.packets) reads.push_back(place_of(code, packet));
  return {std::move(reads), solution->transform(rising.places.size(), rising.places)};
}

}  // namespace regrow
