#pragma once

#include "shards/catalog/catalog.hpp"

// A mark tells apart two stores of the same bytes; versions.hpp says how. It lies beside a shard, not in it.
namespace regrow::folder_store {

/// The file, with a random mark if it has none and other stores may share its history. Without one, its next
/// version would outrank those of every store of that file.
StoredFile with_mark(StoredFile file);

}  // namespace regrow::folder_store
