#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "base/buffer.hpp"
#include "shards/format/record.hpp"

namespace regrow {

/// An intact record, in a buffer that the next read reuses.
struct Record {
  Summed coefficients;
  Summed payload;
  std::uint64_t offset = 0;  ///< Of its head, in its shard.
  bool moved = false;        ///< It was not found in its own place.
  Buffer buffer;
};

/// The bytes at a record's place, whatever state they are in. Those that cannot be read are zeros.
struct DamagedRecord {
  std::span<std::uint8_t> bytes;
  std::optional<RecordHead> head;  ///< If that is intact.
  /// Without a head: whether what follows it is of this file, which shows that its last bytes are too.
  bool ends_within_file = false;
};

/// Whether a record that is not in its place is looked for elsewhere. The first look reads every head.
enum class Search { no, yes };

/// Reads the records of one shard file, trusting nothing in it. Threads may share one.
class ShardReader {
 public:
  ShardReader(std::unique_ptr<File> shard, const StoredFile& file, unsigned node, unsigned unit);

  /// False if the record is damaged or gone.
  bool read(std::uint64_t segment, unsigned position, Search search, Record& record) const;
  /// Whether read_neighbours() is worth a try: the shard has its full size, and does not lie in memory.
  bool suits_long_reads() const { return size_ == file_.geometry.shard_bytes() && in_memory_.empty(); }
  /// Reads consecutive packets from their own places with one call, into `room`, which is as long as their
  /// records. False unless all are intact.
  bool read_neighbours(std::uint64_t segment, unsigned position, std::span<std::uint8_t> room,
                       std::span<Record> records) const;
  /// These read only the start of a record, in its own place, and give nothing if that is damaged.
  std::optional<RecordHead> read_head(std::uint64_t segment, unsigned position) const;
  std::optional<Bytes> read_coefficients(std::uint64_t segment, unsigned position) const;
  /// Nothing if no trace of the record is left.
  std::optional<DamagedRecord> read_damaged(std::uint64_t segment, unsigned position, Buffer& buffer) const;
  /// Whether the header, its copy and the file's size are all as they should be.
  bool frame_is_intact() const;
  void expect_scattered_reads() const { shard_->expect_scattered_reads(); }
  bool met_read_error() const { return met_read_error_; }
  /// The segments of which it may hold a record. They may overlap.
  std::vector<Segments> extent() const;

 private:
  /// Consecutive records that inserted or dropped bytes have moved by the same distance.
  struct Shift {
    std::uint64_t end;
    std::uint64_t distance;  // Modulo 2^64.
  };

  bool read_bytes(std::uint64_t offset, std::span<std::uint8_t> into) const;
  std::optional<RecordHead> head_at(std::uint64_t offset) const;
  bool read_at(std::uint64_t offset, std::uint64_t segment, unsigned position, Record& record) const;
  bool accept(ByteView bytes, std::uint64_t offset, std::uint64_t segment, unsigned position,
              Record& record) const;
  std::span<std::uint8_t> make_room(std::uint64_t segment, unsigned position, Buffer& buffer) const;
  bool is_head_of(const RecordHead& head, std::uint64_t segment, unsigned position) const;
  /// `expected` is no longer than a header.
  bool holds(std::uint64_t offset, ByteView expected) const;
  bool belongs_to_file(std::uint64_t offset) const;
  bool is_own(const RecordHead& head) const;
  unsigned stored_records() const;
  std::uint64_t index_of(std::uint64_t segment, unsigned position) const;
  const std::map<std::uint64_t, Shift>& shifts() const;
  void find_shifts() const;
  void add_shift(std::uint64_t index, std::uint64_t distance) const;

  std::unique_ptr<File> shard_;
  std::uint64_t size_ = shard_->size();
  ByteView in_memory_ = shard_->in_memory();
  const StoredFile& file_;
  unsigned node_;
  unsigned unit_;
  mutable std::atomic<bool> met_read_error_ = false;
  mutable std::mutex search_mutex_;
  mutable bool searched_ = false;
  mutable std::map<std::uint64_t, Shift> shifts_;  // By the index of the first record.
};

}  // namespace regrow
