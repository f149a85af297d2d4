#include "code/node_sets.hpp"

#include <algorithm>
#include <vector>

#include "kernel/reference.hpp"

namespace regrow::test {
namespace {

// The lost nodes can be solved for exactly if their columns in the check matrix [parity | identity] are
// independent. Each level of the walk holds the later nodes' columns modulo those already lost.
class NodeSetWalk {
 public:
  explicit NodeSetWalk(const Code& code)
      : n_(code.n()),
        lost_(code.n() - code.k()),
        packets_(code.packets()),
        height_(lost_ * packets_),
        order_(code.field().max()),
        logs_(order_ + 1),
        levels_(lost_ + 1, std::vector<Element>(n_ * packets_ * height_)) {
    for (Element power = 1; powers_.size() < 2 * order_;) {
      logs_[power] = static_cast<std::uint16_t>(powers_.size() % order_);
      powers_.push_back(static_cast<std::uint16_t>(power));
      power = reference_multiply(code.field().width(), power, 2);
    }
    for (unsigned check = 0; check < height_; ++check) {
      const auto row = code.coefficients(code.k() + check / code.packets(), check % code.packets());
      for (std::size_t packet = 0; packet < row.size(); ++packet) column(0, packet)[check] = row[packet];
      column(0, row.size() + check)[check] = 1;
    }
  }

  void walk(unsigned level, unsigned first, bool independent) {
    if (level == lost_) {
      ++sets.checked;
      sets.undecodable += independent ? 0 : 1;
      return;
    }
    for (unsigned node = first; node + lost_ - level <= n_; ++node) {
      walk(level + 1, node + 1, independent && take_out(level, node));
    }
  }

  NodeSets sets;

 private:
  Element* column(unsigned level, std::size_t packet) { return levels_[level].data() + packet * height_; }

  bool take_out(unsigned level, unsigned node) {
    const std::size_t first = node * packets_;
    const std::size_t end = level + 1 == lost_ ? first + packets_ : n_ * packets_;
    std::copy(column(level, first), column(level, end), column(level + 1, first));
    std::size_t height = height_ - level * packets_;
    for (std::size_t packet = first; packet < first + packets_; ++packet, --height) {
      const Element* pivot = column(level + 1, packet);
      const std::size_t row = std::find_if(pivot, pivot + height, [](Element x) { return x != 0; }) - pivot;
      if (row == height) return false;
      for (std::size_t later = packet + 1; later < end; ++later) {
        Element* other = column(level + 1, later);
        if (other[row] != 0) {
          const std::size_t factor = (logs_[other[row]] + order_ - logs_[pivot[row]]) % order_;
          for (std::size_t i = row; i < height; ++i) {
            if (pivot[i] != 0) other[i] ^= powers_[factor + logs_[pivot[i]]];
          }
        }
        other[row] = other[height - 1];
      }
    }
    return true;
  }

  unsigned n_;
  unsigned lost_;
  std::size_t packets_;
  std::size_t height_;
  std::size_t order_;
  std::vector<std::uint16_t> logs_;
  std::vector<std::uint16_t> powers_;
  std::vector<std::vector<Element>> levels_;
};

}  // namespace

NodeSets check_node_sets(const Code& code) {
  NodeSetWalk walk(code);
  walk.walk(0, 0, true);
  return walk.sets;
}

}  // namespace regrow::test
