#pragma once

#include <cstddef>
#include <cstdint>

// Every size by which the kernel cuts its work. Those that follow the caches are asked of the CPU; the others
// come from the stack, from the hardware's prefetching, or from what a call of a kernel costs.

namespace regrow::kernel {

// A call promises to use under 64 KiB of stack, and these share it.
inline constexpr std::size_t panel_bytes = 32 << 10;
inline constexpr std::size_t tile_table_bytes = 8 << 10;
inline constexpr std::size_t max_tile_columns = 32;
inline constexpr std::size_t stack_scratch_beside_panel = 8 << 10;
inline constexpr std::size_t once_table_bytes = 16 << 10;
inline constexpr std::size_t straight_row_bytes = 36 << 10;
inline constexpr std::size_t stack_scratch = 48 << 10;

// Bounds on the memory of one Transform, or of one thread.
inline constexpr std::size_t max_stored_table_bytes =
    4 << 20;                                                 ///< Past it, tables are made as they are needed.
inline constexpr std::size_t max_direct_elements = 1 << 20;  ///< Past it, a Cauchy matrix is never formed.
inline constexpr std::size_t max_butterfly_scratch = 12 << 20;

// Memory serves short runs slowly, so packets are not cut finer than this, whatever the caches hold.
inline constexpr std::size_t min_slice = 512;
/// The least slice for which it pays to make tables, or to start a whole product, again.
inline constexpr std::size_t min_slice_for_new_tables = 2 << 10;
inline constexpr std::size_t min_block = 4 << 10;
inline constexpr std::size_t butterfly_slice = 2 * min_slice;
/// Butterflies on up to this many packets fit the stack, and the hardware can follow each packet by itself.
inline constexpr std::size_t max_narrow_rows = 80;
/// The caches keep up with a loop that takes one vector from each of this many long packets in turn.
inline constexpr std::size_t max_followed_packets = 32;
/// Addresses that lie a multiple of this apart compete for one or two sets of the first cache.
inline constexpr std::size_t crowding_stride = 2 << 10;
/// For stages with too many packets to keep a block of each in the cache. The hardware has to find its stride
/// again at the start of every slice, so they are better off with long ones.
inline constexpr std::size_t long_stage_slice = 64 << 10;
/// From this packet length, one more step costs less than vectors that straddle cache lines.
inline constexpr std::size_t long_packet_bytes = 8 << 10;
/// From this length, the packets of a code are likely to come from memory.
inline constexpr std::size_t far_packet_bytes = 256 << 10;

/// The hardware prefetches this many inputs well enough by itself; a tile then waits only for its outputs.
inline constexpr std::size_t max_foreseen_inputs = 4;
/// How far ahead to prefetch from memory, and from the last cache, which answers sooner.
inline constexpr std::size_t memory_look_ahead = 256;
inline constexpr std::size_t cache_look_ahead = 128;
/// Butterflies take whole slices of a few packets at a time, so they prefetch the slices of later packets.
inline constexpr std::size_t prefetched_rows_ahead = 16;

/// The bytes of data that each cache of one core holds. The last is shared with other cores.
struct Caches {
  std::size_t first = 32 << 10;
  std::size_t second = 1 << 20;
  std::size_t last = 32 << 20;
  bool last_is_spread = false;  ///< Whether its addresses are hashed over parts that lie all over the chip.
};

struct CacheSizes {
  explicit CacheSizes(const Caches& caches);

  std::size_t direct_slice;         ///< For a tile whose outputs a later tile adds to.
  std::size_t shared_direct_slice;  ///< For tiles that read the same inputs.
  std::size_t shared_input_bytes;   ///< Of the inputs that several groups of rows read.
  /// A call that touches more than this finds its packets outside the core's own caches. Stages and
  /// butterflies work on this much at a time.
  std::size_t near_bytes;
  /// From here on, prefetching is worth its cost to every tile.
  std::size_t prefetched_bytes;
  /// A call that touches this much would push its own outputs out of the last cache, so it stores past it.
  std::size_t streamed_bytes;
  /// The same for packets too long to be used again at once, which bypass a slow last cache sooner.
  std::size_t streamed_long_bytes;
};

/// For this CPU. Where it does not say, the defaults of Caches stand.
const CacheSizes& cache_sizes();

}  // namespace regrow::kernel
