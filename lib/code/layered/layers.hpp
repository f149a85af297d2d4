#pragma once

#include <array>
#include <regrow/field.hpp>
#include <span>
#include <vector>

#include "matrix/rows.hpp"

// A block of the layered layout is many small Reed-Solomon codes that overlap, called layers. With
// m = n - k, the packets of a layer satisfy m checks: the sum of v^t * packet is zero for each t < m, where v
// is the packet's point. So any m packets of a layer follow from its others. Every packet lies in one layer
// or two, and each node has layers that hold many of its packets and few of the others', which is what makes
// its repair cheap. docs/theory.md has the construction and its authors.
namespace regrow {

/// Where a node stands in a code of depth 2 or more. A slot's number has one digit in base m for each axis.
struct Seat {
  unsigned axis;
  unsigned position;  ///< The value of that digit in the layers from which the node is repaired.
};

Seat seat_of(unsigned node, unsigned n, unsigned m, unsigned depth);

/// The layers of one block. Slot s of node i is packet i * slots() + s. Stored data depends on all of it.
class Layers {
 public:
  Layers(unsigned n, unsigned k, unsigned depth, Field field, Element constant);

  Field field() const { return field_; }
  unsigned nodes() const { return n_; }
  unsigned slots() const { return slots_; }
  unsigned packets() const { return n_ * slots_; }
  /// Of one layer.
  unsigned checks() const { return m_; }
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
    return check_rows(packets, chosen, m_);
  }
  /// Likewise, in only the first so many checks of each layer.
  Rows check_rows(std::span<const unsigned> packets, std::span<const unsigned> chosen, unsigned checks) const;

 private:
  void lay_out_shallow(const std::vector<Element>& powers);
  void lay_out_deep(const std::vector<Element>& powers, unsigned depth);
  void add_packet(unsigned layer, unsigned other_layer, Element point);

  Field field_;
  unsigned n_;
  unsigned m_;
  unsigned slots_ = 1;
  bool points_differ_;
  std::vector<std::vector<unsigned>> members_;
  std::vector<std::array<unsigned, 2>> homes_;
  std::vector<Element> points_;
};

}  // namespace regrow
