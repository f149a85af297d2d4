#include "store/find/catalog.hpp"

#include <algorithm>
#include <map>

#include "base/fail.hpp"
#include "store/format/head_finder.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"
#include "store/io/staged_file.hpp"

namespace regrow {
namespace {

/// The folders and files under some paths.
class Listing {
 public:
  Listing(FileSystem& files, const std::vector<std::string>& paths, const CatalogOptions& options)
      : files_(files), options_(options) {
    for (const std::string& path : paths) add(without_end_slashes(path), 0);
  }

  std::vector<std::string> folders;
  /// Each file, and whether it was meant as a shard, so that it is worth a word if it is none.
  std::vector<std::pair<std::string, bool>> candidates;
  Notes notes;
  bool met_refusal = false;

 private:
  void add(const std::string& path, unsigned depth) {
    try {
      const PathKind kind = files_.kind(path);
      if (kind == PathKind::file) {
        candidates.emplace_back(path, depth == 0 || looks_like_shard(path));
      } else if (kind == PathKind::folder) {
        if (depth == 0 || (depth == 1 && options_.subfolders)) add_folder(path, depth);
      } else if (depth == 0) {
        notes.push_back(path + (kind == PathKind::missing ? " does not exist" : " is no file or folder"));
      }
    } catch (const Error& error) {
      notes.emplace_back(error.what());
      met_refusal = true;
    }
  }

  void add_folder(const std::string& folder, unsigned depth) {
    folders.push_back(folder);
    for (const std::string& name : files_.list(folder)) {
      if (name.starts_with(options_.name_prefix) && !StagedFile::is_hidden_name(name)) {
        add(join(folder, name), depth + 1);
      }
    }
  }

  FileSystem& files_;
  const CatalogOptions& options_;
};

class Sorter {
 public:
  Sorter(FileSystem& files, Catalog& catalog) : files_(files), catalog_(catalog) {}

  void add(const std::string& path, bool meant_as_shard) {
    try {
      if (const std::optional<ShardHeader> header = find_shard_header(*files_.open(path, Access::read))) {
        FoundFile& found = by_tag_.try_emplace(header->file.tag, FoundFile{header->file, {}}).first->second;
        found.shards.push_back({path, header->node, header->unit});
      } else if (meant_as_shard) {
        headless_.push_back(path);
      }
    } catch (const Error& error) {
      if (!meant_as_shard) return;
      catalog_.notes.push_back(concat(path, " is left out: ", error.what()));
      if (error.kind() != ErrorKind::io) return;  // A later format is not damage.
      catalog_.unusable.push_back(path);
      catalog_.met_refusal = true;
    }
  }

  void finish() {
    for (const std::string& path : headless_) {
      // A stored file may itself be a shard, whose records then show through; so the name is tried first.
      if (!adopt(path, true) && !adopt(path, false)) {
        catalog_.notes.push_back(path + " is no shard of a file that is here, or is damaged throughout");
        catalog_.unusable.push_back(path);
      }
    }
    std::vector<FoundFile>& files = catalog_.files;
    for (auto& [tag, found] : by_tag_) files.push_back(std::move(found));
    std::stable_sort(files.begin(), files.end(),
                     [](const FoundFile& a, const FoundFile& b) { return a.file.name < b.file.name; });
  }

 private:
  /// A shard that has lost its header and the copy is known by the tag on its records.
  bool adopt(const std::string& path, bool by_name) {
    const auto shard = files_.open(path, Access::read);
    const auto known = [&](const RecordHead& head) {
      const auto entry = by_tag_.find(head.tag);
      if (entry == by_tag_.end() || !head.belongs_to(entry->second.file)) return false;
      const StoredFile& file = entry->second.file;
      return !by_name || base_name(path) == shard_name(file.name, head.unit(file.geometry));
    };
    const std::optional<FoundHead> found = HeadFinder(*shard, known).from(0);
    if (!found) return false;
    FoundFile& owner = by_tag_.at(found->head.tag);
    owner.shards.push_back({path, found->head.node, found->head.unit(owner.file.geometry)});
    return true;
  }

  FileSystem& files_;
  Catalog& catalog_;
  std::map<std::uint64_t, FoundFile> by_tag_;
  std::vector<std::string> headless_;
};

}  // namespace

const FoundFile* Catalog::find(const StoredFile& file) const {
  auto entry = std::partition_point(files.begin(), files.end(),
                                    [&](const FoundFile& found) { return found.file.name < file.name; });
  for (; entry != files.end() && entry->file.name == file.name; ++entry) {
    if (entry->file.tag == file.tag) return &*entry;
  }
  return nullptr;
}

Catalog make_catalog(FileSystem& files, const std::vector<std::string>& paths,
                     const CatalogOptions& options) {
  Catalog catalog;
  catalog.lock = files.lock(Listing(files, paths, options).folders, options.lock);
  const Listing listing(files, paths, options);  // Again, as another command may have run meanwhile.
  catalog.notes = listing.notes;
  catalog.met_refusal = listing.met_refusal;
  Sorter sorter(files, catalog);
  for (const auto& [path, meant_as_shard] : listing.candidates) sorter.add(path, meant_as_shard);
  sorter.finish();
  return catalog;
}

std::optional<ShardHeader> find_shard_header(File& shard) {
  const std::uint64_t size = shard.size();
  if (size < shard_header_bytes) return {};
  Bytes bytes(shard_header_bytes);
  if (try_read(shard, 0, bytes)) {
    if (auto header = read_shard_header(bytes)) return header;
  }
  if (!try_read(shard, size - bytes.size(), bytes)) return {};
  return read_shard_header(bytes);
}

}  // namespace regrow
