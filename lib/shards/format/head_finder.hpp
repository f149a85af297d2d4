#pragma once

#include <functional>

#include "shards/format/record.hpp"

namespace regrow {

struct FoundHead {
  std::uint64_t offset;
  RecordHead head;
};

/// Searches a shard for records wherever they lie, reading around unreadable sectors.
class HeadFinder {
 public:
  HeadFinder(File& shard, std::function<bool(const RecordHead&)> wanted);

  /// The first wanted head at or after this offset.
  std::optional<FoundHead> from(std::uint64_t offset);

 private:
  File& shard_;
  std::uint64_t size_;
  std::function<bool(const RecordHead&)> wanted_;
  Bytes window_;
  std::uint64_t window_offset_ = 0;
};

/// Fills `into`, with zeros for each sector that cannot be read.
void read_around_bad_sectors(File& file, std::uint64_t offset, std::span<std::uint8_t> into);

}  // namespace regrow
