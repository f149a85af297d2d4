#pragma once

#include <map>
#include <set>

#include "shards/format/stored_file.hpp"
#include "shards/io/file_system.hpp"
#include "shards/notes.hpp"

namespace regrow {

struct FoundShard {
  std::string path;
  unsigned node;
  unsigned unit;
  /// Its bytes, if the caller gave it as a buffer. `path` is then only what notes call it.
  ByteView buffer{};
  std::uint32_t mark = 0;  ///< 0 if it has none, or if the marks were not read.
};

struct FoundFile {
  std::vector<std::string> paths() const;

  StoredFile file;
  std::vector<FoundShard> shards;
};

/// Some shards, told apart by what they say about themselves and not by their names.
struct Catalog {
  const FoundFile* find(const StoredFile& file) const;
  std::span<const FoundFile> versions_of(const std::string& name) const;
  /// Just those versions, and what could not be read.
  Catalog only(const std::string& name) const;

  std::vector<FoundFile> files{};         ///< By name, then by version.
  std::vector<std::string> unusable{};    ///< Paths that are named as shards, and hold none.
  std::vector<std::string> unreadable{};  ///< Such paths, and folders, that the system refused to read.
  std::vector<std::string> staged{};      ///< Hidden files that a command is writing, or left behind.
  int error_number = 0;                   ///< Of the first path that is unreadable.
  Notes notes{};
};

/// Whose marks to read. They cost a call for each shard, and a reader needs them only to order versions.
enum class Marks { of_rivals, all };

/// Reads the headers of files. A fault of the medium goes in the catalog, and any other is thrown.
class CatalogBuilder {
 public:
  explicit CatalogBuilder(FileSystem& files) : files_(&files) {}
  /// The catalog of some buffers, which it borrows. Empty ones are passed over.
  static Catalog of_buffers(std::span<const ByteView> buffers);

  /// Missing, if it cannot be told. A fault is recorded only at a path that is `expected` to hold shards.
  PathKind kind(const std::string& path, bool expected);
  std::vector<std::string> list(const std::string& folder, bool expected);
  /// Takes each path once, and passes over one that is no file.
  void add(const std::string& path, bool expected);
  void note(std::string text) { catalog_.notes.push_back(std::move(text)); }

  /// The versions that have been met so far, by tag.
  const std::map<std::uint64_t, FoundFile>& found() const { return by_tag_; }
  Catalog finish(Marks marks = Marks::of_rivals);

 private:
  struct Headless {
    std::string path;
    ByteView buffer;
    std::optional<Error> fault;
  };

  CatalogBuilder() = default;
  std::unique_ptr<File> open(const std::string& path, ByteView buffer) const;
  void read_header(const std::string& path, ByteView buffer, bool expected);
  void read_marks(FoundFile& found) const;
  void add_unreadable(const std::string& path, const Error& fault);
  void add_headless(const Headless& shard);
  bool adopt(const Headless& shard, bool by_name);

  FileSystem* files_ = nullptr;
  HeaderReader headers_;
  Catalog catalog_;
  std::set<std::string> seen_;
  std::map<std::uint64_t, FoundFile> by_tag_;
  std::vector<Headless> headless_;
};

/// The header of a shard, or else the copy at its end. Throws as read_shard_header() does, and if it has none
/// only because one cannot be read.
std::optional<ShardHeader> find_shard_header(File& shard, HeaderReader* headers = nullptr);

}  // namespace regrow
