#include "store/marks.hpp"
#include "base/fail.hpp"
#include "base/lists.hpp"
#include "shards/io/path.hpp"
#include "shards/io/refusal.hpp"

#include <random>

namespace regrow::folder_store {
namespace {

// It names no file, so that a disk without attributes gets one note and not one for each file.
void note_unmarked(const std::vector<std::string>& paths, Notes& notes) {
  std::vector<std::string> folders;
  for (const std::string& path : paths) add_once(folders, parent_folder(path));
  if (folders.empty()) return;
  merge_notes(notes,
              {concat("the store's mark cannot be written in ", folders[0],
                      folders.size() > 1 ? " and " + counted(folders.size() - 1, "more folder") : "",
                      ", as that takes extended attributes and a writable shard. If no shard keeps the mark, "
                      "a disk that returns can bring back a file that was removed or replaced")});
}

}  // namespace

StoredFile with_mark(StoredFile file) {
  if (!file.version.is_shared_by_stores() || file.version.mark != 0) return file;
  std::random_device entropy;
  file.version.mark = std::uniform_int_distribution<std::uint32_t>(1)(entropy);
  return file;
}

void hand_on_mark(FileSystem& files, std::uint32_t mark, const FoundFile& found,
                  const std::vector<std::string>& folders, Notes& notes) {
  if (mark == 0) return;
  std::vector<std::string> unmarked;
  for (const FoundShard& shard : found.shards) {
    if (shard.mark != 0 || !contains(folders, parent_folder(shard.path))) continue;
    bool is_marked = false;
    medium_fault_of([&] { is_marked = files.put_mark(shard.path, mark); });
    if (!is_marked) unmarked.push_back(shard.path);
  }
  note_unmarked(unmarked, notes);
}

void note_missing_marks(FileSystem& files, const StoredFile& file, const std::vector<std::string>& paths,
                        Notes& notes) {
  if (!file.version.takes_mark()) return;
  std::vector<std::string> unmarked;
  for (const std::string& path : paths) {
    medium_fault_of([&] {
      if (files.mark(path) == 0) unmarked.push_back(path);
    });
  }
  note_unmarked(unmarked, notes);
}

}  // namespace regrow::folder_store
