#include "repair/search.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "repair/checker.hpp"
#include "repair/draw.hpp"
#include "repair/exact.hpp"
#include "repair/traffic.hpp"

namespace regrow {
namespace {

constexpr std::size_t tracked_faults = 64;
constexpr unsigned sender_redraws = 4;
constexpr unsigned receiver_redraws = 4;
// A fault that chance causes outlives this many fresh draws once in 2^24 times, even in GF(2^8).
constexpr unsigned fresh_draws = 3;
// The worst searchable case accepts a step once in e^4 = 55 times.
constexpr unsigned most_rejected_steps = 400;
constexpr unsigned most_restarts = 4;
constexpr unsigned other_cheapest_shares = 48;

struct Outcome {
  std::optional<Recipe> recipe;
  std::optional<Fault> obstacle;  // No coefficients mend it: the senders must change.
};

// Looks for coefficients with given senders. Each step redraws one row so as to mend one fault, checks only
// the sets of nodes that the row affects, and is kept if it leaves fewer faults.
class LocalSearch {
 public:
  LocalSearch(const Block& block, std::vector<Sender> senders, Random& random)
      : block_(block),
        senders_(std::move(senders)),
        random_(random),
        everything_{block.nodes_with(Packet::wanted), {}} {}

  Outcome run() {
    start_from(draw_recipe(block_, senders_, random_));
    for (unsigned restarts = 0; restarts < most_restarts;) {
      if (faults_.empty() && checked_in_full_) return {std::move(recipe_), {}};
      if (faults_.empty()) {
        start_from(std::move(recipe_));
        continue;
      }
      Fault fault = faults_[random_.below(faults_.size())];
      if (rejected_ < most_rejected_steps && step(fault)) continue;
      auto fresh = fresh_draw_without(fault);
      if (!fresh) return {{}, std::move(fault)};
      start_from(std::move(*fresh));
      ++restarts;
    }
    return {};
  }

  std::optional<Recipe> fresh_draw_without(const Fault& fault, unsigned allowed_shortfall = 0) {
    for (unsigned draw = 0; draw < fresh_draws; ++draw) {
      Recipe fresh = draw_recipe(block_, senders_, random_);
      if (shortfall(block_.after(fresh), fault) <= allowed_shortfall) return fresh;
    }
    return std::nullopt;
  }

 private:
  std::vector<Fault> faults_of(const Block& repaired, const Scope& scope, std::size_t limit) const {
    auto faults = find_faults(repaired, scope, limit);
    // A sample may meet a fault among the survivors that earlier samples missed. No new packet mends that.
    if (!block_.design->verifiable(block_.field().width())) {
      std::erase_if(faults, [&](const Fault& fault) { return shortfall(block_, fault) > 0; });
    }
    return faults;
  }

  void start_from(Recipe recipe) {
    recipe_ = std::move(recipe);
    faults_ = faults_of(block_.after(recipe_), everything_, tracked_faults);
    checked_in_full_ = true;
    rejected_ = 0;
  }

  // False if no single row mends the fault.
  bool step(const Fault& fault) {
    std::vector<std::size_t> senders;
    for (std::size_t i = 0; i < senders_.size(); ++i) {
      const Scope scope{everything_.changed, senders_[i].node};
      if (senders_[i].mixes() && scope.covers(fault)) senders.push_back(i);
    }
    for (unsigned tries = 0; tries < sender_redraws && !senders.empty(); ++tries) {
      Recipe changed = recipe_;
      Recipe::Send& send = changed.sends[senders[random_.below(senders.size())]];
      redraw_row(send.mix, random_);
      const Scope scope{everything_.changed, send.node};
      if (weigh(std::move(changed), scope, fault)) return true;
    }

    std::vector<std::size_t> receivers;
    for (std::size_t i = 0; i < recipe_.rebuilds.size(); ++i) {
      if (Scope{{recipe_.rebuilds[i].node}, {}}.covers(fault)) receivers.push_back(i);
    }
    for (unsigned tries = 0; tries < receiver_redraws; ++tries) {
      Recipe changed = recipe_;
      Recipe::Rebuild& rebuild = changed.rebuilds[receivers[random_.below(receivers.size())]];
      redraw_row(rebuild.mix, random_);
      ignore_own_broadcasts(changed);
      const Scope scope{{rebuild.node}, {}};
      if (weigh(std::move(changed), scope, fault)) return true;
    }
    return false;
  }

  // Keeps or rejects a change that affects only the scope. False if it does not even mend the fault.
  bool weigh(Recipe changed, const Scope& scope, const Fault& fault) {
    const Block repaired = block_.after(changed);
    if (shortfall(repaired, fault) > 0) return false;
    const auto affected = [&](const Fault& known) { return scope.covers(known); };
    const auto before = static_cast<std::size_t>(std::ranges::count_if(faults_, affected));
    const auto after = faults_of(repaired, scope, before);
    if (after.size() >= before) {
      ++rejected_;
      return true;
    }
    std::erase_if(faults_, affected);
    faults_.insert(faults_.end(), after.begin(), after.end());
    recipe_ = std::move(changed);
    checked_in_full_ = false;
    rejected_ = 0;
    return true;
  }

  const Block& block_;
  std::vector<Sender> senders_;
  Random& random_;
  Scope everything_;
  Recipe recipe_;
  std::vector<Fault> faults_;
  bool checked_in_full_ = false;
  unsigned rejected_ = 0;
};

LocalSearch search_with(const Block& block, const Shares& shares, Random& random) {
  std::vector<Sender> senders;
  for (unsigned node = 0; node < shares.size(); ++node) {
    if (shares[node] > 0) senders.push_back({node, block.survivors(node), shares[node]});
  }
  return {block, std::move(senders), random};
}

// Adds a packet that the obstacle lacks, from the least burdened node that has something new for it.
bool grow_past(const Fault& obstacle, const Block& block, const Loss& loss, Shares& shares, Random& random) {
  std::vector<unsigned> order = first_numbers(shares.size());
  std::ranges::stable_sort(order, {}, [&](unsigned node) { return shares[node] + loss.wanted[node]; });
  unsigned lacking = 1;
  while (!search_with(block, shares, random).fresh_draw_without(obstacle, lacking)) ++lacking;
  for (const unsigned node : order) {
    if (shares[node] == loss.most_sent(node)) continue;
    ++shares[node];
    if (search_with(block, shares, random).fresh_draw_without(obstacle, lacking - 1)) return true;
    --shares[node];
  }
  return false;
}

}  // namespace

std::optional<Recipe> search_cheapest(const Block& block, unsigned most_packets, Random& random) {
  const Loss loss(block);
  auto shares = cheapest_shares(loss);
  if (!shares || total(*shares) > most_packets) return std::nullopt;
  Outcome outcome = search_with(block, *shares, random).run();

  // Counts do not see every dependence among the survivors, so other shares may succeed at the same cost.
  std::vector<Fault> obstacles;
  for (unsigned tries = 0;
       outcome.obstacle && block.design->minimum_storage() && tries < other_cheapest_shares; ++tries) {
    const Shares other = random_cheapest_shares(loss, random).value_or(*shares);
    LocalSearch search = search_with(block, other, random);
    const auto overcomes = [&](const Fault& fault) { return search.fresh_draw_without(fault).has_value(); };
    if (!overcomes(*outcome.obstacle) || !std::ranges::all_of(obstacles, overcomes)) continue;
    obstacles.push_back(std::move(*outcome.obstacle));
    shares = other;
    outcome = search.run();
  }

  while (outcome.obstacle && total(*shares) < most_packets) {
    if (!grow_past(*outcome.obstacle, block, loss, *shares, random)) break;
    outcome = search_with(block, *shares, random).run();
  }
  return std::move(outcome.recipe);
}

Recipe search_from_basis(const Block& block, Random& random) {
  const std::vector<Slots> spanning = spanning_slots(block);
  std::vector<Sender> senders;
  for (unsigned node = 0; node < block.nodes(); ++node) {
    const auto count = static_cast<unsigned>(spanning[node].size());
    if (count > 0) senders.push_back({node, spanning[node], count});
  }
  for (unsigned tries = 0; tries < 64; ++tries) {
    if (auto recipe = LocalSearch(block, senders, random).run().recipe) return std::move(*recipe);
  }
  refuse("the search found no repair that keeps every rank in GF(2^", block.field().width(),
         "); try another seed, or decode and encode again in a larger field");
}

}  // namespace regrow
