#include "shards/encode/record_encoder.hpp"

#include "base/meter.hpp"
#include "base/parallel.hpp"
#include "shards/format/packet_checker.hpp"
#include "shards/format/record.hpp"

namespace regrow {
namespace {

class RecordEncoder {
 public:
  RecordEncoder(const Code& code, const Geometry& expected, Source& source, std::span<File* const> shards)
      : code_(code), expected_(expected), source_(source), shards_(shards) {}

  StoredFile run(const std::string& name, const RunOptions& options) {
    Meter meter(options.progress);
    meter.expect(source_.expected_size().value_or(0));
    const unsigned workers = worker_count(options.threads, stored_packets_ * packet_size_,
                                          source_.expected_size().value_or(UINT64_MAX));
    PerWorker<Scratch> scratch(workers);
    run_workers(workers, [&](unsigned worker) {
      const std::size_t bytes = encode_next(scratch.get(worker, code_, expected_));
      if (bytes > 0) meter.advance(bytes);
      return bytes > 0;
    });
    return {code_, name, Geometry(code_, packet_size_, size_), content_};
  }

 private:
  struct Scratch {
    Scratch(const Code& code, const Geometry& geometry) : checker(code, geometry) {}
    PacketChecker checker;
    Buffer packets;
  };

  /// How far apart packets lie in scratch.
  std::size_t spacing(std::size_t bytes) const {
    return expected_.is_lean() ? round_up(bytes + expected_.stamp_bytes(), Buffer::alignment) : bytes;
  }

  /// Returns the bytes that it took from the source.
  std::size_t encode_next(Scratch& scratch) {
    std::unique_lock lock(source_mutex_);
    if (ended_) return 0;
    const std::size_t segment_bytes = code_.source_packets() * packet_size_;
    ended_ = true;  // If the read throws, no other thread must carry on from there.
    const std::optional<ByteView> lent = source_.borrow(segment_bytes);
    std::uint8_t* room = lent ? nullptr : scratch.packets.reserve(stored_packets_ * spacing(packet_size_));
    const std::size_t filled = lent ? lent->size() : source_.read({room, segment_bytes});
    ended_ = filled < segment_bytes;
    if (filled == 0) return 0;
    const Geometry so_far(code_, packet_size_, size_ += filled);
    lock.unlock();

    // Whole packets that are lent, and need no stamp, are used where they lie.
    const std::uint64_t segment = so_far.segments() - 1;
    const std::size_t bytes = so_far.packet_bytes(segment);
    const std::size_t in_place = lent && !so_far.is_lean() ? filled / bytes : 0;
    if (lent) room = scratch.packets.reserve((stored_packets_ - in_place) * spacing(bytes));
    const std::uint8_t* const data = lent ? lent->data() : room;
    std::vector<std::uint8_t*> packets(stored_packets_);
    // Packets that were read end to end into `room` may have to move apart. Going from the last to the first
    // overwrites none that has yet to move.
    for (std::size_t i = packets.size(); i-- > in_place;) {
      packets[i] = room + (i - in_place) * spacing(bytes);
      if (i >= code_.source_packets()) continue;
      const std::size_t held = std::min(bytes, filled - std::min(filled, i * bytes));
      if (held > 0 && packets[i] != data + i * bytes) std::memmove(packets[i], data + i * bytes, held);
      std::fill(packets[i] + held, packets[i] + bytes, 0);
    }
    // The cast is safe, because source packets are only read from here on.
    for (std::size_t i = 0; i < in_place; ++i) packets[i] = const_cast<std::uint8_t*>(data + i * bytes);
    if (so_far.is_lean())
      add_stamps(segment, Outputs(packets).first(code_.source_packets()), bytes, scratch.checker);
    make_parity(so_far, segment, packets);
    write_segment(so_far, segment, packets, scratch.checker.fingerprinter());
    return filled;
  }

  static void add_stamps(std::uint64_t segment, Outputs sources, std::size_t bytes, PacketChecker& checker) {
    for (const std::uint8_t* source : sources) checker.fingerprinter().add({source, bytes});
    const std::span<const Fingerprint> fingerprints = checker.fingerprinter().finish();
    for (unsigned i = 0; i < sources.size(); ++i)
      store(sources[i] + bytes, checker.stamp(segment, i, fingerprints[i]));
  }

  /// A parity packet goes straight into its shard if that is in memory, and `packets` then points there.
  void make_parity(const Geometry& geometry, std::uint64_t segment, std::span<std::uint8_t*> packets) const {
    const std::size_t bytes = geometry.coded_bytes(segment);
    const unsigned shard_packets = geometry.records_per_segment() - 1;
    for (unsigned i = code_.source_packets(); i < packets.size(); ++i) {
      const std::uint64_t record_end = geometry.record_offset(segment, i % shard_packets + 2);
      if (std::uint8_t* in_shard = shards_[i / shard_packets]->room(record_end - bytes, bytes))
        packets[i] = in_shard;
    }
    code_.encode({packets.data(), code_.source_packets()}, packets.subspan(code_.source_packets()), bytes);
  }

  // Each shard's packets are summed, fingerprinted and written in one go, while they are in the cache. The
  // table needs all the fingerprints, so it is written last.
  void write_segment(const Geometry& geometry, std::uint64_t segment, Outputs packets,
                     Fingerprinter& fingerprinter) {
    const unsigned shard_packets = geometry.records_per_segment() - 1;
    const bool has_tables = !geometry.is_lean();
    std::vector<std::uint64_t> checksums(packets.size());
    for (unsigned shard = 0; shard < shards_.size(); ++shard) {
      RecordBatch batch(0, shard / code_.units(), segment);
      for (unsigned i = shard * shard_packets; i < (shard + 1) * shard_packets; ++i) {
        const Summed packet({packets[i], geometry.coded_bytes(segment)});
        checksums[i] = packet.checksum;
        if (has_tables && i < code_.source_packets()) fingerprinter.add(packet.bytes);
        batch.add_packet(i % code_.packets(), original_coefficients(code_, geometry, i), packet);
      }
      batch.write(*shards_[shard], geometry);
    }
    if (has_tables) write_tables(geometry, segment, fingerprinter.finish());
    const std::scoped_lock lock(content_mutex_);
    content_ ^= segment_hash(segment, std::span(checksums).first(geometry.hashed_packets(segment)));
  }

  void write_tables(const Geometry& geometry, std::uint64_t segment,
                    std::span<const Fingerprint> entries) const {
    const Summed table({reinterpret_cast<const std::uint8_t*>(entries.data()), entries.size_bytes()});
    for (unsigned shard = 0; shard < shards_.size(); ++shard) {
      RecordBatch batch(0, shard / code_.units(), segment);
      batch.add_table(shard % code_.units(), table);
      batch.write(*shards_[shard], geometry);
    }
  }

  const Code& code_;
  const Geometry& expected_;
  std::size_t packet_size_ = expected_.packet_size();
  unsigned stored_packets_ = code_.n() * code_.packets();
  Source& source_;
  std::span<File* const> shards_;
  std::mutex source_mutex_;
  std::uint64_t size_ = 0;
  bool ended_ = false;
  std::mutex content_mutex_;
  Hash128 content_;
};

}  // namespace

StoredFile encode_records(const Code& code, const Geometry& expected, Source& source,
                          std::span<File* const> shards, const std::string& name, const RunOptions& run) {
  return RecordEncoder(code, expected, source, shards).run(name, run);
}

void finish_shard(File& shard, const StoredFile& file, unsigned node, unsigned unit) {
  const auto tag = std::bit_cast<std::array<std::uint8_t, sizeof file.tag>>(file.tag);
  for (std::uint64_t segment = 0; segment < file.geometry.segments(); ++segment) {
    for (unsigned position = file.geometry.first_position(); position < file.geometry.records_per_segment();
         ++position) {
      shard.write_bytes(file.geometry.record_offset(segment, position) + record_tag_offset, tag);
    }
  }
  write_frame(shard, file, node, unit);
  shard.sync();
}

}  // namespace regrow
