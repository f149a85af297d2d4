#include "code/block_recovery.hpp"

#include <algorithm>
#include <numeric>

#include "code/design.hpp"
#include "reed_solomon/stripe.hpp"

namespace regrow {
namespace {

std::optional<BlockAnswer> recover(const Code& code, const LayerQuestion& question) {
  if (question.wanted.empty()) return BlockAnswer{};
  if (code.layout() == Layout::layered) {
    const Layers& layers = CodeInternals::layers(code);
    const auto route = route_through(layers, question);
    if (route) return BlockAnswer{question.wanted, recovery_along(*route, layers, question)};
  }
  if (code.layout() != Layout::interleaved || question.held.size() < code.k()) return std::nullopt;
  std::vector<unsigned> reads(question.held.begin(), question.held.begin() + code.k());
  std::ranges::sort(reads);
  const auto prepare = [code, reads, wanted = question.wanted](const std::vector<unsigned>& outputs) {
    return CodeInternals::stripe(code).recovery(reads, items_at(wanted, outputs));
  };
  return BlockAnswer{question.wanted, {reads, std::make_shared<const Operation>(Operation{prepare})}};
}

// Asks the question again with dear nodes left out, and keeps the cheapest answer. The last try leaves only
// the k cheapest whole nodes. For a stripe that and the first are all there is to try, as fewer than k of its
// packets determine no other.
class CheapestAnswer {
 public:
  CheapestAnswer(const Code& code, const LayerQuestion& question)
      : code_(code), question_(question), slots_(design_of(code).block_slots) {}

  std::optional<BlockAnswer> find() {
    consider(question_);
    if (!best_) return std::nullopt;
    std::vector<unsigned> counts(code_.n());
    for (const unsigned packet : question_.held) ++counts[packet / slots_];
    std::vector<unsigned> nodes(code_.n());
    std::iota(nodes.begin(), nodes.end(), 0U);
    std::erase_if(nodes, [&](unsigned node) { return counts[node] == 0; });
    std::ranges::stable_sort(nodes, {}, [&](unsigned node) { return question_.costs[node]; });

    for (std::size_t kept = nodes.size(); code_.layout() == Layout::layered && kept-- > code_.k();) {
      if (question_.costs[nodes[kept]] > question_.costs[nodes[kept - 1]])
        consider(among(std::span(nodes).first(kept)));
    }
    std::erase_if(nodes, [&](unsigned node) { return counts[node] < slots_; });
    if (nodes.size() >= code_.k()) consider(among(std::span(nodes).first(code_.k())));
    return std::move(best_);
  }

 private:
  LayerQuestion among(std::span<const unsigned> nodes) const {
    std::vector<bool> is_kept(code_.n());
    for (const unsigned node : nodes) is_kept[node] = true;
    LayerQuestion smaller{.held = {}, .wanted = question_.wanted, .costs = question_.costs};
    for (std::size_t i = 0; i < question_.held.size(); ++i) {
      const unsigned packet = question_.held[i];
      if (is_kept[packet / slots_]) {
        smaller.held.push_back(packet);
        smaller.free += i < question_.free ? 1 : 0;
      } else if (i < question_.free) {
        smaller.wanted.push_back(packet);
      }
    }
    return smaller;
  }

  void consider(const LayerQuestion& question) {
    std::optional<BlockAnswer> answer = recover(code_, question);
    if (!answer) return;
    std::vector<unsigned> reads = answer->recovery.reads;
    reads.insert(reads.end(), question.held.begin(),
                 question.held.begin() + static_cast<std::ptrdiff_t>(question.free));
    std::ranges::sort(reads);
    reads.erase(std::unique(reads.begin(), reads.end()), reads.end());
    std::pair price(0.0, reads.size());
    for (const unsigned packet : reads) price.first += question.costs[packet / slots_];
    if (best_ && price >= price_) return;
    best_ = std::move(answer);
    price_ = price;
  }

  const Code& code_;
  const LayerQuestion& question_;
  unsigned slots_;
  std::optional<BlockAnswer> best_;
  std::pair<double, std::size_t> price_;  // The cost of its reads, and how many they are.
};

}  // namespace

std::optional<BlockAnswer> answer_block(const Code& code, const LayerQuestion& question) {
  const bool nothing_asked = question.wanted.empty() && question.free == 0;
  return question.costs.empty() || nothing_asked ? recover(code, question)
                                                 : CheapestAnswer(code, question).find();
}

}  // namespace regrow
