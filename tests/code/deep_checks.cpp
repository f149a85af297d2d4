#include "code/deep_checks.hpp"

#include <algorithm>
#include <map>

#include "code/encoded.hpp"

namespace regrow::test {
namespace {

// A packet's factor in each check that it is part of. Check t of layer a is number a * m + t.
using Terms = std::map<unsigned, Element>;

// By node and slot.
std::vector<std::vector<Terms>> terms_of(const Code& code) {
  const unsigned m = code.n() - code.k();
  const unsigned base = code.options().helpers.value_or(code.n() - 1) - code.k() + 1;
  const unsigned width = code.field().width();
  std::vector<unsigned> weights{1};
  while (weights.size() <= code.depth()) weights.push_back(weights.back() * base);
  std::vector<Element> powers{1};
  while (powers.size() < std::size_t{code.n()} * base) {
    powers.push_back(reference_multiply(width, powers.back(), code.options().layer_constant.value()));
  }

  const unsigned groups = std::min(code.n(), base * code.depth());
  std::vector<std::vector<Terms>> terms;
  for (unsigned group = 0; group < groups; ++group) {
    const unsigned weight = weights[group % code.depth()];
    for (unsigned member = 0; member < (code.n() + group) / groups; ++member) {
      const std::size_t node = terms.size();
      terms.emplace_back(weights.back());
      for (unsigned slot = 0; slot < weights.back(); ++slot) {
        const unsigned digit = slot / weight % base;
        const unsigned other_layer = slot - digit * weight + group / code.depth() * weight;
        Element factor = 1;
        for (unsigned t = 0; t < m; ++t) {
          terms[node][slot][slot * m + t] = terms[node][slot][other_layer * m + t] = factor;
          factor = reference_multiply(width, factor, powers[node * base + digit]);
        }
      }
    }
  }
  return terms;
}

// Textbook elimination on sparse vectors. Sets that begin with the same nodes share the work on those.
class DeepSetWalk {
 public:
  explicit DeepSetWalk(const Code& code)
      : terms_(terms_of(code)),
        lost_(code.n() - code.k()),
        order_(code.field().max()),
        logs_(order_ + 1),
        led_by_(lost_ * terms_.front().size()),
        work_(led_by_.size()) {
    for (Element power = 1; powers_.size() < 2 * order_;) {
      logs_[power] = static_cast<unsigned>(powers_.size() % order_);
      powers_.push_back(power);
      power = reference_multiply(code.field().width(), power, 2);
    }
  }

  void walk(unsigned level, unsigned first, bool independent) {
    if (level == lost_) {
      ++sets.checked;
      sets.undecodable += independent ? 0 : 1;
      return;
    }
    for (unsigned node = first; node + lost_ - level <= terms_.size(); ++node) {
      const std::size_t before = leads_.size();
      walk(level + 1, node + 1, independent && add_node(node));
      shrink_to(before);
    }
  }

  void try_random_set(Random& random) {
    std::vector<unsigned> nodes = shuffled(static_cast<unsigned>(terms_.size()), random);
    nodes.resize(lost_);
    ++sets.checked;
    sets.undecodable += std::ranges::all_of(nodes, [&](unsigned node) { return add_node(node); }) ? 0 : 1;
    shrink_to(0);
  }

  NodeSets sets;

 private:
  struct Entry {
    unsigned check;
    unsigned log;
  };

  bool add_node(unsigned node) {
    return std::ranges::all_of(terms_[node], [&](const Terms& packet) { return raises_rank(packet); });
  }

  void shrink_to(std::size_t rank) {
    for (; leads_.size() > rank; leads_.pop_back()) led_by_[leads_.back()].clear();
  }

  bool raises_rank(const Terms& packet) {
    for (const auto& [check, factor] : packet) work_[check] = factor;
    for (unsigned lead = packet.begin()->first; lead < work_.size(); ++lead) {
      if (work_[lead] == 0) continue;
      const unsigned scale = logs_[work_[lead]];
      for (const Entry& entry : led_by_[lead]) work_[entry.check] ^= powers_[entry.log + scale];
      if (work_[lead] == 0) continue;

      for (unsigned check = lead; check < work_.size(); ++check) {
        if (work_[check] != 0)
          led_by_[lead].push_back({check, (logs_[work_[check]] + order_ - scale) % order_});
        work_[check] = 0;
      }
      leads_.push_back(lead);
      return true;
    }
    return false;
  }

  std::vector<std::vector<Terms>> terms_;
  unsigned lost_;
  unsigned order_;
  std::vector<unsigned> logs_;
  std::vector<Element> powers_;
  std::vector<std::vector<Entry>> led_by_;  // Each begins with a one, in the check that is its index.
  std::vector<unsigned> leads_;
  std::vector<Element> work_;
};

}  // namespace

bool satisfies_deep_checks(const Code& code, const Packets& packets, unsigned block) {
  const std::vector<std::vector<Terms>> terms = terms_of(code);
  const std::size_t slots = terms.front().size();
  const Packets zeros(slots * (code.n() - code.k()), Bytes(packets.front().size()));
  Packets sums = zeros;
  for (std::size_t node = 0; node < code.n(); ++node) {
    for (std::size_t slot = 0; slot < slots; ++slot) {
      const Bytes& packet = packets[node * code.packets() + block * slots + slot];
      for (const auto& [check, factor] : terms[node][slot]) {
        reference_add(code.field().width(), factor, packet, sums[check].data());
      }
    }
  }
  return sums == zeros;
}

NodeSets check_deep_node_sets(const Code& code) {
  DeepSetWalk walk(code);
  walk.walk(0, 0, true);
  return walk.sets;
}

NodeSets sample_deep_node_sets(const Code& code, unsigned sets, Random& random) {
  DeepSetWalk walk(code);
  while (walk.sets.checked < sets) walk.try_random_set(random);
  return walk.sets;
}

}  // namespace regrow::test
