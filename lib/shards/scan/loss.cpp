#include "shards/scan/loss.hpp"

#include "base/buffer.hpp"
#include "base/fail.hpp"
#include "base/lists.hpp"
#include "repair/model/block.hpp"
#include "repair/model/inventory.hpp"

namespace regrow {
namespace {

void set_bytes(LostRange& range, const Geometry& geometry, std::uint64_t begin, std::uint64_t end) {
  range.offset = begin;
  range.length = end - begin;
  range.first_segment = begin / geometry.segment_bytes();
  range.segments = divide_up(end, geometry.segment_bytes()) - range.first_segment;
}

}  // namespace

Shortfall::Shortfall(const Inventory& inventory)
    : packets_needed(inventory.code().source_packets() - inventory.rank()) {
  if (packets_needed == 0) return;
  const Code& code = inventory.code();
  sources = undetermined_packets(code, held_packets(inventory), first_numbers(code.source_packets()));
}

bool Shortfall::touches(const std::vector<unsigned>& slots, const Code& code) const {
  return std::ranges::any_of(sources,
                             [&](unsigned source) { return contains(slots, source % code.packets()); });
}

void add_lost_ranges(std::vector<LostRange>& lost, const StoredFile& file, Segments segments,
                     const Shortfall& shortfall) {
  const Geometry& geometry = file.geometry;
  const auto add = [&](std::uint64_t begin, std::uint64_t length) {
    const std::uint64_t end = std::min(begin + length, geometry.size());
    if (begin >= end) return;
    if (lost.empty() || lost.back().name != file.name || lost.back().offset + lost.back().length != begin ||
        lost.back().packets_needed != shortfall.packets_needed) {
      lost.push_back({.name = file.name, .offset = begin, .packets_needed = shortfall.packets_needed});
    }
    set_bytes(lost.back(), geometry, lost.back().offset, end);
  };
  if (shortfall.sources.empty()) return;
  // Segments that are lost whole are added at once, because a header may claim billions of them.
  if (shortfall.sources.size() == file.code.source_packets()) {
    return add(segments.first * geometry.segment_bytes(), segments.count() * geometry.segment_bytes());
  }
  for (std::uint64_t segment = segments.first; segment < segments.end; ++segment) {
    const std::uint64_t bytes = geometry.packet_bytes(segment);
    for (const unsigned source : shortfall.sources)
      add(segment * geometry.segment_bytes() + source * bytes, bytes);
  }
}

void clip_lost_ranges(std::vector<LostRange>& lost, const Geometry& geometry, std::uint64_t begin,
                      std::uint64_t end) {
  std::erase_if(lost, [&](const LostRange& range) {
    return range.offset >= end || range.offset + range.length <= begin;
  });
  for (LostRange& range : lost) {
    set_bytes(range, geometry, std::max(begin, range.offset), std::min(end, range.offset + range.length));
  }
}

std::string LostRange::to_string() const {
  if (segments == 0) return concat("all of '", name, "': none of its shards is usable");
  const bool one = segments == 1;
  return concat("'", name, "', ",
                one ? concat("segment ", first_segment)
                    : concat("segments ", first_segment, "-", first_segment + segments - 1),
                ", bytes ", offset, "-", offset + length - 1, " (range ", offset, ":", length,
                "): ", counted(packets_needed, "more packet"), " would do", one ? "" : " for each segment");
}

std::string describe_loss(std::span<const LostRange> lost) {
  constexpr std::size_t most_lines = 20;
  std::string text = "too little survives; these bytes are lost:";
  for (const LostRange& range : lost.first(std::min(lost.size(), most_lines)))
    text += "\n  " + range.to_string();
  if (lost.size() > most_lines)
    text += concat("\n  and ", lost.size() - most_lines, " more, which verify lists");
  return text;
}

}  // namespace regrow
