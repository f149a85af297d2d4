#include "code/layered/layers.hpp"

#include <algorithm>
#include <optional>

#include "base/cancellation.hpp"
#include "field/scalar.hpp"

namespace regrow {

// The nodes fall, in order, into groups of near-equal size, with the larger ones last. That puts the parity
// nodes on different axes where it can, so that encoding goes a layer at a time.
Seat LayerShape::seat_of(unsigned node) const {
  const unsigned groups = std::min(n, base * depth);
  const unsigned small = n / groups;
  const unsigned small_groups = groups - n % groups;
  const unsigned in_small = small_groups * small;
  const unsigned group = node < in_small ? node / small : small_groups + (node - in_small) / (small + 1);
  return {group % depth, group / depth};
}

Layers::Layers(const LayerShape& shape, Field field, Element constant)
    : shape_(shape), field_(field), slots_(static_cast<unsigned>(shape.slots())) {
  const Scalars scalars(field);
  std::vector<Element> powers(std::size_t{shape.n} * shape.base, 1);
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = scalars.multiply(powers[i - 1], constant);
  points_differ_ = std::ranges::count(powers, 1U) == 1;
  members_.resize(shape.depth == 1 ? slots_ + 1 : slots_);
  homes_.reserve(packets());
  points_.reserve(packets());
  if (shape.depth == 1) {
    lay_out_shallow(powers);
  } else {
    lay_out_deep(powers);
  }
}

void Layers::add_packet(unsigned layer, unsigned other_layer, Element point) {
  const auto packet = static_cast<unsigned>(points_.size());
  members_[layer].push_back(packet);
  if (other_layer != layer) members_[other_layer].push_back(packet);
  homes_.push_back({layer, other_layer});
  points_.push_back(point);
}

// There are base + 1 groups of nodes, with the larger ones first. Layer z is all of group z, and one packet
// of every other node.
void Layers::lay_out_shallow(const std::vector<Element>& powers) {
  const unsigned groups = slots_ + 1;
  for (unsigned group = 0; group < groups; ++group) {
    for (unsigned turn = group; turn < nodes(); turn += groups) {
      for (unsigned slot = 0; slot < slots_; ++slot) {
        add_packet(group, slot == group ? slots_ : slot, powers[turn * slots_ + slot]);
      }
    }
  }
}

// A packet lies in the layer of its slot, and in that which has the node's position as its digit instead.
void Layers::lay_out_deep(const std::vector<Element>& powers) {
  for (unsigned node = 0; node < nodes(); ++node) {
    const Seat seat = shape_.seat_of(node);
    const auto weight = static_cast<unsigned>(shape_.weight(seat.axis));
    for (unsigned slot = 0; slot < slots_; ++slot) {
      const unsigned digit = slot / weight % shape_.base;
      add_packet(slot - digit * weight + seat.position * weight, slot, powers[node * shape_.base + digit]);
    }
  }
}

Rows Layers::check_rows(std::span<const unsigned> packets, std::span<const unsigned> chosen,
                        unsigned checks) const {
  std::vector<std::optional<std::size_t>> first_column(count());
  for (std::size_t i = 0; i < chosen.size(); ++i) first_column[chosen[i]] = i * checks;
  const Scalars scalars(field_);
  Rows rows(field_, packets.size(), chosen.size() * checks);
  cancellation_point(rows.size() * rows.columns());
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
