#include "shards/format/names.hpp"

#include <charconv>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "shards/format/stored_file.hpp"
#include "shards/io/path.hpp"

namespace regrow {
namespace {

constexpr std::string_view node_prefix = "node-";
constexpr std::string_view shard_suffix = ".shard";
constexpr std::string_view staged_prefix = ".regrow-";
constexpr std::string_view staged_suffix = ".part";
constexpr std::size_t max_file_name_bytes = 255;
constexpr std::size_t max_prefix_bytes = 200;
constexpr unsigned spare_names = 3;

/// A name cut short to leave room for more, and not within a character of UTF-8, which some file systems
/// refuse.
std::string shortened(const std::string& name) {
  std::size_t size = std::min(name.size(), max_prefix_bytes);
  while (size > 0 && size < name.size() && (name[size] & 0xc0) == 0x80) --size;
  return name.substr(0, size);
}

std::string numbered_name(const std::string& name, std::uint64_t number, unsigned unit) {
  return shard_name(concat(shortened(name), ".", number), unit);
}

}  // namespace

void check_name(const std::string& name, unsigned units) {
  if (name.empty() || name == "." || name == "..") refuse("'", name, "' cannot be a stored file's name");
  if (name.find('\0') != std::string::npos) refuse("a stored file's name cannot hold a zero byte");
  if (name.find('/') != std::string::npos) refuse("the name '", name, "' holds a '/', which no name may");
  const std::size_t limit = max_file_name_bytes - shard_name("", units - 1).size();
  if (name.size() > limit) {
    refuse("the name is ", name.size(), " bytes long and the limit is ", limit,
           "; the option `name` gives another");
  }
}

std::string node_folder(const std::string& store, unsigned node) {
  return join(store, concat(node_prefix, node));
}

std::optional<unsigned> node_of_folder(const std::string& folder) {
  const std::string name = base_name(folder);
  if (!name.starts_with(node_prefix)) return {};
  unsigned node = 0;
  std::from_chars(name.data() + node_prefix.size(), name.data() + name.size(), node);
  if (name != concat(node_prefix, node)) return {};
  return node;
}

std::string shard_name(const std::string& name, unsigned unit) {
  return concat(name, ".", unit, shard_suffix);
}

std::string tombstone_name(const std::string& name) {
  return concat(".regrow-", hash64(as_bytes(name)), ".removed");
}

std::string shard_name(const StoredFile& file, unsigned unit) {
  return file.version.is_removed ? tombstone_name(file.name) : shard_name(file.name, unit);
}

std::optional<std::string> name_of_shard(const std::string& path) {
  if (!looks_like_shard(path)) return {};
  std::string name = base_name(path);
  name.resize(name.size() - shard_suffix.size());
  const std::size_t dot = name.find_last_not_of("0123456789");
  if (dot == std::string::npos || name[dot] != '.' || dot + 1 == name.size()) return {};
  return name.substr(0, dot);
}

std::vector<std::string> spare_shard_names(const std::string& name, unsigned unit) {
  std::vector<std::string> names;
  for (unsigned i = 0; i < spare_names; ++i)
    names.push_back(numbered_name(name, hash64(as_bytes(name)) + i, unit));
  return names;
}

std::vector<std::string> spare_shard_names(const StoredFile& file, unsigned unit) {
  std::vector<std::string> names = spare_shard_names(file.name, unit);
  if (file.format() == 1) names.push_back(numbered_name(file.name, file.tag, unit));
  return names;
}

NameKind kind_of_name(const StoredFile& file, unsigned unit, const std::string& path) {
  if (!file.version.is_removed && !looks_like_shard(path)) return NameKind::other;
  const std::string name = base_name(path);
  if (name == shard_name(file, unit)) return NameKind::usual;
  return contains(spare_shard_names(file, unit), name) ? NameKind::spare : NameKind::other;
}

std::string copy_name(const std::string& name, unsigned number) {
  return shard_name(shortened(name) + ".copy", number);
}

std::string staged_name(const std::string& name, std::string_view purpose, unsigned attempt) {
  return concat(staged_prefix, purpose, "-", hash64(as_bytes(name)) + attempt, staged_suffix);
}

bool is_staged_name(const std::string& name) {
  return name.starts_with(staged_prefix) && name.ends_with(staged_suffix);
}

bool is_copy_of(const std::string& name, const std::string& path) {
  const std::string unit_zero = copy_name(name, 0);
  return name_of_shard(path) == name_of_shard(unit_zero) && base_name(path) != unit_zero;
}

bool looks_like_shard(const std::string& path) { return path.ends_with(shard_suffix); }

bool looks_like_litter(const std::string& path) { return base_name(path).starts_with("._"); }

}  // namespace regrow
