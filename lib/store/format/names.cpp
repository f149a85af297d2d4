#include "store/format/names.hpp"

#include <charconv>

#include "base/fail.hpp"
#include "store/io/path.hpp"

namespace regrow {
namespace {

constexpr std::string_view node_prefix = "node-";
constexpr std::string_view shard_suffix = ".shard";
constexpr std::size_t max_file_name_bytes = 255;
constexpr std::size_t max_prefix_bytes = 200;

}  // namespace

void check_name(const std::string& name, unsigned units) {
  if (name.empty() || name == "." || name == "..") refuse("'", name, "' cannot be a stored file's name");
  if (name.find('\0') != std::string::npos) refuse("a stored file's name cannot hold a zero byte");
  if (name.find('/') != std::string::npos) refuse("the name '", name, "' holds a '/', which no name may");
  const std::size_t limit = max_file_name_bytes - shard_name("", units - 1).size();
  if (name.size() > limit) {
    refuse("the name is ", name.size(), " bytes long and the limit is ", limit, "; --name gives another");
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

std::optional<std::string> name_of_shard(const std::string& path) {
  if (!looks_like_shard(path)) return {};
  std::string name = base_name(path);
  name.resize(name.size() - shard_suffix.size());
  const std::size_t dot = name.find_last_not_of("0123456789");
  if (dot == std::string::npos || name[dot] != '.' || dot + 1 == name.size()) return {};
  return name.substr(0, dot);
}

std::string spare_shard_name(const std::string& name, std::uint64_t tag, unsigned unit) {
  return shard_name(concat(shard_name_prefix(name), ".", tag), unit);
}

std::string shard_name_prefix(const std::string& name) { return name.substr(0, max_prefix_bytes); }

bool looks_like_shard(const std::string& path) { return path.ends_with(shard_suffix); }

}  // namespace regrow
