#include "repair/search/known_cuts.hpp"

#include <algorithm>

namespace regrow {

std::vector<Terms> KnownCuts::terms_of(const Draft& draft) const {
  std::vector<Terms> terms;
  terms.reserve(draft.size());
  for (const Contribution& contribution : draft) terms.emplace_back(block_, contribution);
  return terms;
}

void KnownCuts::learn(std::vector<Fault> faults, const Draft& draft) {
  for (Fault& fault : faults) std::ranges::sort(fault.rows);
  std::erase_if(faults, [&](const Fault& fault) {
    return std::ranges::any_of(cuts_,
                               [&](const KnownCut& known) { return known.cut.fault().rows == fault.rows; });
  });
  if (faults.empty()) return;
  if (!coordinates_) coordinates_.emplace(block_, work_);
  const auto terms = terms_of(draft);
  for (Fault& fault : faults) {
    cuts_.push_back({RankCut(block_, *coordinates_, std::move(fault), work_)});
    cuts_.back().cut.start_from(terms);
  }
}

void KnownCuts::forget_passing(std::size_t first) {
  const auto is_passing = [](const KnownCut& known) { return known.cut.shortfall() == 0; };
  cuts_.erase(std::remove_if(cuts_.begin() + static_cast<std::ptrdiff_t>(first), cuts_.end(), is_passing),
              cuts_.end());
}

void KnownCuts::start_from(const Draft& draft) {
  if (cuts_.empty()) return;
  const auto terms = terms_of(draft);
  for (KnownCut& known : cuts_) known.cut.start_from(terms);
}

void KnownCuts::apply(const Terms& change) {
  for (KnownCut& known : cuts_) known.cut.apply(change);
}

KnownCut* KnownCuts::any_failing(Random& random) {
  std::vector<KnownCut*> failing;
  for (KnownCut& known : cuts_) {
    if (known.cut.shortfall() > 0) failing.push_back(&known);
  }
  return failing.empty() ? nullptr : failing[random.below(failing.size())];
}

std::size_t KnownCuts::failing_outside(unsigned node) const {
  const auto fails = [&](const KnownCut& known) {
    return known.cut.shortfall() > 0 && known.cut.depends_on(node);
  };
  return static_cast<std::size_t>(std::ranges::count_if(cuts_, fails));
}

// Only failing cuts can add to the gain, so they go first. A few passing ones then rule most changes out.
std::optional<ChangeScore> KnownCuts::score(const Terms& change, int least_gain) const {
  ChangeScore result;
  for (const bool failing : {true, false}) {
    for (const KnownCut& known : cuts_) {
      if ((known.cut.shortfall() > 0) != failing || !known.cut.depends_on(change.node)) continue;
      if (!failing && result.gain < least_gain) return std::nullopt;
      const unsigned after = known.cut.shortfall_after(change);
      result.gain += known.weight * (static_cast<int>(known.cut.shortfall()) - static_cast<int>(after));
      result.failing += after > 0 ? 1 : 0;
    }
  }
  return result.gain < least_gain ? std::nullopt : std::optional(result);
}

unsigned KnownCuts::raise_failing_weights() {
  unsigned failing = 0;
  for (KnownCut& known : cuts_) {
    if (known.cut.shortfall() == 0) continue;
    ++known.weight;
    ++failing;
  }
  return failing;
}

}  // namespace regrow
