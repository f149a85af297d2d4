#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace regrow {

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
/// NAME, if the path ends in NAME.U.shard.
std::optional<std::string> name_of_shard(const std::string& path);
/// The name that a shard takes while shard_name() belongs to another file.
std::string spare_shard_name(const std::string& name, std::uint64_t tag, unsigned unit);
/// Both of those names start with this.
std::string shard_name_prefix(const std::string& name);
bool looks_like_shard(const std::string& path);

}  // namespace regrow
