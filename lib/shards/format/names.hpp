#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace regrow {

struct StoredFile;

/// What a buffer or a stream is stored as, unless it is given a name.
inline constexpr const char* default_name = "data";

/// Refuses a name whose shards could not be plain files in a node's folder.
void check_name(const std::string& name, unsigned units);

/// STORE/node-I.
std::string node_folder(const std::string& store, unsigned node);
/// I, if the path ends in node-I.
std::optional<unsigned> node_of_folder(const std::string& folder);

/// NAME.U.shard.
std::string shard_name(const std::string& name, unsigned unit);
/// The hidden name of a tombstone.
std::string tombstone_name(const std::string& name);
/// A shard's usual name: whichever of those two suits the file.
std::string shard_name(const StoredFile& file, unsigned unit);
/// NAME, if the path ends in NAME.U.shard.
std::optional<std::string> name_of_shard(const std::string& path);

/// The names that a shard may take while the usual one is another's. They depend on the file's name alone, so
/// that they can be found without listing a folder.
std::vector<std::string> spare_shard_names(const std::string& name, unsigned unit);
/// Those, and for a file of format 1 the one that release 1 gave it.
std::vector<std::string> spare_shard_names(const StoredFile& file, unsigned unit);
/// Which of its names a shard has. Any other is the user's choice.
enum class NameKind { spare, other, usual };
NameKind kind_of_name(const StoredFile& file, unsigned unit, const std::string& path);
/// The name under which a misplaced shard is kept.
std::string copy_name(const std::string& name, unsigned number);

/// The hidden name under which a file is written until it is whole. Each `attempt` gives another.
std::string staged_name(const std::string& name, std::string_view purpose, unsigned attempt);
bool is_staged_name(const std::string& name);

/// Whether the path has a name under which a repair puts a misplaced shard of `name` aside.
bool is_copy_of(const std::string& name, const std::string& path);

bool looks_like_shard(const std::string& path);
/// Whether it is named like the files that macOS leaves beside others.
bool looks_like_litter(const std::string& path);

}  // namespace regrow
