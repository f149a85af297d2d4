#include "code/layered/layers.hpp"

#include <algorithm>
#include <optional>

#include "field/scalar.hpp"

namespace regrow {

// The nodes fall, in order, into groups of near-equal size, with the larger ones last. That puts the parity
// nodes on different axes where it can, so that encoding goes a layer at a time.
Seat seat_of(unsigned node, unsigned n, unsigned m, unsigned depth) {
  const unsigned groups = std::min(n, m * depth);
  const unsigned small = n / groups;
  const unsigned small_groups = groups - n % groups;
  const unsigned in_small = small_groups * small;
  const unsigned group = node < in_small ? node / small : small_groups + (node - in_small) / (small + 1);
  return {group % depth, group / depth};
}

Layers::Layers(unsigned n, unsigned k, unsigned depth, Field field, Element constant)
    : field_(field), n_(n), m_(n - k) {
  for (unsigned axis = 0; axis < depth; ++axis) slots_ *= m_;
  const Scalars scalars(field);
  std::vector<Element> powers(std::size_t{n} * m_, 1);
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = scalars.multiply(powers[i - 1], constant);
  points_differ_ = std::ranges::count(powers, 1U) == 1;
  members_.resize(depth == 1 ? m_ + 1 : slots_);
  homes_.reserve(packets());
  points_.reserve(packets());
  if (depth == 1) {
    lay_out_shallow(powers);
  } else {
    lay_out_deep(powers, depth);
  }
}

void Layers::add_packet(unsigned layer, unsigned other_layer, Element point) {
  const auto packet = static_cast<unsigned>(points_.size());
  members_[layer].push_back(packet);
  if (other_layer != layer) members_[other_layer].push_back(packet);
  homes_.push_back({layer, other_layer});
  points_.push_back(point);
}

// There are m + 1 groups of nodes, with the larger ones first. Layer z is all of group z, and one packet of
// every other node.
void Layers::lay_out_shallow(const std::vector<Element>& powers) {
  const unsigned groups = m_ + 1;
  for (unsigned group = 0; group < groups; ++group) {
    for (unsigned turn = group; turn < n_; turn += groups) {
      for (unsigned slot = 0; slot < m_; ++slot) {
        add_packet(group, slot == group ? m_ : slot, powers[turn * m_ + slot]);
      }
    }
  }
}

// A packet lies in the layer of its slot, and in that which has the node's position as its digit instead.
void Layers::lay_out_deep(const std::vector<Element>& powers, unsigned depth) {
  for (unsigned node = 0; node < n_; ++node) {
    const Seat seat = seat_of(node, n_, m_, depth);
    unsigned weight = 1;
    for (unsigned axis = 0; axis < seat.axis; ++axis) weight *= m_;
    for (unsigned slot = 0; slot < slots_; ++slot) {
      const unsigned digit = slot / weight % m_;
      add_packet(slot - digit * weight + seat.position * weight, slot, powers[node * m_ + digit]);
    }
  }
}

Rows Layers::check_rows(std::span<const unsigned> packets, std::span<const unsigned> chosen,
                        unsigned checks) const {
  std::vector<std::optional<std::size_t>> first_column(count());
  for (std::size_t i = 0; i < chosen.size(); ++i) first_column[chosen[i]] = i * checks;
  const Scalars scalars(field_);
  Rows rows(field_, packets.size(), chosen.size() * checks);
  for (std::size_t row = 0; row < packets.size(); ++row) {
    for (const unsigned layer : homes_[packets[row]]) {
      const std::optional<std::size_t> first = first_column[layer];
      if (!first) continue;
      Element power = 1;
      for (unsigned check = 0; check < checks; ++check) {
        rows.set(row, *first + check, power);
        power = scalars.multiply(power, points_[packets[row]]);
      }
    }
  }
  return rows;
}

}  // namespace regrow
