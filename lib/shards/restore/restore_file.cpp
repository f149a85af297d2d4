#include "shards/restore/restore_file.hpp"

#include "base/cancellation.hpp"
#include "base/parallel.hpp"
#include "shards/restore/segment_decoder.hpp"
#include "shards/scan/corrections.hpp"

namespace regrow {
namespace {

struct SegmentLost {
  std::uint64_t segment;
};

/// The writing of one range of one file.
class Restoration {
 public:
  Restoration(std::span<const NodeReader> nodes, const DecodeOptions& options, Notes notes,
              const ReadClock& clock)
      : nodes_(nodes), options_(options), slow_(file_, clock), summary_{file_.info(), std::move(notes)} {}

  FileSummary run(Sink& output) {
    const std::uint64_t first = begin_ / geometry_.segment_bytes();
    const std::uint64_t count = begin_ == end_ ? 0 : divide_up(end_, geometry_.segment_bytes()) - first;
    Meter meter(options_.run.progress);
    const CancellationScope scope(&meter);
    meter.expect(geometry_.original_bytes(first, count));
    const unsigned workers = worker_count(options_.run.threads, 2 * geometry_.segment_bytes(), end_ - begin_);
    PerWorker<SegmentDecoder> decoders(workers);
    const auto decode = [&](std::uint64_t index, unsigned worker) {
      decoders.get(worker, nodes_, &slow_).decode(first + index, wanted(first + index));
    };
    const auto commit = [&](std::uint64_t index, unsigned worker) {
      write(first + index, decoders.get(worker, nodes_, &slow_), output);
      meter.advance(geometry_.original_bytes(first + index, 1));
    };
    try {
      parallel_in_order(count, workers, decode, commit);
    } catch (const SegmentLost& lost) {
      explain_loss({lost.segment, first + count});
    }
    clip_lost_ranges(summary_.lost_ranges, geometry_, begin_, end_);
    add_notes();
    return std::move(summary_);
  }

 private:
  Sources wanted(std::uint64_t segment) const {
    const std::uint64_t start = segment * geometry_.segment_bytes();
    const std::uint64_t bytes = geometry_.packet_bytes(segment);
    return {static_cast<unsigned>((std::max(begin_, start) - start) / bytes),
            static_cast<unsigned>(divide_up(std::min(end_ - start, geometry_.segment_bytes()), bytes))};
  }

  ByteView zeros(std::size_t bytes) {
    if (zeros_.size() < bytes) zeros_.resize(bytes);
    return ByteView(zeros_).first(bytes);
  }

  void write(std::uint64_t segment, const SegmentDecoder& decoder, Sink& output) {
    if (!decoder.shortfall().sources.empty() && !options_.partial) throw SegmentLost{segment};
    add_lost_ranges(summary_.lost_ranges, file_, {segment, segment + 1}, decoder.shortfall());
    corrected_ += decoder.corrected();
    if (end_ - begin_ == geometry_.size() && summary_.lost_ranges.empty())
      check_content(segment, decoder.packets());

    const std::size_t bytes = geometry_.packet_bytes(segment);
    const Sources sources = wanted(segment);
    std::vector<ByteView> parts;
    parts.reserve(sources.end - sources.first);
    for (unsigned source = sources.first; source < sources.end; ++source) {
      const std::uint64_t offset = segment * geometry_.segment_bytes() + source * bytes;
      const std::uint64_t from = std::max(begin_, offset);
      const ByteView packet = decoder.packets()[source].bytes;
      parts.push_back((packet.empty() ? zeros(bytes) : packet)
                          .subspan(from - offset, std::min(end_, offset + bytes) - from));
    }
    output.write(parts);
  }

  void check_content(std::uint64_t segment, std::span<const Summed> packets) {
    std::vector<std::uint64_t> checksums;
    checksums.reserve(packets.size());
    for (const Summed& packet : packets.first(geometry_.filled_packets(segment)))
      checksums.push_back(packet.checksum);
    if (checksums.size() < geometry_.hashed_packets(segment)) {
      checksums.resize(packets.size(), hash64(zeros(geometry_.packet_bytes(segment))));
    }
    content_ ^= segment_hash(segment, checksums);
    if (segment + 1 == geometry_.segments() && content_ != file_.content) {
      fail(ErrorKind::unrecoverable, "what the shards of '", file_.name,
           "' decode to does not have the hash of the original content");
    }
  }

  void add_notes() {
    if (corrected_ > 0) {
      summary_.notes.push_back(concat("the errors inside ", counted(corrected_, "damaged packet"), " of '",
                                      file_.name, "' were located; repair the store soon"));
    }
    for (const unsigned node : slow_.avoided()) {
      summary_.notes.push_back(concat("node ", node, " was slow, so spare nodes were tried in its place"));
    }
  }

  [[noreturn]] void explain_loss(Segments range) {
    Meter silent({});
    const Crew crew{options_.run.threads, silent};
    FileReport report = collect_reports(file_, scan_nodes(nodes_, crew, {.range = range}), summary_.notes);
    std::vector<LostRange> lost = assess_with_corrections(nodes_, std::move(report), range, crew).lost_ranges;
    clip_lost_ranges(lost, geometry_, std::max(begin_, range.first * geometry_.segment_bytes()), end_);
    if (lost.empty()) {
      fail(ErrorKind::unrecoverable, "segment ", range.first, " of '", file_.name,
           "' cannot be restored: its packets contradict one another, or fail when they are read");
    }
    fail(ErrorKind::unrecoverable, append_notes(describe_loss(lost), summary_.notes));
  }

  std::span<const NodeReader> nodes_;
  const StoredFile& file_ = nodes_[0].file();
  const Geometry& geometry_ = file_.geometry;
  const DecodeOptions& options_;
  std::uint64_t begin_ = options_.offset;
  std::uint64_t end_ = begin_ + std::min(options_.length, geometry_.size() - begin_);
  SlowNodes slow_;
  FileSummary summary_;
  Hash128 content_;
  std::uint64_t corrected_ = 0;
  Bytes zeros_;
};

}  // namespace

FileSummary restore_file(std::span<const NodeReader> nodes, Sink& output, const DecodeOptions& options,
                         Notes notes, const ReadClock& clock) {
  const StoredFile& file = nodes[0].file();
  if (options.offset > file.geometry.size()) {
    refuse("the range starts at byte ", options.offset, ", past the end of '", file.name, "' (",
           file.geometry.size(), " bytes)");
  }
  return Restoration(nodes, options, std::move(notes), clock).run(output);
}

}  // namespace regrow
