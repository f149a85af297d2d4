#include "shards/format/stored_file.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "code/code_wire.hpp"
#include "shards/format/names.hpp"

namespace regrow {
namespace {

constexpr std::string_view header_magic = "REGROWSH";
constexpr unsigned removed_bit = 0x8000;  // Beside the low bits of the history.
constexpr unsigned short_history_bits = 15;
// A mark changes only the bits of a history from here up, so the rest still tell which content it began with.
constexpr std::uint64_t mark_place = std::uint64_t{1} << 31;
// A size is at most 2^56, and format 3 keeps two flags above it.
constexpr std::uint64_t third_format_bit = std::uint64_t{1} << 62;
constexpr std::uint64_t lean_bit = std::uint64_t{1} << 63;

// After its magic, format, node and unit, a header is the same in all the shards of a file.
constexpr std::size_t file_offset = header_magic.size() + 6;

constexpr std::size_t version_bytes = 6;  // What format 2 adds after the name.
constexpr std::size_t longest_name = 247;
constexpr std::size_t most_extra_history_bytes = 6;

/// Format 3 continues the history in the room that the name leaves.
std::size_t extra_history_bytes(unsigned format, std::size_t name_bytes) {
  return format < 3 ? 0
                    : std::min(most_extra_history_bytes, longest_name - std::min(name_bytes, longest_name));
}

/// As much of a history as a header has room for.
std::uint64_t cut_to_fit(std::uint64_t history, unsigned format, const std::string& name) {
  return history % (std::uint64_t{1} << (short_history_bits + 8 * extra_history_bytes(format, name.size())));
}

std::uint64_t history_after(const StoredFile& file) {
  return cut_to_fit(file.version.history ^ file.version.mark * mark_place, usual_format, file.name);
}

void write_fields(WireWriter& out, const StoredFile& file) {
  write_code(out, file.code);
  out.u32(file.geometry.packet_size());
  out.u64(file.geometry.size() | (file.format() >= 3 ? third_format_bit : 0) |
          (file.geometry.is_lean() ? lean_bit : 0));
  out.u64(file.content.low);
  out.u64(file.content.high);
  out.u8(file.name.size());
  out.bytes(as_bytes(file.name));
  out.u32(file.version.number);
  out.u16(file.format() == 1
              ? 0
              : file.version.history % removed_bit | (file.version.is_removed ? removed_bit : 0));
  out.number(file.version.history >> short_history_bits,
             extra_history_bytes(file.format(), file.name.size()));
}

StoredFile read_fields(WireReader& in) {
  const Code code = read_code(in);
  const unsigned packet_size = in.u32();
  const std::uint64_t size = in.u64();
  const Geometry geometry(code, packet_size, size & ~(third_format_bit | lean_bit),
                          (size & lean_bit) != 0 ? RecordShape::lean : RecordShape::full);
  const Hash128 content{in.u64(), in.u64()};
  const ByteView name = in.bytes(in.u8());
  Version version{.number = 0, .history = content.low};
  const unsigned format = (size & third_format_bit) != 0 ? 3 : 2;
  if (in.version() != 1) {
    const unsigned number = in.u32();
    const unsigned low = in.u16();
    const std::uint64_t high = in.number(extra_history_bytes(format, name.size()));
    if (number > 0)
      version = {number, high << short_history_bits | low % removed_bit, low >= removed_bit, format};
  }
  in.require(geometry.is_lean() || code.depth() == 1, "its code is deep, and its records are not lean");
  in.require(!geometry.is_lean() || (version.number > 0 && format == 3),
             "formats 1 and 2 have no lean records");
  in.require(!code.options().helpers || (version.number > 0 && format == 3),
             "only format 4 has a number of helpers");
  StoredFile file(code, {name.begin(), name.end()}, geometry, content, version);
  in.require(!version.is_removed || (geometry.size() == 0 && code.k() == 1 && code.units() == 1),
             "it says that the file is removed, and is no tombstone");
  return file;
}

}  // namespace

void Version::count_mark(std::uint32_t shard_mark, std::map<std::uint32_t, unsigned>& votes) {
  const unsigned most = votes[mark];
  if (shard_mark != 0 && ++votes[shard_mark] > most) mark = shard_mark;
}

StoredFile::StoredFile(const Code& file_code, std::string file_name, const Geometry& file_geometry,
                       Hash128 hash, std::optional<Version> given_version)
    : code(file_code),
      name(std::move(file_name)),
      geometry(file_geometry),
      content(hash),
      version(given_version.value_or(Version{.history = hash.low})) {
  check_name(name, code.units());
  version.format = std::min(format(), usual_format);
  version.history = cut_to_fit(version.history, format(), name);
  WireWriter out;
  write_fields(out, *this);
  const Bytes fields = out.take();
  tag = hash64(ByteView(fields).first(fields.size() - (format() == 1 ? version_bytes : 0)));
}

unsigned StoredFile::format() const {
  if (version.number == 0) return 1;
  return code.options().helpers ? 4 : version.format;
}

Version StoredFile::next_version() const {
  if (version.number == UINT32_MAX) {
    refuse("'", name, "' has reached the limit of ", version.number, " versions; choose another name");
  }
  return {version.number + 1, history_after(*this)};
}

bool StoredFile::may_be_later_than(const StoredFile& other) const {
  const std::uint64_t difference = version.history ^ other.version.history;
  return name == other.name && version.number > other.version.number &&
         (other.version.is_shared_by_stores() ? difference % mark_place : difference) == 0;
}

bool StoredFile::is_later_than(const StoredFile& other) const {
  return may_be_later_than(other) && (other.version.mark == 0 || version.history == history_after(other));
}

StoredFile StoredFile::tombstone() const {
  const Code copies({.n = code.n(), .k = 1, .packets = 1, .field = code.field().width()});
  Version removal = next_version();
  removal.is_removed = true;
  return {copies, name, Geometry(copies, copies.field().word_bytes(), 0, RecordShape::full), {}, removal};
}

FileInfo StoredFile::info() const {
  return {name, code, geometry.size(), geometry.packet_size(), geometry.segments(), geometry.shard_bytes()};
}

Hash128 segment_hash(std::uint64_t segment, std::span<const std::uint64_t> source_checksums) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(source_checksums.data());
  return hash128({bytes, source_checksums.size_bytes()}, segment);
}

void write_stored_file(WireWriter& out, const StoredFile& file) {
  write_fields(out, file);
  if (file.version.takes_mark()) out.u32(file.version.mark);
}

StoredFile read_stored_file(WireReader& in) {
  StoredFile file = read_fields(in);
  if (file.version.takes_mark()) file.version.mark = in.u32();
  return file;
}

Bytes write_shard_header(const StoredFile& file, unsigned node, unsigned unit) {
  WireWriter out(header_magic, file.format());
  out.u16(node);
  out.u16(unit);
  write_fields(out, file);
  Bytes header = out.take();
  header.resize(shard_header_bytes);
  const ByteView body = ByteView(header).first(shard_header_bytes - checksum_bytes);
  store(header.data() + body.size(), hash64(body));
  return header;
}

std::optional<ShardHeader> HeaderReader::read(ByteView bytes) {
  if (bytes.size() != shard_header_bytes) return {};
  if (!std::equal(header_magic.begin(), header_magic.end(), bytes.begin()) || !is_sealed(bytes)) return {};
  WireReader in(bytes, header_magic, "shard header", latest_format);
  const unsigned node = in.u16();
  const unsigned unit = in.u16();
  const ByteView fields = bytes.subspan(file_offset, shard_header_bytes - checksum_bytes - file_offset);
  if (!file_ || file_->format() != in.version() || !std::ranges::equal(fields, fields_)) {
    file_ = read_fields(in);
    fields_.assign(fields.begin(), fields.end());
  }
  in.require(file_->format() == in.version(),
             file_->format() == 1 ? "its file's version is 0" : "its fields are of another format");
  in.require(node < file_->code.n(), "its node is not below n");
  in.require(unit < file_->code.units(), "its unit is not below the number of units");
  return ShardHeader{*file_, node, unit};
}

}  // namespace regrow
