#include "shards/format/head_finder.hpp"

#include "shards/io/refusal.hpp"

namespace regrow {
namespace {

constexpr std::size_t window_bytes = std::size_t{128} << 10;
constexpr std::size_t sector_bytes = 512;

/// Whether all of `into` could be read.
bool try_read(File& file, std::uint64_t offset, std::span<std::uint8_t> into) {
  std::size_t count = 0;
  return !medium_fault_of([&] { count = file.read(offset, into); }) && count == into.size();
}

}  // namespace

HeadFinder::HeadFinder(File& shard, std::function<bool(const RecordHead&)> wanted)
    : shard_(shard), size_(shard.size()), wanted_(std::move(wanted)) {}

std::optional<FoundHead> HeadFinder::from(std::uint64_t offset) {
  while (offset + record_head_bytes <= size_) {
    if (offset < window_offset_ || offset + record_head_bytes > window_offset_ + window_.size()) {
      window_offset_ = offset;
      window_.resize(std::min<std::uint64_t>(window_bytes, size_ - offset));
      read_around_bad_sectors(shard_, offset, window_);
    }
    const std::size_t last_start = window_.size() - record_head_bytes;
    const std::string_view starts(reinterpret_cast<const char*>(window_.data()),
                                  last_start + record_magic.size());
    const std::size_t start = starts.find(record_magic, offset - window_offset_);
    if (start != std::string_view::npos) {
      const std::optional<RecordHead> head = RecordHead::parse(ByteView(window_).subspan(start));
      if (head && wanted_(*head)) return FoundHead{window_offset_ + start, *head};
    }
    offset = window_offset_ + std::min(start, last_start) + 1;
  }
  return {};
}

void read_around_bad_sectors(File& file, std::uint64_t offset, std::span<std::uint8_t> into) {
  if (try_read(file, offset, into)) return;
  while (!into.empty()) {
    const auto sector = into.first(std::min<std::size_t>(into.size(), sector_bytes - offset % sector_bytes));
    if (!try_read(file, offset, sector)) std::fill(sector.begin(), sector.end(), 0);
    offset += sector.size();
    into = into.subspan(sector.size());
  }
}

}  // namespace regrow
