#pragma once

#include <vector>

#include "base/buffer.hpp"
#include "kernel/butterflies/butterflies.hpp"
#include "kernel/butterflies/twiddles.hpp"

namespace regrow::kernel {

/// The calls of kernels that compute a Cauchy matrix on one slice of the packets, as plain data.
///
/// Scratch has a *row* for each point of the blocks in use, as long as the slice. The levels of a block are
/// done in a few *tiers*, of as many levels as fit the registers. Tier 0 works on groups of neighbouring
/// rows, and is the only one to touch the caller's packets. Each later tier works on groups of the groups
/// before.
struct ButterflyProgram {
  /// A distance in scratch, whatever the slice's length. Every group is followed by a gap of one step, so
  /// that the rows of a later tier fall in different sets of the cache.
  struct Extent {
    std::uint32_t rows = 0;
    std::uint32_t gaps = 0;

    Extent operator+(Extent other) const { return {rows + other.rows, gaps + other.gaps}; }
    Extent operator*(std::size_t count) const {
      return {static_cast<std::uint32_t>(rows * count), static_cast<std::uint32_t>(gaps * count)};
    }
  };

  struct Tier {
    unsigned first_level;
    unsigned levels;
    Extent stride;  ///< From one member of a group to the next.
  };

  enum class Kind : std::uint8_t { group, clear, mix };

  struct Step {
    Kind kind = Kind::group;
    GroupWork work{};
    std::uint8_t tier = 0;
    bool scales = false;
    bool adds = false;  ///< Whether a mix adds into its outputs.
    std::uint8_t mix_outputs = 0;
    std::uint8_t mix_inputs = 0;
    std::uint16_t point = 0;  ///< Of the first row.
    std::uint16_t turned_point = 0;
    std::uint32_t first_table = 0;
    Extent at{};      ///< The rows that it writes.
    Extent source{};  ///< The rows that it reads, if they may be others.
  };

  static constexpr std::uint32_t no_packet = UINT32_MAX;
  static constexpr std::size_t max_mix_inputs = 16;

  ButterflyProgram(const Cauchy& cauchy, const BlockChoice& choice, std::span<const Element> locator,
                   const ButterflyKernels& offered);

  const ButterflyKernels* kernels;
  Twiddles twiddles;
  std::vector<Tier> tiers;
  Extent block;  ///< From one block to the next.
  Extent size;   ///< Of all the blocks that are in use at once.
  std::vector<Step> steps;
  /// The packet for each row of each read, and then of each write.
  std::vector<std::uint32_t> packets;
  std::size_t read_rows = 0;
  bool reads_zeros = false;  ///< Whether some row of a read has no packet.
  Buffer table_storage;
  const std::uint8_t* tables = nullptr;  ///< Of the factors, the mix and the slopes.
};

/// The indices of a side's packets, by rising point.
std::vector<std::uint32_t> order_by_point(const CauchySide& side);

/// How many bits the largest point has.
unsigned point_bits(const Cauchy& cauchy);

}  // namespace regrow::kernel
