#pragma once

#include <algorithm>
#include <bit>
#include <regrow/code.hpp>
#include <vector>

namespace regrow::test {

/// The least traffic at minimum storage. It tries every vector of shares against every set of k nodes.
class BruteForce {
 public:
  /// `lost` has a count for each node. The nodes in `away` send nothing.
  BruteForce(const Code& code, std::vector<unsigned> lost, const std::vector<unsigned>& away = {})
      : lost_(std::move(lost)), best_(code.source_packets()) {
    for (const unsigned count : lost_) most_.push_back(code.packets() - count);
    for (const unsigned node : away) most_[node] = 0;
    for (unsigned set = 0; set < 1U << code.n(); ++set) {
      if (static_cast<unsigned>(std::popcount(set)) == code.k()) sets_.push_back(set);
    }
    extend(0);
  }
  unsigned least_traffic() const { return best_; }

 private:
  void extend(unsigned sent) {
    if (shares_.size() == lost_.size()) {
      if (crosses_every_cut()) best_ = sent;
      return;
    }
    for (unsigned share = 0; share <= most_[shares_.size()] && sent + share < best_; ++share) {
      shares_.push_back(share);
      extend(sent + share);
      shares_.pop_back();
    }
  }

  bool crosses_every_cut() {
    for (unsigned& set : sets_) {
      unsigned needed = 0;
      unsigned heard = 0;
      for (std::size_t node = 0; node < lost_.size(); ++node) {
        const bool inside = (set >> node & 1) != 0;
        (inside ? needed : heard) += inside ? lost_[node] : shares_[node];
      }
      if (heard >= needed) continue;
      std::swap(set, sets_.front());  // It will most likely stop the next shares too.
      return false;
    }
    return true;
  }

  std::vector<unsigned> lost_;
  std::vector<unsigned> most_;
  std::vector<unsigned> sets_;
  std::vector<unsigned> shares_;
  unsigned best_;
};

}  // namespace regrow::test
