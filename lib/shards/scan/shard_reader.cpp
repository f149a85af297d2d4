#include "shards/scan/shard_reader.hpp"

#include "shards/format/head_finder.hpp"
#include "shards/io/refusal.hpp"

namespace regrow {

ShardReader::ShardReader(std::unique_ptr<File> shard, const StoredFile& file, unsigned node, unsigned unit)
    : shard_(std::move(shard)), file_(file), node_(node), unit_(unit) {}

bool ShardReader::read(std::uint64_t segment, unsigned position, Search search, Record& record) const {
  if (position < file_.geometry.first_position()) return false;
  const std::uint64_t place = file_.geometry.record_offset(segment, position);
  record.moved = !read_at(place, segment, position, record);
  if (!record.moved) return true;
  if (search == Search::no) return false;
  const std::uint64_t index = index_of(segment, position);
  auto shift = shifts().upper_bound(index);
  if (shift == shifts_.begin() || (--shift)->second.end <= index) return false;
  return read_at(place + shift->second.distance, segment, position, record);
}

std::optional<RecordHead> ShardReader::read_head(std::uint64_t segment, unsigned position) const {
  const std::optional<RecordHead> head = head_at(file_.geometry.record_offset(segment, position));
  return head && is_head_of(*head, segment, position) ? head : std::nullopt;
}

std::optional<Bytes> ShardReader::read_coefficients(std::uint64_t segment, unsigned position) const {
  const std::optional<RecordHead> head = read_head(segment, position);
  Bytes bytes(file_.geometry.coefficient_bytes(position));
  if (!head || !read_bytes(file_.geometry.record_offset(segment, position) + record_head_bytes, bytes))
    return {};
  return hash64(bytes) == head->coefficient_checksum ? std::optional(std::move(bytes)) : std::nullopt;
}

std::optional<DamagedRecord> ShardReader::read_damaged(std::uint64_t segment, unsigned position,
                                                       Buffer& buffer) const {
  // It lies in its own place, or has moved with the records before it or with those after it.
  const std::uint64_t place = file_.geometry.record_offset(segment, position);
  std::vector<std::uint64_t> offsets;
  const auto after = shifts().upper_bound(index_of(segment, position));
  if (after != shifts_.begin()) offsets.push_back(place + std::prev(after)->second.distance);
  if (after != shifts_.end()) offsets.push_back(place + after->second.distance);
  offsets.push_back(place);

  DamagedRecord record{make_room(segment, position, buffer), {}};
  for (const std::uint64_t offset : offsets) {
    if (offset >= size_) continue;
    const std::size_t held = std::min<std::uint64_t>(record.bytes.size(), size_ - offset);
    std::ranges::fill(record.bytes.subspan(held), 0);
    read_around_bad_sectors(*shard_, offset, record.bytes.first(held));
    record.head = RecordHead::parse(record.bytes);
    if (record.head && is_head_of(*record.head, segment, position)) return record;
  }
  if (place >= size_ || record.head) return {};
  if (std::ranges::all_of(record.bytes, [](std::uint8_t byte) { return byte == 0; })) return {};
  record.ends_within_file = belongs_to_file(place + record.bytes.size());
  return record;
}

bool ShardReader::frame_is_intact() const {
  const Bytes header = write_shard_header(file_, node_, unit_);
  return size_ == file_.geometry.shard_bytes() && holds(0, header) && holds(size_ - header.size(), header);
}

bool ShardReader::holds(std::uint64_t offset, ByteView expected) const {
  std::array<std::uint8_t, shard_header_bytes> room;
  const auto found = std::span(room).first(expected.size());
  return read_bytes(offset, found) && std::ranges::equal(found, expected);
}

std::vector<Segments> ShardReader::extent() const {
  const Geometry& geometry = file_.geometry;
  std::vector<Segments> extent{{0, geometry.segments_within(size_)}};
  if (extent[0].end == geometry.segments()) return extent;
  const unsigned records = stored_records();
  for (const auto& [first, shift] : shifts())
    extent.push_back({first / records, divide_up(shift.end, records)});
  return extent;
}

bool ShardReader::read_bytes(std::uint64_t offset, std::span<std::uint8_t> into) const {
  bool is_whole = false;
  if (medium_fault_of([&] { is_whole = shard_->read(offset, into) == into.size(); })) met_read_error_ = true;
  return is_whole;
}

std::optional<RecordHead> ShardReader::head_at(std::uint64_t offset) const {
  std::array<std::uint8_t, record_head_bytes> bytes;
  return read_bytes(offset, bytes) ? RecordHead::parse(bytes) : std::nullopt;
}

bool ShardReader::read_at(std::uint64_t offset, std::uint64_t segment, unsigned position,
                          Record& record) const {
  const std::size_t size = file_.geometry.record_bytes(segment, position);
  if (offset > size_ || size > size_ - offset) return false;
  ByteView bytes = in_memory_;
  if (bytes.size() >= offset + size) {
    bytes = bytes.subspan(offset, size);
  } else {
    const std::span<std::uint8_t> room = make_room(segment, position, record.buffer);
    if (!read_bytes(offset, room)) return false;
    bytes = room;
  }
  return accept(bytes, offset, segment, position, record);
}

bool ShardReader::read_neighbours(std::uint64_t segment, unsigned position, std::span<std::uint8_t> room,
                                  std::span<Record> records) const {
  const std::uint64_t offset = file_.geometry.record_offset(segment, position);
  const std::size_t size = file_.geometry.record_bytes(segment, position);
  if (!read_bytes(offset, room)) return false;
  for (unsigned i = 0; i < records.size(); ++i) {
    records[i].moved = false;
    if (!accept(room.subspan(i * size, size), offset + i * size, segment, position + i, records[i]))
      return false;
  }
  return true;
}

bool ShardReader::accept(ByteView bytes, std::uint64_t offset, std::uint64_t segment, unsigned position,
                         Record& record) const {
  const std::size_t before_payload = record_head_bytes + file_.geometry.coefficient_bytes(position);
  const std::optional<RecordHead> head = RecordHead::parse(bytes);
  if (!head || !is_head_of(*head, segment, position)) return false;
  record.offset = offset;
  record.coefficients = Summed(bytes.first(before_payload).subspan(record_head_bytes));
  record.payload = Summed(bytes.subspan(before_payload));
  return record.coefficients.checksum == head->coefficient_checksum &&
         record.payload.checksum == head->payload_checksum;
}

// The payload starts on a cache line.
std::span<std::uint8_t> ShardReader::make_room(std::uint64_t segment, unsigned position,
                                               Buffer& buffer) const {
  const std::size_t size = file_.geometry.record_bytes(segment, position);
  const std::size_t padding =
      -(record_head_bytes + file_.geometry.coefficient_bytes(position)) % Buffer::alignment;
  return {buffer.reserve(padding + size) + padding, size};
}

bool ShardReader::is_head_of(const RecordHead& head, std::uint64_t segment, unsigned position) const {
  return is_own(head) && head.segment == segment && head.position(file_.geometry) == position;
}

bool ShardReader::is_own(const RecordHead& head) const {
  return head.belongs_to(file_) && head.node == node_ && head.unit(file_.geometry) == unit_;
}

// Whether what starts here, where a record should end, is of this file: the next head, or the header's copy.
bool ShardReader::belongs_to_file(std::uint64_t offset) const {
  if (offset + shard_header_bytes == file_.geometry.shard_bytes())
    return holds(offset, write_shard_header(file_, node_, unit_));
  return holds(offset + record_tag_offset, std::bit_cast<std::array<std::uint8_t, 8>>(file_.tag));
}

unsigned ShardReader::stored_records() const {
  return file_.geometry.records_per_segment() - file_.geometry.first_position();
}

// Numbers the records of the shard in the order in which they are stored.
std::uint64_t ShardReader::index_of(std::uint64_t segment, unsigned position) const {
  return segment * stored_records() + position - file_.geometry.first_position();
}

const std::map<std::uint64_t, ShardReader::Shift>& ShardReader::shifts() const {
  const std::scoped_lock lock(search_mutex_);
  if (!searched_) find_shifts();
  searched_ = true;
  return shifts_;
}

void ShardReader::find_shifts() const {
  const Geometry& geometry = file_.geometry;
  HeadFinder finder(*shard_, [this](const RecordHead& head) { return is_own(head); });
  Record record;
  std::optional<FoundHead> found = finder.from(0);
  while (found) {
    const std::uint64_t offset = found->offset;
    const std::uint64_t segment = found->head.segment;
    const unsigned position = found->head.position(geometry);
    const std::uint64_t index = index_of(segment, position);
    const std::uint64_t distance = offset - geometry.record_offset(segment, position);
    if (distance != 0 && read_at(offset, segment, position, record)) add_shift(index, distance);

    // The next record follows this one, unless bytes were dropped from this one or inserted into it.
    const std::uint64_t end = offset + geometry.record_bytes(segment, position);
    const std::optional<RecordHead> next = end + record_head_bytes <= size_ ? head_at(end) : std::nullopt;
    const bool follows =
        next && is_own(*next) && index_of(next->segment, next->position(geometry)) == index + 1;
    found = follows ? FoundHead{end, *next} : finder.from(offset + 1);
  }
}

void ShardReader::add_shift(std::uint64_t index, std::uint64_t distance) const {
  if (const auto after = shifts_.upper_bound(index); after != shifts_.begin()) {
    Shift& before = std::prev(after)->second;
    if (before.end > index) return;  // A second copy.
    if (before.end == index && before.distance == distance) {
      ++before.end;
      return;
    }
  }
  shifts_[index] = {index + 1, distance};
}

}  // namespace regrow
