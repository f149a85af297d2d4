#pragma once

#include <bit>

#include "base/random.hpp"
#include "rlnc/object/object_format.hpp"

namespace regrow::rlnc {

/// Which packet of an object is sent when. Each packet names its block and its point, so this may change
/// without changing the format.
///
/// Blocks take turns, a packet each in a *round*, so that a burst of loss falls on all alike. The symbols
/// come first. Parity follows in *batches* of neighbouring points, since a batch takes little longer to make
/// than one point. Where a batch of every block would not fit the encoder's memory, the blocks form *groups*,
/// which send their batches one after the other. After the last point it all starts again.
class SendingOrder {
 public:
  struct Turn {
    std::uint64_t block;
    unsigned point;
  };

  static constexpr std::size_t max_parity_bytes = 32 << 20;

  explicit SendingOrder(const ObjectInfo& object)
      : blocks_(object), symbols_(object.symbols()), batch_(choose_batch(blocks_, object.symbol_size)) {
    group_ =
        std::min<std::uint64_t>({blocks_.count, max_group, max_parity_bytes / (batch_ * object.symbol_size)});
    // Butterflies are quickest for a batch that is aligned.
    first_parity_ = static_cast<unsigned>(round_up(blocks_.symbols_of(0), batch_));
    period_ = symbols_ + blocks_.count * (block_points - first_parity_);
  }

  const Blocks& blocks() const { return blocks_; }
  /// A power of two. Each batch starts at a multiple of it.
  unsigned batch() const { return batch_; }
  /// Each group starts at a multiple of it.
  std::size_t group() const { return group_; }

  Turn turn_at(std::uint64_t position) const {
    std::uint64_t place = position < period_ ? position : position % period_;
    if (place < symbols_) {
      const auto round = static_cast<unsigned>(place / blocks_.count);
      const std::uint64_t members = round < blocks_.least_symbols ? blocks_.count : blocks_.longer;
      return {rotated(place % blocks_.count, round, members), round};
    }
    place -= symbols_;
    const std::uint64_t sweep = blocks_.count * batch_;
    const std::uint64_t first_block = place % sweep / (group_ * batch_) * group_;
    const std::uint64_t members = std::min(group_, blocks_.count - first_block);
    const std::uint64_t in_group = place % sweep - first_block * batch_;
    const auto point = static_cast<unsigned>(first_parity_ + place / sweep * batch_ + in_group / members);
    return {first_block + rotated(in_group % members, point, members), point};
  }

 private:
  static constexpr std::uint64_t max_group = 1 << 12;

  /// An eighth of a block, which covers a loss of a tenth. Short of memory, it first shrinks and only then
  /// makes groups, as a receiver may have to sit through a whole batch of the other groups.
  static unsigned choose_batch(const Blocks& blocks, std::size_t symbol_size) {
    constexpr unsigned least = 32;
    constexpr unsigned least_when_shrunk = 256;
    unsigned batch = std::bit_ceil(std::max(blocks.symbols_of(0) / 8, least));
    while (batch > least_when_shrunk && blocks.count * batch * symbol_size > max_parity_bytes) batch /= 2;
    return batch;
  }

  /// Each round starts at a random block. Otherwise a link that drops every tenth packet would starve one of
  /// ten.
  static std::uint64_t rotated(std::uint64_t turn, unsigned round, std::uint64_t members) {
    return members == 1 ? 0 : (turn + Random(round).below(members)) % members;
  }

  Blocks blocks_;
  std::uint64_t symbols_;
  unsigned batch_;
  std::uint64_t group_ = 0;
  unsigned first_parity_ = 0;
  std::uint64_t period_ = 0;
};

}  // namespace regrow::rlnc
