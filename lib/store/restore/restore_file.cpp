#include "store/restore/restore_file.hpp"

#include "base/parallel.hpp"
#include "store/restore/segment_decoder.hpp"
#include "store/scan/scan.hpp"
#include "store/scan/survey.hpp"

namespace regrow {
namespace {

struct SegmentLost {
  std::uint64_t segment;
};

[[noreturn]] void explain_loss(std::span<const NodeReader> nodes, Segments range, unsigned threads,
                               Notes notes) {
  const StoredFile& file = nodes[0].file();
  Meter silent({});
  const FileReport report = collect_reports(file, scan_nodes(nodes, threads, silent, range), notes);
  std::vector<LostRange> lost;
  for (const LostRange& whole : assess(report, threads).lost_ranges) {
    const Survey::Run part{std::max(whole.first_segment, range.first),
                           std::min(whole.first_segment + whole.segments, range.end), 0};
    if (part.first < part.end) add_lost_range(lost, file, part, whole.packets_needed);
  }
  if (lost.empty()) {
    fail(ErrorKind::unrecoverable, "segment ", range.first, " of '", file.name,
         "' cannot be restored: its packets contradict one another, or fail when they are read");
  }
  fail(ErrorKind::unrecoverable, describe_loss(lost, notes));
}

/// The parts of a segment's packets that lie in the bytes from `begin` up to `end` of the file.
std::vector<ByteView> clip(std::span<const Summed> packets, std::uint64_t offset, std::uint64_t begin,
                           std::uint64_t end) {
  std::vector<ByteView> parts;
  for (const Summed& packet : packets) {
    const std::uint64_t from = std::max(begin, offset);
    const std::uint64_t to = std::min(end, offset + packet.bytes.size());
    if (from < to) parts.push_back(packet.bytes.subspan(from - offset, to - from));
    offset += packet.bytes.size();
  }
  return parts;
}

}  // namespace

FileSummary restore_file(std::span<const NodeReader> nodes, Sink& output, const DecodeOptions& options,
                         Notes notes) {
  const StoredFile& file = nodes[0].file();
  const Geometry& geometry = file.geometry;
  FileSummary summary{file.info(), std::move(notes)};
  const std::uint64_t begin = options.offset;
  if (begin > geometry.size()) {
    refuse("the range starts at byte ", begin, ", past the end of '", file.name, "' (", geometry.size(),
           " bytes)");
  }
  const std::uint64_t end = begin + std::min(options.length, geometry.size() - begin);
  const std::uint64_t first = begin / geometry.segment_bytes();
  const std::uint64_t count = begin == end ? 0 : divide_up(end, geometry.segment_bytes()) - first;

  Meter meter(options.run.progress);
  meter.expect(geometry.original_bytes(first, count));
  const unsigned workers = worker_count(options.run.threads, 2 * geometry.segment_bytes(), end - begin);
  PerWorker<SegmentDecoder> decoders(workers);
  const auto decode = [&](std::uint64_t index, unsigned worker) {
    if (!decoders.get(worker, nodes).decode(first + index)) throw SegmentLost{first + index};
  };
  Hash128 content;
  const auto write = [&](std::uint64_t index, unsigned worker) {
    const std::span<const Summed> packets = decoders.get(worker, nodes).packets();
    std::vector<std::uint64_t> checksums;
    for (const Summed& packet : packets) checksums.push_back(packet.checksum);
    content ^= segment_hash(first + index, checksums);
    if (index + 1 == geometry.segments() && content != file.content) {
      fail(ErrorKind::unrecoverable, "what the shards of '", file.name,
           "' decode to does not have the hash of the original content");
    }
    output.write(clip(packets, (first + index) * geometry.segment_bytes(), begin, end));
    meter.advance(geometry.original_bytes(first + index, 1));
  };
  try {
    parallel_in_order(count, workers, decode, write);
  } catch (const SegmentLost& lost) {
    explain_loss(nodes, {lost.segment, first + count}, options.run.threads, summary.notes);
  }
  return summary;
}

}  // namespace regrow
