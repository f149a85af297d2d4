#include "store/encode.hpp"

#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "code/design.hpp"
#include "store/format/fingerprint.hpp"
#include "store/format/names.hpp"
#include "store/format/record.hpp"
#include "store/new_shards.hpp"

namespace regrow {
namespace {

/// Turns a stream into records. Their tags are left blank, as the tag depends on all of the content.
class StreamEncoder {
 public:
  /// `shards` are by node, then by unit.
  StreamEncoder(const Code& code, std::size_t packet_size, Source& source, std::span<File* const> shards)
      : code_(code),
        packet_size_(packet_size),
        rows_(CodeInternals::packed_rows(code)),
        source_(source),
        shards_(shards) {}

  StoredFile run(const std::string& name, const RunOptions& options) {
    Meter meter(options.progress);
    meter.expect(source_.expected_size().value_or(0));
    const unsigned workers = worker_count(options.threads, rows_.size() * packet_size_,
                                          source_.expected_size().value_or(UINT64_MAX));
    PerWorker<Scratch> scratch(workers);
    run_workers(workers, [&](unsigned worker) {
      const std::size_t bytes = encode_next(scratch.get(worker, code_.field()));
      if (bytes > 0) meter.advance(bytes);
      return bytes > 0;
    });
    return {code_, name, Geometry(code_, packet_size_, size_), content_};
  }

 private:
  struct Scratch {
    explicit Scratch(Field field) : fingerprinter(field) {}
    Fingerprinter fingerprinter;
    Buffer packets;
  };

  /// Returns the bytes that it took from the source.
  std::size_t encode_next(Scratch& scratch) {
    std::unique_lock lock(source_mutex_);
    if (ended_) return 0;
    const std::size_t segment_bytes = code_.source_packets() * packet_size_;
    ended_ = true;  // If the read throws, no other thread must carry on from there.
    const std::optional<ByteView> lent = source_.borrow(segment_bytes);
    std::uint8_t* room = lent ? nullptr : scratch.packets.reserve(rows_.size() * packet_size_);
    const std::size_t filled = lent ? lent->size() : source_.read({room, segment_bytes});
    ended_ = filled < segment_bytes;
    if (filled == 0) return 0;
    const Geometry so_far(code_, packet_size_, size_ += filled);
    lock.unlock();

    // Whole packets that are lent are used where they lie.
    const std::uint64_t segment = so_far.segments() - 1;
    const std::size_t bytes = so_far.packet_bytes(segment);
    const std::size_t in_place = lent ? filled / bytes : 0;
    if (lent) {
      room = scratch.packets.reserve((rows_.size() - in_place) * bytes);
      std::ranges::copy(lent->subspan(in_place * bytes), room);
    }
    std::uint8_t* const parity = room + (code_.source_packets() - in_place) * bytes;
    std::fill(room + filled - in_place * bytes, parity, 0);
    std::vector<const std::uint8_t*> packets(rows_.size());
    for (std::size_t i = 0; i < code_.source_packets(); ++i) {
      packets[i] = i < in_place ? lent->data() + i * bytes : room + (i - in_place) * bytes;
    }
    encode_segment(so_far, segment, packets, parity, scratch.fingerprinter);
    return filled;
  }

  void encode_segment(const Geometry& geometry, std::uint64_t segment, std::span<const std::uint8_t*> packets,
                      std::uint8_t* parity, Fingerprinter& fingerprinter) {
    const std::size_t bytes = geometry.packet_bytes(segment);
    const std::size_t sources = code_.source_packets();
    std::vector<std::uint8_t*> outputs(packets.size() - sources);
    const unsigned shard_packets = geometry.records_per_segment() - 1;
    for (auto i = static_cast<unsigned>(sources); i < packets.size(); ++i) {
      const std::uint64_t record_end = geometry.record_offset(segment, i % shard_packets + 2);
      std::uint8_t* const in_shard = shards_[i / shard_packets]->room(record_end - bytes, bytes);
      packets[i] = outputs[i - sources] = in_shard != nullptr ? in_shard : parity + (i - sources) * bytes;
    }
    code_.encode(packets.first(sources), outputs, bytes);

    // Each shard's packets are summed and written while they are in the cache, so its table comes last.
    std::vector<std::uint64_t> checksums(packets.size());
    for (unsigned shard = 0; shard < shards_.size(); ++shard) {
      RecordBatch batch(0, shard / code_.units(), segment);
      for (unsigned i = shard * shard_packets; i < (shard + 1) * shard_packets; ++i) {
        const Summed packet({packets[i], bytes});
        checksums[i] = packet.checksum;
        if (i < sources) fingerprinter.add(packet.bytes);
        batch.add_packet(i % code_.packets(), {rows_[i].bytes, rows_[i].checksum}, packet);
      }
      batch.write(*shards_[shard], geometry);
    }
    const Summed table(
        {reinterpret_cast<const std::uint8_t*>(fingerprinter.finish().data()), geometry.table_bytes()});
    for (unsigned shard = 0; shard < shards_.size(); ++shard) {
      RecordBatch batch(0, shard / code_.units(), segment);
      batch.add_table(shard % code_.units(), table);
      batch.write(*shards_[shard], geometry);
    }
    const std::scoped_lock lock(content_mutex_);
    content_ ^= segment_hash(segment, std::span(checksums).first(sources));
  }

  const Code& code_;
  std::size_t packet_size_;
  const std::vector<PackedRow>& rows_;
  Source& source_;
  std::span<File* const> shards_;
  std::mutex source_mutex_;
  std::uint64_t size_ = 0;
  bool ended_ = false;
  std::mutex content_mutex_;
  Hash128 content_;
};

void finish_shard(File& shard, const StoredFile& file, unsigned node, unsigned unit) {
  std::array<std::uint8_t, sizeof file.tag> tag{};
  store(tag.data(), file.tag);
  for (std::uint64_t segment = 0; segment < file.geometry.segments(); ++segment) {
    for (unsigned position = 0; position < file.geometry.records_per_segment(); ++position) {
      shard.write_bytes(file.geometry.record_offset(segment, position) + record_tag_offset, tag);
    }
  }
  write_frame(shard, file, node, unit);
  shard.sync();
}

std::string checked_name(const Code& code, const EncodeOptions& options) {
  std::string name = options.name.empty() ? default_name : options.name;
  check_name(name, code.units());
  return name;
}

Geometry geometry_for(const Code& code, const EncodeOptions& options, std::uint64_t size) {
  return {code, options.packet_size.value_or(Geometry::default_packet_size(code)), size};
}

FileSummary summarize_encoding(const StoredFile& file) {
  FileSummary summary{file.info()};
  if (file.code.too_wide_to_search() && file.code.layout() != Layout::layered) {
    summary.notes.emplace_back(
        "this code is too wide to verify a search in full, so its repairs will be conventional; one made "
        "with --sampled, in its default field, is repaired with less traffic");
  }
  return summary;
}

}  // namespace

FileSummary encode_to_store(FileSystem& files, const Code& code, Source& source, const std::string& store,
                            const EncodeOptions& options) {
  const std::string name = checked_name(code, options);
  const Geometry expected = geometry_for(code, options, source.expected_size().value_or(0));
  const unsigned workers = worker_count(options.run.threads, 0, source.expected_size().value_or(UINT64_MAX));

  NewShards shards(files, store, code, name, options);
  const auto for_each_shard = [&](const std::function<void(File&, unsigned node, unsigned unit)>& work) {
    parallel_for(std::uint64_t{code.n()} * code.units(), workers,
                 [&](std::uint64_t index, unsigned /*worker*/) {
                   const auto node = static_cast<unsigned>(index % code.n());
                   const auto unit = static_cast<unsigned>(index / code.n());
                   work(shards.file(node, unit), node, unit);
                 });
  };
  std::vector<File*> targets(std::size_t{code.n()} * code.units());
  for_each_shard([&](File& shard, unsigned node, unsigned unit) {
    shard.resize(expected.shard_bytes());
    targets[node * code.units() + unit] = &shard;
  });
  const StoredFile content =
      StreamEncoder(code, expected.packet_size(), source, targets).run(name, options.run);
  FileSummary summary = summarize_encoding(content);
  if (source.changed()) {
    summary.notes.push_back(
        concat("the input changed while it was read. The shards agree with one another, and hold the ",
               content.geometry.size(), " bytes that were read; encode it again once it is at rest"));
  }
  const StoredFile file = shards.claim_name(content, summary.notes);
  for_each_shard([&](File& shard, unsigned node, unsigned unit) { finish_shard(shard, file, node, unit); });
  shards.publish(file, source.permissions(), summary.notes);
  return summary;
}

FileSummary encode_to_shards(const Code& code, ByteView data, const MakeShard& make_shard,
                             const EncodeOptions& options) {
  const std::string name = checked_name(code, options);
  const Geometry geometry = geometry_for(code, options, data.size());
  RunOptions run = options.run;
  const bool in_order = worker_count(run.threads, 0, data.size()) == 1 || geometry.segments() <= 1;
  if (in_order) run.threads = 1;
  std::vector<std::unique_ptr<File>> shards(code.n());
  std::vector<File*> targets(code.n());
  for (unsigned node = 0; node < code.n(); ++node) {
    shards[node] = make_shard(geometry.shard_bytes(), in_order);
    targets[node] = shards[node].get();
  }
  const StoredFile file =
      StreamEncoder(code, geometry.packet_size(), *memory_source(data), targets).run(name, run);
  for (unsigned node = 0; node < code.n(); ++node) finish_shard(*shards[node], file, node, 0);
  return summarize_encoding(file);
}

}  // namespace regrow
