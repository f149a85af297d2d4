#include "store/decode.hpp"

#include "base/parallel.hpp"
#include "store/scan/scan.hpp"
#include "store/scan/strangers.hpp"
#include "store/scan/survey.hpp"
#include "store/segment_decoder.hpp"

namespace regrow {
namespace {

struct SegmentLost {
  std::uint64_t segment;
};

std::string list_names(const std::vector<FoundFile>& files) {
  constexpr std::size_t most = 10;
  std::string names;
  for (std::size_t i = 0; i < files.size() && i < most; ++i) {
    names += concat(i == 0 ? "'" : ", '", files[i].file.name, "'");
  }
  return files.size() > most ? concat(names, " and ", files.size() - most, " more") : names;
}

const FoundFile& choose_file(const Catalog& catalog, const std::string& name) {
  std::vector<const FoundFile*> matches;
  for (const FoundFile& found : catalog.files) {
    if (name.empty() || found.file.name == name) matches.push_back(&found);
  }
  if (matches.empty())
    refuse("no file called '", name, "' is stored there, only ", list_names(catalog.files));
  const std::string& first_name = matches.front()->file.name;
  if (first_name != matches.back()->file.name) {
    refuse("the shards are of several files, so --name must choose one: ", list_names(catalog.files));
  }
  if (matches.size() == 1) return *matches[0];
  std::string versions;
  for (const FoundFile* version : matches) {
    versions += concat("\n  one of ", version->file.geometry.size(), " bytes:");
    for (const FoundShard& shard : version->shards) versions += " " + shard.path;
  }
  if (!take_census(*matches[0]).is_enough()) {
    fail(ErrorKind::unrecoverable, "too little survives: the shards are of different versions of '",
         first_name, "', and none has enough", versions);
  }
  refuse("there are equally complete versions of '", first_name, "'; give the shards of just one", versions);
}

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

FileSummary decode_paths(FileSystem& files, const std::vector<std::string>& paths, Sink& output,
                         const DecodeOptions& options) {
  Catalog catalog = catalog_own_files(files, paths, LockMode::shared);
  const FoundFile& found = choose_file(catalog, options.name);
  const StoredFile& file = found.file;
  const Geometry& geometry = file.geometry;
  FileSummary summary{file.info(), catalog.notes};
  const std::vector<NodeReader> nodes = open_nodes(files, file, find_sites(found, paths, summary.notes));
  catalog.lock.reset();  // The shards are open, and a slow reader of the output must not hold up repairs.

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
  const std::span<const NodeReader> readers = nodes;
  const auto decode = [&](std::uint64_t index, unsigned worker) {
    if (!decoders.get(worker, readers).decode(first + index)) throw SegmentLost{first + index};
  };
  Hash128 content;
  const auto write = [&](std::uint64_t index, unsigned worker) {
    const std::span<const Summed> packets = decoders.get(worker, readers).packets();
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
  output.commit();
  return summary;
}

}  // namespace regrow
