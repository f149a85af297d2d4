#pragma once

#include <array>
#include <cstdint>
#include <regrow/field.hpp>
#include <span>
#include <vector>

#include "matrix/rows.hpp"

// A block of the layered layout is many small Reed-Solomon codes that overlap, called layers. With
// m = n - k, the packets of a layer satisfy m checks: the sum of v^t * packet is zero for each t < m, where v
// is the packet's point. So any m packets of a layer follow from its others. Every packet lies in one layer
// or two, and each node has layers that hold many of its packets and few of the others', which is what makes
// its repair cheap. docs/layered.md has the construction and its authors.
namespace regrow {

/// Where a node stands in a code of depth 2 or more. A slot's number has one digit for each axis. Nodes that
/// have the same seat are a group.
struct Seat {
  unsigned axis;
  unsigned position;  ///< The value of that digit in the layers from which the node is repaired.
};

/// All of a layered block but its points.
struct LayerShape {
  unsigned n;
  unsigned k;
  /// Of the digits, and how many packets of a lost node each layer of its repair holds. That is helpers - k +
  /// 1, which leaves the layer a check for each node that does not help.
  unsigned base;
  unsigned depth;

  /// Of one layer.
  unsigned checks() const { return n - k; }
  /// What a step in the digit of that axis adds to a slot's number.
  std::uint64_t weight(unsigned axis) const { return axis == 0 ? 1 : base * weight(axis - 1); }
  std::uint64_t slots() const { return weight(depth); }
  Seat seat_of(unsigned node) const;
};

/// The layers of one block. Slot s of node i is packet i * slots() + s. Stored data depends on all of it.
class Layers {
 public:
  Layers(const LayerShape& shape, Field field, Element constant);

  const LayerShape& shape() const { return shape_; }
  Field field() const { return field_; }
  unsigned nodes() const { return shape_.n; }
  unsigned slots() const { return slots_; }
  unsigned packets() const { return nodes() * slots_; }
  /// Of one layer.
  unsigned checks() const { return shape_.checks(); }
  /// Any slots() layers have independent checks. At depth 1 there is one more, which is their sum.
  unsigned count() const { return static_cast<unsigned>(members_.size()); }

  /// They rise.
  std::span<const unsigned> packets_of(unsigned layer) const { return members_[layer]; }
  /// A packet that lies in one layer has that one twice.
  const std::array<unsigned, 2>& layers_of(unsigned packet) const { return homes_[packet]; }
  Element point(unsigned packet) const { return points_[packet]; }
  /// Without this, the layers are not Reed-Solomon codes.
  bool points_differ() const { return points_differ_; }

  /// A row for each packet, with its factors in the checks of the `chosen` layers.
  Rows check_rows(std::span<const unsigned> packets, std::span<const unsigned> chosen) const {
    return check_rows(packets, chosen, checks());
  }
  /// Likewise, in only the first so many checks of each layer.
  Rows check_rows(std::span<const unsigned> packets, std::span<const unsigned> chosen, unsigned checks) const;

 private:
  void lay_out_shallow(const std::vector<Element>& powers);
  void lay_out_deep(const std::vector<Element>& powers);
  void add_packet(unsigned layer, unsigned other_layer, Element point);

  LayerShape shape_;
  Field field_;
  unsigned slots_;
  bool points_differ_;
  std::vector<std::vector<unsigned>> members_;
  std::vector<std::array<unsigned, 2>> homes_;
  std::vector<Element> points_;
};

}  // namespace regrow
