#include "store/commands.hpp"

namespace regrow::folder_store {
namespace {

// Shards up to this size are first checked without a lock, as locking a name and looking it up again would
// cost more than reading them.
constexpr std::uint64_t small_shard_bytes = std::uint64_t{256} << 10;

class StoreCheck {
 public:
  StoreCheck(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run,
             const MakeCarrier& make_carrier)
      : files_(files), make_carrier_(make_carrier), paths_(paths), run_(run) {}

  Health check_all() {
    const Contents& all = index_.require_contents();
    if (!all.destroyed.empty()) {
      health_.condition = Condition::unrecoverable;
      health_.notes.push_back(describe_loss(all.destroyed));
    }
    merge_notes(health_.notes, all.notes);
    if (!all.closed.empty()) undecided_by_ = all.catalog.error_number;
    const bool may_skip_locks = all.catalog.unreadable.empty() && !is_being_written();
    for (const std::string& name : all.names) {
      if (!may_skip_locks || !passes_unlocked(all.catalog.versions_of(name)))
        check(index_.open(name, LockMode::shared));
    }
    return finish();
  }

  Health check_one(const std::string& name) {
    NamedFile file = index_.require(name, LockMode::shared);
    require_not_removed(file);
    check(file);
    if (health_.condition == Condition::unrecoverable && index_.has_more_of(file)) {
      health_ = {};
      file.lock.reset();
      check(index_.require(name, LockMode::shared));
    }
    return finish();
  }

 private:
  bool is_being_written() const {
    return !files_.try_lock({ShardFinder(files_, paths_).folders(), {}, LockMode::shared});
  }

  /// Checks a small file as the search found it. A command that writes meanwhile can make a file look
  /// damaged, but cannot make a damaged one look healthy, so any doubt is left to a check under the lock.
  bool passes_unlocked(std::span<const FoundFile> versions) {
    const StoredFile& file = versions[0].file;
    if (versions.size() > 1 || file.version.is_removed || file.geometry.shard_bytes() > small_shard_bytes ||
        versions[0].shards.size() != std::size_t{file.code.n()} * file.code.units()) {
      return false;
    }
    Notes doubts;
    std::optional<FileHealth> health;
    medium_fault_of([&] { health = check_version(versions[0], doubts); });
    if (!health || health->condition != Condition::healthy || !doubts.empty()) return false;
    health_.files.push_back(std::move(*health));
    return true;
  }

  void check(const NamedFile& file) {
    std::ranges::copy(file.notes(), std::back_inserter(health_.notes));
    const bool is_lost = add_verdicts(
        health_, file, [&](const FoundFile& found) { return check_version(found, health_.notes); });
    if (is_lost && !file.catalog.unreadable.empty()) undecided_by_ = file.catalog.error_number;
  }

  FileHealth check_version(const FoundFile& found, Notes& notes) {
    const std::vector<NodeLocation> locations = locate_nodes(found, paths_, notes);
    for (const auto& [node, cause] : mounts_.unmounted(found.file, locations)) notes.push_back(cause);
    return verify_one_file(*make_carrier_(files_, found.file, locations), {run_.threads, index_.meter()},
                           notes);
  }

  Health finish() {
    merge_notes(health_.notes);
    if (!undecided_by_) return std::move(health_);
    throw Error(
        ErrorKind::io,
        append_notes("cannot tell whether enough survives, as some shards cannot be read", health_.notes),
        *undecided_by_);
  }

  FileSystem& files_;
  const MakeCarrier& make_carrier_;
  const std::vector<std::string>& paths_;
  const RunOptions& run_;
  StoreIndex index_{files_, paths_, run_};
  MountCheck mounts_{files_};
  Health health_;
  std::optional<int> undecided_by_;  // The errno that keeps shards of a file that seems lost from being read.
};

}  // namespace

Health verify_paths(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run,
                    const std::string& name, const MakeCarrier& make_carrier) {
  StoreCheck check(files, paths, run, make_carrier);
  return name.empty() ? check.check_all() : check.check_one(name);
}

FileList list_paths(FileSystem& files, const std::vector<std::string>& paths, const RunOptions& run) {
  StoreIndex index(files, paths, run);
  const Contents& all = index.contents();
  // An empty store has an empty list; one that is missing or closed has none.
  const auto exists = [&](const std::string& path) { return files.kind(path) != PathKind::missing; };
  if (!all.catalog.unreadable.empty() || std::none_of(paths.begin(), paths.end(), exists))
    index.require_contents();
  FileList list{.notes = all.notes};
  for (const LostRange& lost : all.destroyed) list.notes.push_back(lost.to_string());
  for (const std::string& name : all.names) {
    const NamedFile file = all.require(name);
    if (!file.is_removed()) list.files.push_back(file.current()->file.info());
    std::ranges::copy(file.choice.notes, std::back_inserter(list.notes));
  }
  return list;
}

}  // namespace regrow::folder_store
