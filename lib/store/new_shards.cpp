#include "store/new_shards.hpp"

#include <algorithm>
#include <numeric>

#include "base/lists.hpp"
#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "shards/io/refusal.hpp"
#include "store/find/node_folders.hpp"
#include "store/find/tidy_names.hpp"
#include "store/marks.hpp"

namespace regrow::folder_store {
namespace {

[[noreturn]] void refuse_existing(const std::string& path) {
  refuse(path, " exists already; the option `overwrite` replaces the stored file");
}

bool is_version_of(const StoredFile& content, const StoredFile& file) {
  return content.as_version(file.version).tag == file.tag;
}

/// Storing `content` deletes all other versions. Without leave to overwrite, those may only be scraps of ones
/// that were removed or never finished.
void require_nothing_lost(const NamedFile& stored, const StoredFile& content) {
  for (std::size_t i = 0; i < stored.versions().size(); ++i) {
    const FoundFile& other = stored.versions()[i];
    if (other.file.version.is_removed || is_version_of(content, other.file)) continue;
    const Standing standing = stored.choice.standings[i];
    const bool is_scrap = (standing == Standing::replaced && !stored.choice.replaced_survives) ||
                          (standing == Standing::unfinished && !count_shards(other).may_decode());
    if (!is_scrap) refuse_existing(other.shards[0].path);
  }
}

const FoundFile* version_at(const NamedFile& stored, const std::string& path) {
  for (const FoundFile& found : stored.versions()) {
    if (contains(found.paths(), path)) return &found;
  }
  return nullptr;
}

}  // namespace

NewShards::NewShards(FileSystem& files, const std::string& store, const Code& code, std::string name,
                     const EncodeOptions& options)
    : files_(files), units_(code.units()), name_(std::move(name)), options_(options) {
  if (store.empty()) refuse("the store's path is empty");
  const PathKind kind = files.kind(store);
  if (kind != PathKind::folder && kind != PathKind::missing) refuse("the store ", store, " is not a folder");
  for (unsigned node = 0; node < code.n(); ++node) {
    folders_.push_back(node_folder(store, node));
    for (unsigned unit = 0; unit < units_; ++unit)
      paths_.push_back(join(folders_.back(), shard_name(name_, unit)));
  }
  if (kind == PathKind::folder) {
    require_replaceable({name_, ShardFinder(files, {store}).look_up(name_, paths_)});
    const std::vector<FolderState> states = folder_states(files, folders_);
    has_lone_mount_ =
        std::ranges::count(states, FolderState::mount_point) == 1 && contains(states, FolderState::empty);
    for (const unsigned node : find_unmounted(states)) {
      fail(ErrorKind::io, describe_unmounted(node, folders_[node]));
    }
  }
  const Grant grant{narrowest_permissions(files, folders_)};
  for (const std::string& folder : folders_) make_node_folder(files, folder, grant);
  require_distinct(files, folders_);
  for (const std::string& path : paths_)
    staged_.emplace_back(files, path, concat("encode-", staged_.size() / units_));
  index_.emplace(files, std::vector{store}, options.run);
}

StoredFile NewShards::claim_name(const StoredFile& content, Notes& notes) {
  if (has_lone_mount_) {
    notes.emplace_back(
        "one node is a mount point and others were empty plain folders; check that their disks are mounted");
  }
  NamedFile& stored = stored_.emplace(index_->open(name_, LockMode::exclusive, paths_));
  index_->reread(stored);
  require_replaceable(stored);
  const FoundFile* current = stored.current();
  if (current == nullptr) return with_mark(content);
  if (!options_.overwrite) require_nothing_lost(stored, content);
  // The same content keeps its version, so that its shards elsewhere, as in a backup, still count.
  const bool is_sure = stored.latest().tag == current->file.tag && !is_on_few_nodes(*current);
  if (is_version_of(content, current->file) && current->file.version.number > 0 &&
      (is_sure || !options_.overwrite))
    return current->file;
  if (is_on_few_nodes(*current)) notes.push_back(describe_few_nodes(current->file));
  // What follows a file of format 1 is a first version, and takes a mark of its own.
  return with_mark(content.as_version(with_mark(stored.latest()).next_version()));
}

void NewShards::publish(const StoredFile& file, const std::optional<Permissions>& input, Notes& notes) {
  NamedFile& stored = *stored_;
  const bool replaces = stored.current() != nullptr;
  std::optional<Permissions> sibling;
  if (replaces && !stored.is_removed()) sibling = narrowest_permissions(files_, stored.current()->paths());
  const auto publish_at = [&](std::size_t index, const std::string& path) {
    const auto model = sibling ? files_.permissions(paths_[index]).value_or(*sibling) : sibling;
    staged_[index].publish(path, {.model = model, .limit = input, .mark = file.version.mark});
  };
  const std::vector<std::size_t> order = publishing_order();
  if (!replaces) {
    if (const auto fault = first_fault_among(order, [&](std::size_t i) { publish_at(i, paths_[i]); }))
      throw Error(*fault);
    return;
  }

  // Halfway through the renames, neither version might have k nodes. So the new one first appears in full.
  std::vector<std::string> spares(paths_.size());
  try {
    for (const std::size_t i : order) publish_at(i, spares[i] = spare_path(i, file));
  } catch (const Error&) {
    if (stored.catalog.find(file) != nullptr) throw;  // They may be shards that it had before.
    std::erase(spares, "");
    first_fault_among(spares, [&](const std::string& path) { files_.remove(path); });
    throw;
  }
  const std::optional<Error> not_renamed =
      first_fault_among(order, [&](std::size_t i) { rename_durably(files_, spares[i], paths_[i]); });
  index_->reread(stored);
  std::optional<Error> fault =
      first_fault_among(folders_to_tidy(stored.versions()), [&](const std::string& folder) {
        tidy_names(files_, file, stored.versions(), Delete::all, folder, notes);
      });
  if (not_renamed) fault = not_renamed;
  if (!fault && options_.overwrite) fault = medium_fault_of([&] { remove_unusable(files_, stored.catalog); });
  if (!fault) return;
  throw Error(ErrorKind::io,
              concat("the new version is stored, and repair clears the old one away, but ", fault->what()),
              fault->error_number());
}

std::vector<std::size_t> NewShards::publishing_order() const {
  std::vector<std::size_t> order(paths_.size());
  std::iota(order.begin(), order.end(), 0);
  if (const FoundFile* current = stored_->current()) {
    const ShardCount old = count_shards(*current);
    std::stable_partition(order.begin(), order.end(), [&](std::size_t i) {
      return !old.folders.contains(static_cast<unsigned>(i / units_));
    });
  }
  return order;
}

void NewShards::require_replaceable(const NamedFile& stored) const {
  for (const FoundFile& found : stored.catalog.files) {
    for (const FoundShard& shard : found.shards) {
      if (found.file.name == name_ || !contains(paths_, shard.path)) continue;
      refuse(shard.path, " is a foreign shard, of '", found.file.name,
             "', and is never overwritten; give another with the option `name`");
    }
  }
  // The next version cannot be numbered without reading one.
  if (stored.current() == nullptr && !stored.catalog.unreadable.empty())
    stored.fail_unreadable(concat("cannot tell what is stored as '", name_, "'"));
  if (options_.overwrite) return;
  std::size_t taken = 0;
  for (const std::string& path : paths_) {
    if (files_.kind(path) == PathKind::missing) continue;
    if (version_at(stored, path) == nullptr) refuse_existing(path);
    ++taken;
  }
  if (taken == paths_.size() && !stored.is_removed()) refuse_existing(paths_[0]);
}

std::string NewShards::spare_path(std::size_t index, const StoredFile& file) const {
  const std::vector<const FoundFile*> current = stored_->with_standing(Standing::current);
  std::optional<std::string> free;
  std::optional<std::string> left_over;
  for (const std::string& name : spare_shard_names(name_, static_cast<unsigned>(index % units_))) {
    std::string path = join(folders_[index / units_], name);
    const FoundFile* holder = version_at(*stored_, path);
    if (holder != nullptr && holder->file.tag == file.tag) return path;
    if (holder != nullptr && !contains(current, holder)) left_over = path;
    if (!free && files_.kind(path) == PathKind::missing) free = path;
  }
  if (!free && !left_over)
    refuse("cannot replace ", paths_[index], ": other files have all of its spare names");
  return free ? *free : *left_over;
}

}  // namespace regrow::folder_store
