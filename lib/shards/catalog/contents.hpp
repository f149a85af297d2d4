#pragma once

#include "shards/catalog/versions.hpp"

namespace regrow {

/// All that is there of one name.
struct NamedFile {
  /// Takes the versions of `name` from `found`.
  NamedFile(std::string file_name, Catalog found, Lock held = {});

  std::span<const FoundFile> versions() const { return catalog.versions_of(name); }
  std::vector<const FoundFile*> with_standing(Standing standing) const;
  /// The first current version, which may be a tombstone. Null if there is none.
  const FoundFile* current() const;
  bool is_removed() const;
  /// The current version, or an unfinished one after it: the next must be later than that.
  const StoredFile& latest() const;
  /// Whether the shards that cannot be read could be of a later version.
  bool may_hide_later() const;
  /// What a person should be told of it.
  Notes notes() const;
  /// Throws ErrorKind::io for what could not be read, with the notes below `message`.
  [[noreturn]] void fail_unreadable(const std::string& message) const;

  std::string name;
  Catalog catalog;
  VersionChoice choice;
  Lock lock;
};

/// A catalog, sorted by name.
struct Contents {
  explicit Contents(Catalog found);
  /// Throws, naming the cause, unless a version of that name is there.
  NamedFile require(const std::string& name) const;
  /// Refuses unless just one name is not removed.
  std::string only_name() const;
  /// The current version of each name that is not removed.
  std::vector<StoredFile> stored_files() const;

  Catalog catalog;
  std::set<std::string> names{};       ///< Removed ones too.
  std::vector<LostRange> destroyed{};  ///< The files of which only unusable shards are left.
  std::vector<std::string> closed{};   ///< Paths of the files of which no shard can be read.
  Notes notes{};                       ///< On what is of none of the names.
};

/// Throws, naming the cause, for a name of which no version is there.
[[noreturn]] void fail_unknown(const NamedFile& file, const Contents& all);

/// Refuses a name that is stored only as a tombstone.
void require_not_removed(const NamedFile& file);

/// Throws unless one version is the current one, and that is no tombstone.
const FoundFile& require_one_version(const NamedFile& file);

/// Adds the verdicts that `check` gives on the current versions of a name, and returns whether any is lost,
/// or there is none.
bool add_verdicts(Health& health, const NamedFile& file,
                  const std::function<FileHealth(const FoundFile&)>& check);

}  // namespace regrow
