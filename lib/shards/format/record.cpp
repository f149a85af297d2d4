#include "shards/format/record.hpp"

#include "code/design.hpp"

namespace regrow {
namespace {

// The head's checksum starts after the tag, because an encoder learns the tag only after its last record and
// fills it in then. A damaged tag is still noticed, as a record counts only if its tag is its file's.
constexpr std::size_t fields_offset = record_tag_offset + sizeof(std::uint64_t);

constexpr std::size_t usual_batch = 8;

}  // namespace

std::array<std::uint8_t, record_head_bytes> RecordHead::serialize() const {
  std::array<std::uint8_t, record_head_bytes> bytes{};
  std::copy(record_magic.begin(), record_magic.end(), bytes.begin());
  store(&bytes[record_tag_offset], tag);
  std::uint8_t* const fields = &bytes[fields_offset];
  store(fields, static_cast<std::uint16_t>(node));
  store(fields + 2, static_cast<std::uint16_t>(slot));
  store(fields + 4, static_cast<std::uint32_t>(segment));
  store(fields + 8, static_cast<std::uint32_t>(length));
  store(fields + 12, coefficient_checksum);
  store(fields + 20, payload_checksum);
  store(fields + 28, hash64({fields, 28}));
  return bytes;
}

std::optional<RecordHead> RecordHead::parse(ByteView bytes) {
  if (bytes.size() < record_head_bytes) return {};
  if (!std::equal(record_magic.begin(), record_magic.end(), bytes.begin())) return {};
  if (!is_sealed(bytes.first(record_head_bytes).subspan(fields_offset))) return {};
  const std::uint8_t* const fields = &bytes[fields_offset];
  return RecordHead{.tag = load<std::uint64_t>(&bytes[record_tag_offset]),
                    .node = load<std::uint16_t>(fields),
                    .slot = load<std::uint16_t>(fields + 2),
                    .segment = load<std::uint32_t>(fields + 4),
                    .length = load<std::uint32_t>(fields + 8),
                    .coefficient_checksum = load<std::uint64_t>(fields + 12),
                    .payload_checksum = load<std::uint64_t>(fields + 20)};
}

bool RecordHead::belongs_to(const StoredFile& file) const {
  const Geometry& geometry = file.geometry;
  return tag == file.tag && node < file.code.n() && unit(geometry) < file.code.units() &&
         segment < geometry.segments() && position(geometry) >= geometry.first_position() &&
         length == geometry.payload_bytes(segment, position(geometry));
}

std::vector<Element> unpack_coefficients(Field field, ByteView packed) {
  const std::size_t word = field.word_bytes();
  std::vector<Element> coefficients(packed.size() / word);
  for (std::size_t byte = 0; byte < word; ++byte) {
    for (std::size_t i = 0; i < coefficients.size(); ++i)
      coefficients[i] |= Element{packed[i * word + byte]} << 8 * byte;
  }
  return coefficients;
}

Summed original_coefficients(const Code& code, const Geometry& geometry, unsigned packet) {
  if (geometry.is_lean()) return Summed(ByteView());
  const PackedRow& row = CodeInternals::packed_rows(code)[packet];
  return {row.bytes, row.checksum};
}

void RecordBatch::add_packet(unsigned slot, const Summed& coefficients, const Summed& payload) {
  RecordHead head = head_;
  head.slot = slot;
  head.length = payload.bytes.size();
  head.coefficient_checksum = coefficients.checksum;
  head.payload_checksum = payload.checksum;
  if (records_.empty()) {
    head_ = head;
    records_.reserve(usual_batch);
  }
  records_.push_back({head.serialize(), coefficients.bytes, payload.bytes});
}

void RecordBatch::write(File& shard, const Geometry& geometry) const {
  std::vector<ByteView> parts(3 * records_.size());
  auto part = parts.begin();
  for (const Entry& record : records_) {
    for (const ByteView bytes : {ByteView(record.head), record.coefficients, record.payload}) *part++ = bytes;
  }
  shard.write(geometry.record_offset(head_.segment, head_.position(geometry)), parts);
}

void write_frame(File& shard, const StoredFile& file, unsigned node, unsigned unit) {
  const Bytes header = write_shard_header(file, node, unit);
  const std::uint64_t size = file.geometry.shard_bytes();
  shard.write_bytes(0, header);
  shard.write_bytes(size - header.size(), header);
  if (shard.size() != size) shard.resize(size);
}

}  // namespace regrow
