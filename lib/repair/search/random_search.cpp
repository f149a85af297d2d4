#include "repair/search/random_search.hpp"

#include <algorithm>

#include "repair/exact/exact.hpp"
#include "repair/model/signature.hpp"
#include "repair/search/local_search.hpp"
#include "repair/search/shares.hpp"

namespace regrow {
namespace {

constexpr unsigned other_cheapest_shares = 48;
constexpr unsigned searches_of_a_node = 4;
// The blocks of a segment share this in proportion to what each has lost.
constexpr Work least_work_for_reads = 50'000'000;

// What a search may spend on reading little: a fixed amount, and about the cost of one full check.
Work work_for_reads(const Block& block) {
  const Design& design = *block.design;
  // A sample of the sets would miss most of the faults that reading little causes.
  if (!design.verifiable(block.field().width())) return 0;
  // Off minimum storage the spans of nodes overlap, and the bound counts on a partial loss to take the
  // overlap first. A packet that was sent as it is, and then survives, would make that later repair dearer.
  if (!design.minimum_storage() && design.lose < design.packets) return 0;

  Work budget = least_work_for_reads * std::ranges::count(block.states, PacketState::wanted) /
                std::max(block.wanted_in_segment, 1U);
  if (design.minimum_storage()) {
    const auto receivers = static_cast<unsigned>(block.nodes_with(PacketState::wanted).size());
    budget += work_of_check(block.field(), block.packets, design.sets_to_check(receivers));
  }
  return budget;
}

// The searches for one block, which differ in their shares.
class Searches {
 public:
  Searches(const Block& block, std::uint64_t seed, Work& allowance)
      : block_(block),
        checked_(with_nodes_back(block)),
        random_(random_for(block, seed)),
        allowance_(allowance),
        effort_{.for_reads = work_for_reads(block), .limit = allowance} {}

  Random& random() { return random_; }

  SearchOutcome run(const Shares& shares) {
    std::vector<Sender> senders = senders_of(shares);
    if (is_fresh_loss_of_one_node(senders)) {
      take_closed_form(senders);
      return run_as_given(checked_, senders);
    }
    for (Sender& sender : senders) {
      if (!effort_.saves_reads()) break;
      random_.shuffle(sender.reads);
      sender.reads.resize(sender.count);
    }
    return run_within(checked_, senders, effort_);
  }

  // While one node's packets are sought, the other wanted ones count as lost, which asks no more of them
  // than that a basis can supply them later. So each search meets only the sets that hold one node.
  std::optional<Recipe> run_node_by_node(const std::vector<Sender>& basis) {
    Block state = checked_;
    std::ranges::replace(state.states, PacketState::wanted, PacketState::absent);
    Recipe whole;
    for (const unsigned node : block_.nodes_with(PacketState::wanted)) {
      for (const unsigned slot : block_.slots_in(PacketState::wanted, node)) {
        state.states[node * block_.packets + slot] = PacketState::wanted;
      }
      // A basis supplies whatever a set lacks, so only a run of bad draws can make one seem an obstacle.
      std::optional<Recipe> part;
      for (unsigned tries = 0; !part && tries < searches_of_a_node; ++tries)
        part = run_as_given(state, basis).recipe;
      if (!part) return std::nullopt;
      state = state.after(*part);
      whole.sends = std::move(part->sends);
      whole.rebuilds.push_back(std::move(part->rebuilds.front()));
    }
    return whole;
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
  SearchOutcome run_as_given(const Block& block, const std::vector<Sender>& senders) {
    Effort effort{.limit = allowance_, .keeps_reads = true};
    return run_within(block, senders, effort);
  }

  SearchOutcome run_within(const Block& block, const std::vector<Sender>& senders, Effort& effort) {
    const Work before = effort.spent;
    SearchOutcome outcome = search_locally(block, senders, effort, random_);
    allowance_ -= std::min(allowance_, effort.spent - before);
    if (outcome.recipe && !block.design->verifiable(block.field().width())) {
      sign_new_packets(block, *outcome.recipe);
    }
    return outcome;
  }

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
  Random random_;
  Work& allowance_;
  Effort effort_;
};

}  // namespace

std::optional<Recipe> search_cheapest(const Block& block, unsigned most_packets, std::uint64_t seed,
                                      Work& allowance) {
  const Loss loss(block);
  auto shares = cheapest_shares(loss);
  if (!shares || total(*shares) > most_packets) return std::nullopt;
  Searches searches(block, seed, allowance);
  SearchOutcome outcome = searches.run(*shares);

  // Counts do not see every dependence among the survivors, so other shares may succeed at the same cost.
  std::vector<Fault> obstacles;
  for (unsigned tries = 0;
       outcome.obstacle && block.design->minimum_storage() && tries < other_cheapest_shares; ++tries) {
    const Shares other = random_cheapest_shares(loss, searches.random()).value_or(*shares);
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

std::optional<Recipe> search_from_basis(const Block& block, std::uint64_t seed, Work& allowance) {
  const std::vector<Slots> spanning = spanning_slots(block);
  std::vector<Sender> senders;
  for (unsigned node = 0; node < block.nodes(); ++node) {
    const auto count = static_cast<unsigned>(spanning[node].size());
    if (count > 0) senders.push_back({node, spanning[node], count});
  }
  return Searches(block, seed, allowance).run_node_by_node(senders);
}

}  // namespace regrow
