#include "code/correction/segment_correction.hpp"

#include <algorithm>
#include <utility>

#include "code/design.hpp"
#include "code/layered/layers.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

class SegmentCorrector {
 public:
  using Check = std::function<bool(std::size_t, ByteView)>;

  SegmentCorrector(const Code& code, std::span<const Held> held, Outputs packets, std::size_t bytes,
                   const Check& is_right)
      : code_(code), held_(held), packets_(packets), bytes_(bytes), is_right_(is_right) {
    for (std::size_t index = 0; index < held.size(); ++index)
      is_wrong_.push_back(!is_right(index, {packets[index], bytes}));
  }

  std::vector<std::size_t> run() {
    const bool all_originals =
        std::ranges::all_of(held_, [](const Held& one) { return one.coefficients.empty(); });
    const unsigned slots = all_originals ? design_of(code_).block_slots : code_.packets();
    for (unsigned first = 0; first < code_.packets(); first += slots) {
      code_.depth() > 1 ? correct_by_layers(first) : correct_slots(first, slots);
    }
    std::vector<std::size_t> wrong;
    for (std::size_t index = 0; index < held_.size(); ++index) {
      if (is_wrong_[index]) wrong.push_back(index);
    }
    return wrong;
  }

 private:
  /// The packets in these slots of every node must mix no source packet from other slots.
  void correct_slots(unsigned first, unsigned slots) {
    const auto is_within = [&](unsigned packet) {
      return packet % code_.packets() >= first && packet % code_.packets() < first + slots;
    };
    std::vector<unsigned> indices;
    for (unsigned index = 0; index < held_.size(); ++index) {
      if (is_within(held_[index].packet)) indices.push_back(index);
    }
    if (!has_wrong(indices)) return;
    std::vector<Element> elements;
    for (const unsigned index : indices) {
      const auto [packet, changed] = held_[index];
      const std::span<const Element> row =
          changed.empty() ? code_.coefficients(packet / code_.packets(), packet % code_.packets()) : changed;
      for (unsigned source = 0; source < row.size(); ++source) {
        if (is_within(source)) elements.push_back(row[source]);
      }
    }
    correct(indices, Matrix(code_.field(), indices.size(), elements.size() / indices.size(), elements));
  }

  /// Each layer is a small code, and a packet that is put right in one of its layers frees a check in the
  /// other.
  void correct_by_layers(unsigned first_slot) {
    const Layers& layers = CodeInternals::layers(code_);
    std::vector<std::optional<unsigned>> index_of(layers.packets());
    for (unsigned index = 0; index < held_.size(); ++index) {
      const unsigned node = held_[index].packet / code_.packets();
      const unsigned slot = held_[index].packet % code_.packets();
      if (slot >= first_slot && slot < first_slot + layers.slots())
        index_of[node * layers.slots() + slot - first_slot] = index;
    }
    for (bool gained = true; std::exchange(gained, false);) {
      for (unsigned layer = 0; layer < layers.count(); ++layer) {
        const std::span<const unsigned> members = layers.packets_of(layer);
        std::vector<unsigned> indices;
        std::vector<unsigned> rows;
        for (unsigned row = 0; row < members.size(); ++row) {
          const std::optional<unsigned> index = index_of[members[row]];
          if (!index) continue;
          indices.push_back(*index);
          rows.push_back(row);
        }
        // The dual of the layer's checks is its generator.
        if (has_wrong(indices))
          gained |= correct(indices, dual_of(layers.check_rows(members, {&layer, 1})).select(rows).matrix());
      }
    }
  }

  bool has_wrong(std::span<const unsigned> indices) const {
    return std::ranges::any_of(indices, [&](unsigned index) { return is_wrong_[index]; });
  }

  /// Whether it put any packet right.
  bool correct(std::span<const unsigned> indices, const Matrix& coefficients) {
    std::vector<std::uint8_t*> packets(indices.size());
    std::ranges::transform(indices, packets.begin(), [&](unsigned index) { return packets_[index]; });
    bool gained = false;
    correct_packets(coefficients, packets, bytes_, [&](std::size_t row, ByteView bytes) {
      const unsigned index = indices[row];
      const bool is_proposal = bytes.data() != packets[row];
      if (is_proposal && is_right_(index, bytes)) {
        is_wrong_[index] = false;
        gained = true;
      }
      return !is_wrong_[index];
    });
    return gained;
  }

  const Code& code_;
  std::span<const Held> held_;
  Outputs packets_;
  std::size_t bytes_;
  const Check& is_right_;
  std::vector<bool> is_wrong_;
};

}  // namespace

std::vector<std::size_t> correct_segment(
    const Code& code, std::span<const Held> held, Outputs packets, std::size_t bytes,
    const std::function<bool(std::size_t index, ByteView bytes)>& is_right) {
  return SegmentCorrector(code, held, packets, bytes, is_right).run();
}

}  // namespace regrow
