#pragma once

#include <regrow/repair.hpp>

#include "shards/format/stored_file.hpp"

namespace regrow {

/// What the packets of a segment leave undetermined.
struct Shortfall {
  Shortfall() = default;
  explicit Shortfall(const Inventory& inventory);

  /// Whether any of the lost source packets belongs to these stripes.
  bool touches(const std::vector<unsigned>& slots, const Code& code) const;

  unsigned packets_needed = 0;
  std::vector<unsigned> sources;  ///< In rising order.
};

/// Adds the bytes that are lost of segments with one shortfall, joining them to the range before.
void add_lost_ranges(std::vector<LostRange>& lost, const StoredFile& file, Segments segments,
                     const Shortfall& shortfall);

/// Keeps only the parts that lie in the bytes from `begin` up to `end`.
void clip_lost_ranges(std::vector<LostRange>& lost, const Geometry& geometry, std::uint64_t begin,
                      std::uint64_t end);

/// Says which bytes are lost, and how many more packets would do.
std::string describe_loss(std::span<const LostRange> lost);

}  // namespace regrow
