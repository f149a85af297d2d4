#include "repair/search.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "repair/exact.hpp"
#include "repair/local_search.hpp"
#include "repair/traffic.hpp"

namespace regrow {
namespace {

constexpr unsigned other_cheapest_shares = 48;
// Shared by the blocks of a segment, by what each has lost.
constexpr Work least_budget = 50'000'000;

// Where a check takes long, a search may spend about one more on its reads.
Work budget_for(const Block& block) {
  const Design& design = *block.design;
  // A sample of the sets would miss most of the faults that reading little causes.
  if (!design.verifiable(block.field().width())) return 0;
  // Off minimum storage the spans of nodes overlap, and the bound counts on a partial loss to take the
  // overlap first. A packet that was sent as it is, and then survives, would make that later repair dearer.
  if (!design.minimum_storage() && design.lose < design.packets) return 0;

  Work budget = least_budget * std::ranges::count(block.states, PacketState::wanted) /
                std::max(block.wanted_in_segment, 1U);
  if (design.minimum_storage()) {
    const auto receivers = static_cast<unsigned>(block.nodes_with(PacketState::wanted).size());
    budget +=
        design.sets_to_check(receivers) * block.packets * block.rows.work_of(block.packets, block.packets);
  }
  return budget;
}

// The searches for one block, which differ in their shares.
class Searches {
 public:
  Searches(const Block& block, Random& random)
      : block_(block), checked_(with_nodes_back(block)), random_(random), effort_{budget_for(block)} {}

  SearchOutcome run(const Shares& shares) {
    std::vector<Sender> senders = senders_of(shares);
    if (is_fresh_loss_of_one_node(senders)) {
      take_closed_form(senders);
      Effort none{.keeps_reads = true};
      return search_locally(checked_, senders, none, random_);
    }
    for (Sender& sender : senders) {
      if (effort_.exhausted()) break;
      random_.shuffle(sender.reads);
      sender.reads.resize(sender.count);
    }
    return search_locally(checked_, senders, effort_, random_);
  }

  std::optional<Recipe> run_as_given(const std::vector<Sender>& senders) {
    Effort none{.keeps_reads = true};
    return search_locally(checked_, senders, none, random_).recipe;
  }

  unsigned shortfall_with(const Shares& shares, const Fault& fault) {
    return least_shortfall(checked_, senders_of(shares), fault, random_);
  }

  // Adds a packet that the obstacle lacks, from the least burdened node that has something new for it.
  bool grow_past(const Fault& obstacle, const Loss& loss, Shares& shares) {
    std::vector<unsigned> order = first_numbers(shares.size());
    std::ranges::stable_sort(order, {}, [&](unsigned node) { return shares[node] + loss.wanted[node]; });
    const unsigned lacking = std::max(shortfall_with(shares, obstacle), 1U);
    for (const unsigned node : order) {
      if (shares[node] == loss.most_sent(node)) continue;
      ++shares[node];
      if (shortfall_with(shares, obstacle) < lacking) return true;
      --shares[node];
    }
    return false;
  }

 private:
  std::vector<Sender> senders_of(const Shares& shares) const {
    std::vector<Sender> senders;
    for (unsigned node = 0; node < shares.size(); ++node) {
      if (shares[node] > 0) senders.push_back({node, block_.survivors(node), shares[node]});
    }
    return senders;
  }

  bool is_fresh_loss_of_one_node(const std::vector<Sender>& senders) const {
    const std::vector<unsigned> receivers = block_.nodes_with(PacketState::wanted);
    const auto whole = [&](const Sender& sender) { return sender.reads.size() == block_.packets; };
    return block_.design->options.layout == Layout::interleaved &&
           block_.nodes_with(PacketState::changed).empty() && receivers.size() == 1 &&
           block_.survivors(receivers.front()).empty() && std::ranges::all_of(senders, whole);
  }

  // Fresh stripes all obey one code, so the broadcasts serve if their mixes are the rows of an MDS matrix. In
  // systematic form, a stored packet of each stripe is sent as it is, and the other k - 1 senders read all
  // stripes: as much as Reed-Solomon repair reads, and less will not do.
  void take_closed_form(std::vector<Sender>& senders) const {
    std::vector<unsigned> order = first_numbers(senders.size());
    std::ranges::stable_sort(order, {}, [&](unsigned index) { return senders[index].count; });
    unsigned stripe = 0;
    for (const unsigned index : order) {
      Sender& sender = senders[index];
      if (stripe + sender.count > block_.packets) break;
      sender.reads.resize(sender.count);
      for (unsigned& slot : sender.reads) slot = stripe++;
    }
  }

  const Block& block_;
  Block checked_;
  Random& random_;
  Effort effort_;
};

}  // namespace

std::optional<Recipe> search_cheapest(const Block& block, unsigned most_packets, Random& random) {
  const Loss loss(block);
  auto shares = cheapest_shares(loss);
  if (!shares || total(*shares) > most_packets) return std::nullopt;
  Searches searches(block, random);
  SearchOutcome outcome = searches.run(*shares);

  // Counts do not see every dependence among the survivors, so other shares may succeed at the same cost.
  std::vector<Fault> obstacles;
  for (unsigned tries = 0;
       outcome.obstacle && block.design->minimum_storage() && tries < other_cheapest_shares; ++tries) {
    const Shares other = random_cheapest_shares(loss, random).value_or(*shares);
    const auto overcomes = [&](const Fault& fault) { return searches.shortfall_with(other, fault) == 0; };
    if (!overcomes(*outcome.obstacle) || !std::ranges::all_of(obstacles, overcomes)) continue;
    obstacles.push_back(std::move(*outcome.obstacle));
    shares = other;
    outcome = searches.run(other);
  }

  while (outcome.obstacle && total(*shares) < most_packets) {
    if (!searches.grow_past(*outcome.obstacle, loss, *shares)) break;
    outcome = searches.run(*shares);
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
  Searches searches(block, random);
  for (unsigned tries = 0; tries < 64; ++tries) {
    if (auto recipe = searches.run_as_given(senders)) return std::move(*recipe);
  }
  refuse("the search found no repair that keeps every rank in GF(2^", block.field().width(),
         "); try another seed, or decode and encode again in a larger field");
}

}  // namespace regrow
