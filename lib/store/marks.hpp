#pragma once

#include "shards/catalog/catalog.hpp"

// A mark tells apart two stores of the same bytes; versions.hpp says how. It lies beside a shard, not in it.
namespace regrow::folder_store {

/// The file, with a random mark if it has none and other stores may share its history. Without one, its next
/// version would outrank those of every store of that file.
StoredFile with_mark(StoredFile file);

/// Gives `mark` to the shards in `folders` that have none, so that it outlives each disk that had it. `found`
/// must have been read with its marks.
void hand_on_mark(FileSystem& files, std::uint32_t mark, const FoundFile& found,
                  const std::vector<std::string>& folders, Notes& notes);

/// For a first version that has just been stored at `paths`.
void note_missing_marks(FileSystem& files, const StoredFile& file, const std::vector<std::string>& paths,
                        Notes& notes);

}  // namespace regrow::folder_store
