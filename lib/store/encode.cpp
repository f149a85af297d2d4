#include "store/encode.hpp"

#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "code/design.hpp"
#include "store/format/coefficients.hpp"
#include "store/format/fingerprint.hpp"
#include "store/format/names.hpp"
#include "store/format/record.hpp"
#include "store/new_shards.hpp"

namespace regrow {
namespace {

/// Turns a stream into records. Their tags are left blank, as the tag depends on all of the content.
class StreamEncoder {
 public:
  StreamEncoder(const Code& code, std::size_t packet_size, Source& source, const NewShards& shards)
      : code_(code), packet_size_(packet_size), source_(source), shards_(shards) {
    for (unsigned node = 0; node < code.n(); ++node) {
      for (unsigned slot = 0; slot < code.packets(); ++slot) {
        rows_.push_back(pack_coefficients(code.field(), code.coefficients(node, slot)));
        coefficients_.emplace_back(rows_.back());
      }
    }
  }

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
    std::uint8_t* const packets = scratch.packets.reserve(rows_.size() * packet_size_);
    ended_ = true;  // If the read throws, no other thread must carry on from there.
    const std::size_t filled = source_.read({packets, segment_bytes});
    ended_ = filled < segment_bytes;
    if (filled == 0) return 0;
    const Geometry so_far(code_, packet_size_, size_ += filled);
    lock.unlock();

    const std::uint64_t segment = so_far.segments() - 1;
    std::fill(packets + filled, packets + code_.source_packets() * so_far.packet_bytes(segment), 0);
    encode_segment(so_far, segment, packets, scratch.fingerprinter);
    return filled;
  }

  void encode_segment(const Geometry& geometry, std::uint64_t segment, std::uint8_t* start,
                      Fingerprinter& fingerprinter) {
    const std::size_t bytes = geometry.packet_bytes(segment);
    const std::size_t sources = code_.source_packets();
    std::vector<std::uint8_t*> packets(rows_.size());
    for (std::size_t i = 0; i < packets.size(); ++i) packets[i] = start + i * bytes;
    code_.encode(std::span(packets).first(sources), std::span(packets).subspan(sources), bytes);

    std::vector<std::uint64_t> checksums(packets.size());
    Bytes table(geometry.table_bytes());
    for (std::size_t i = 0; i < packets.size(); ++i) {
      checksums[i] = hash64({packets[i], bytes});
      if (i < sources) store(&table[i * fingerprint_bytes], fingerprinter.of({packets[i], bytes}));
    }

    const Summed summed_table(table);
    for (unsigned node = 0; node < code_.n(); ++node) {
      for (unsigned unit = 0; unit < code_.units(); ++unit) {
        RecordBatch batch(0, node, segment);
        batch.add_table(unit, summed_table);
        for (unsigned position = 1; position < geometry.records_per_segment(); ++position) {
          const unsigned slot = geometry.slot_at(unit, position);
          const std::size_t i = std::size_t{node} * code_.packets() + slot;
          batch.add_packet(slot, coefficients_[i], {{packets[i], bytes}, checksums[i]});
        }
        batch.write(shards_.file(node, unit), geometry);
      }
    }
    const std::scoped_lock lock(content_mutex_);
    content_ ^= segment_hash(segment, std::span(checksums).first(sources));
  }

  const Code& code_;
  std::size_t packet_size_;
  Source& source_;
  const NewShards& shards_;
  std::deque<Bytes> rows_;            // By packet: its packed coefficients.
  std::vector<Summed> coefficients_;  // Of rows_.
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

}  // namespace

FileSummary encode_to_store(FileSystem& files, const Code& code, Source& source, const std::string& store,
                            const EncodeOptions& options) {
  const std::string name = options.name.empty() ? default_name : options.name;
  check_name(name, code.units());
  const Geometry expected(code, options.packet_size.value_or(Geometry::default_packet_size(code)),
                          source.expected_size().value_or(0));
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
  for_each_shard(
      [&](File& shard, unsigned /*node*/, unsigned /*unit*/) { shard.resize(expected.shard_bytes()); });
  const StoredFile content =
      StreamEncoder(code, expected.packet_size(), source, shards).run(name, options.run);
  FileSummary summary{content.info()};
  if (design_of(code).too_wide_to_search()) {
    summary.notes.emplace_back(
        "this code is too wide to verify a search in full, so its repairs will be conventional; one made "
        "with --sampled, in its default field, is repaired with less traffic");
  }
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

}  // namespace regrow
