#include "store/encode.hpp"

#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "code/design.hpp"
#include "store/format/fingerprint.hpp"
#include "store/format/names.hpp"
#include "store/format/record.hpp"
#include "store/io/memory.hpp"
#include "store/new_shards.hpp"

namespace regrow {
namespace {

/// Turns segments into records, in any order and on any thread. Their tags are left blank, as the tag depends
/// on all of the content.
class RecordEncoder {
 public:
  /// `shards` are by node, then by unit.
  RecordEncoder(const Code& code, std::span<File* const> shards) : code_(code), shards_(shards) {}

  /// `packets` has room for each packet of the code. `fill_source(i)` puts source packet i there, just before
  /// it is read, so that it is still in the cache.
  template <class Fill>
  void encode(const Geometry& geometry, std::uint64_t segment, Outputs packets, Fingerprinter& fingerprinter,
              const Fill& fill_source) {
    const std::size_t bytes = geometry.packet_bytes(segment);
    const std::size_t sources = code_.source_packets();
    std::vector<std::uint64_t> checksums(packets.size());
    for (std::size_t i = 0; i < sources; ++i) {
      fill_source(i);
      checksums[i] = hash64({packets[i], bytes});
      fingerprinter.add({packets[i], bytes});
    }
    code_.encode(packets.first(sources), packets.subspan(sources), bytes);
    for (std::size_t i = sources; i < packets.size(); ++i) checksums[i] = hash64({packets[i], bytes});

    const Summed table(
        {reinterpret_cast<const std::uint8_t*>(fingerprinter.finish().data()), geometry.table_bytes()});
    const std::vector<PackedRow>& rows = CodeInternals::packed_rows(code_);
    for (unsigned node = 0; node < code_.n(); ++node) {
      for (unsigned unit = 0; unit < code_.units(); ++unit) {
        RecordBatch batch(0, node, segment);
        batch.add_table(unit, table);
        for (unsigned position = 1; position < geometry.records_per_segment(); ++position) {
          const unsigned slot = geometry.slot_at(unit, position);
          const std::size_t i = std::size_t{node} * code_.packets() + slot;
          batch.add_packet(slot, {rows[i].bytes, rows[i].checksum}, {{packets[i], bytes}, checksums[i]});
        }
        batch.write(*shards_[node * code_.units() + unit], geometry);
      }
    }
    const std::scoped_lock lock(content_mutex_);
    content_ ^= segment_hash(segment, std::span(checksums).first(sources));
  }

  Hash128 content() const { return content_; }

 private:
  const Code& code_;
  std::span<File* const> shards_;
  std::mutex content_mutex_;
  Hash128 content_;
};

/// Cuts a stream into segments for a RecordEncoder.
class StreamEncoder {
 public:
  StreamEncoder(const Code& code, std::size_t packet_size, Source& source, std::span<File* const> shards)
      : code_(code),
        packet_size_(packet_size),
        stored_packets_(std::size_t{code.n()} * code.packets()),
        source_(source),
        records_(code, shards) {}

  StoredFile run(const std::string& name, const RunOptions& options) {
    Meter meter(options.progress);
    meter.expect(source_.expected_size().value_or(0));
    const unsigned workers = worker_count(options.threads, stored_packets_ * packet_size_,
                                          source_.expected_size().value_or(UINT64_MAX));
    PerWorker<Scratch> scratch(workers);
    run_workers(workers, [&](unsigned worker) {
      const std::size_t bytes = encode_next(scratch.get(worker, code_.field()));
      if (bytes > 0) meter.advance(bytes);
      return bytes > 0;
    });
    return {code_, name, Geometry(code_, packet_size_, size_), records_.content()};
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
    std::uint8_t* const start = scratch.packets.reserve(stored_packets_ * packet_size_);
    ended_ = true;  // If the read throws, no other thread must carry on from there.
    const std::size_t filled = source_.read({start, segment_bytes});
    ended_ = filled < segment_bytes;
    if (filled == 0) return 0;
    const Geometry so_far(code_, packet_size_, size_ += filled);
    lock.unlock();

    const std::uint64_t segment = so_far.segments() - 1;
    const std::size_t bytes = so_far.packet_bytes(segment);
    std::fill(start + filled, start + code_.source_packets() * bytes, 0);
    std::vector<std::uint8_t*> packets(stored_packets_);
    for (std::size_t i = 0; i < packets.size(); ++i) packets[i] = start + i * bytes;
    records_.encode(so_far, segment, packets, scratch.fingerprinter, [](std::size_t /*source*/) {});
    return filled;
  }

  const Code& code_;
  std::size_t packet_size_;
  std::size_t stored_packets_;
  Source& source_;
  RecordEncoder records_;
  std::mutex source_mutex_;
  std::uint64_t size_ = 0;
  bool ended_ = false;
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
  if (file.code.too_wide_to_search()) {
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

FileSummary encode_in_memory(const Code& code, ByteView data, const Allocate& allocate,
                             const EncodeOptions& options) {
  const std::string name = checked_name(code, options);
  const Geometry geometry = geometry_for(code, options, data.size());
  const unsigned workers = worker_count(options.run.threads, 0, data.size());
  std::vector<FixedFile> shards;
  std::vector<File*> targets;
  shards.reserve(code.n());
  targets.reserve(code.n());
  while (shards.size() < code.n()) {
    std::uint8_t* const memory = allocate(geometry.shard_bytes());
    if (memory == nullptr) throw std::bad_alloc();
    targets.push_back(&shards.emplace_back(std::span(memory, geometry.shard_bytes())));
  }

  Meter meter(options.run.progress);
  meter.expect(data.size());
  RecordEncoder records(code, targets);
  PerWorker<Fingerprinter> fingerprinters(workers);
  parallel_for(geometry.segments(), workers, [&](std::uint64_t segment, unsigned worker) {
    const std::size_t bytes = geometry.packet_bytes(segment);
    std::vector<std::uint8_t*> packets;
    packets.reserve(std::size_t{code.n()} * code.packets());
    for (const FixedFile& shard : shards) {
      for (unsigned slot = 0; slot < code.packets(); ++slot) {
        packets.push_back(shard.data() + geometry.record_offset(segment, slot + 2) - bytes);
      }
    }
    const ByteView original =
        data.subspan(segment * geometry.segment_bytes(), geometry.original_bytes(segment, 1));
    records.encode(geometry, segment, packets, fingerprinters.get(worker, code.field()),
                   [&](std::size_t source) {
                     const ByteView rest = original.subspan(std::min(source * bytes, original.size()));
                     std::fill(std::copy_n(rest.data(), std::min(bytes, rest.size()), packets[source]),
                               packets[source] + bytes, 0);
                   });
    meter.advance(original.size());
  });
  const StoredFile file(code, name, geometry, records.content());
  for (unsigned node = 0; node < code.n(); ++node) finish_shard(shards[node], file, node, 0);
  return summarize_encoding(file);
}

}  // namespace regrow
