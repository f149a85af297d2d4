#pragma once

// A file is cut into segments, and each segment is coded into packets. A shard holds one disk's packets of
// every segment, each in a record with its own checksums, between two copies of a header that describes the
// whole file. Records have fixed places, so any of them can be read or replaced alone, and they name their
// file and their place, so they can be found again if damage moves them. docs/format.md gives the bytes.

#include <map>
#include <optional>
#include <regrow/code.hpp>
#include <regrow/results.hpp>
#include <string>

#include "base/hash.hpp"
#include "base/wire.hpp"
#include "shards/format/geometry.hpp"

namespace regrow {

/// Of shards, reports and plans.
inline constexpr unsigned latest_format = 4;
/// That of a new file. Format 4 is the same with a number of helpers, and only a code that has one gets it.
inline constexpr unsigned usual_format = 3;

/// Where a stored file stands among those of its name.
struct Version {
  bool operator==(const Version&) const = default;
  bool takes_mark() const { return number == 1 && format >= 3; }
  /// Whether every store of the same content has this history, so that the next version must fold in a mark.
  bool is_shared_by_stores() const { return number == 1 || format < 3; }
  /// Counts one more shard's mark among `votes`, and keeps the commonest. A shard that has none has no say.
  void count_mark(std::uint32_t shard_mark, std::map<std::uint32_t, unsigned>& votes);

  std::uint32_t number = 1;  ///< Counts the times that the name was stored or removed; 0 in format 1.
  /// Taken from the first version's content, and handed on by each to the next. Numbers from different
  /// histories say nothing about each other. A StoredFile keeps as many of its low bits as its header has
  /// room for: 15 before format 3, and now 63 unless the name is very long.
  std::uint64_t history = 0;
  bool is_removed = false;
  unsigned format =
      usual_format;  ///< Whose rules it follows, unless `number` is 0. Format 4 follows those of 3.
  /// Tells apart two stores of the same bytes. A store draws it for a first version, and the second folds it
  /// into the history. It is in neither the header nor the tag, so it is 0 for buffers and for plain copies.
  std::uint32_t mark = 0;
};

/// One version of one file: what all of its shards agree on.
struct StoredFile {
  /// By default, the first version of a history that comes from the content.
  StoredFile(const Code& file_code, std::string file_name, const Geometry& file_geometry, Hash128 hash,
             std::optional<Version> given_version = {});
  FileInfo info() const;
  /// Of its shards.
  unsigned format() const;
  /// The same file, as another version of its name.
  StoredFile as_version(Version other) const { return {code, name, geometry, content, other}; }
  /// Refuses to count past the limit.
  Version next_version() const;
  /// The next version, which says that the name is removed: an empty file, of which one shard is enough.
  StoredFile tombstone() const;
  bool is_later_than(const StoredFile& other) const;
  /// Whether it would be later if `other` had no mark.
  bool may_be_later_than(const StoredFile& other) const;

  Code code;
  std::string name;
  Geometry geometry;
  Hash128 content;
  Version version;
  std::uint64_t tag = 0;  ///< A hash of all the above but the mark. Each of the file's records has it.
};

/// A segment's share of StoredFile::content, which is the XOR of all shares.
Hash128 segment_hash(std::uint64_t segment, std::span<const std::uint64_t> source_checksums);

/// For reports and plans: the fields of a header, and the mark.
void write_stored_file(WireWriter& out, const StoredFile& file);
StoredFile read_stored_file(WireReader& in);

struct ShardHeader {
  StoredFile file;
  unsigned node;
  unsigned unit;
};

Bytes write_shard_header(const StoredFile& file, unsigned node, unsigned unit);

/// Reads one header after another. Of a file's shards in a row, it parses only the first.
class HeaderReader {
 public:
  /// Nothing if the bytes are no header or a damaged one. Throws for an intact one that this release cannot
  /// accept.
  std::optional<ShardHeader> read(ByteView bytes);

 private:
  std::optional<StoredFile> file_;
  Bytes fields_;  // What `file_` was parsed from.
};

inline std::optional<ShardHeader> read_shard_header(ByteView bytes) { return HeaderReader().read(bytes); }

}  // namespace regrow
