#include "shards/catalog/catalog.hpp"

#include <algorithm>
#include <array>

#include "base/fail.hpp"
#include "shards/format/head_finder.hpp"
#include "shards/format/names.hpp"
#include "shards/io/memory.hpp"
#include "shards/io/path.hpp"
#include "shards/io/refusal.hpp"

namespace regrow {

std::vector<std::string> FoundFile::paths() const {
  std::vector<std::string> all;
  all.reserve(shards.size());
  for (const FoundShard& shard : shards) all.push_back(shard.path);
  return all;
}

std::span<const FoundFile> Catalog::versions_of(const std::string& name) const {
  const auto first = std::partition_point(files.begin(), files.end(),
                                          [&](const FoundFile& found) { return found.file.name < name; });
  return {first,
          std::find_if(first, files.end(), [&](const FoundFile& found) { return found.file.name != name; })};
}

Catalog Catalog::only(const std::string& name) const {
  const std::span<const FoundFile> versions = versions_of(name);
  return {
      .files = {versions.begin(), versions.end()}, .unreadable = unreadable, .error_number = error_number};
}

const FoundFile* Catalog::find(const StoredFile& file) const {
  for (const FoundFile& found : versions_of(file.name)) {
    if (found.file.tag == file.tag) return &found;
  }
  return nullptr;
}

PathKind CatalogBuilder::kind(const std::string& path, bool expected) {
  PathKind kind = PathKind::missing;
  const std::optional<Error> fault = medium_fault_of([&] { kind = files_->kind(path); });
  if (fault && expected) add_unreadable(path, *fault);
  return kind;
}

std::vector<std::string> CatalogBuilder::list(const std::string& folder, bool expected) {
  std::vector<std::string> names;
  const std::optional<Error> fault = medium_fault_of([&] { names = files_->list(folder); });
  if (fault && expected) add_unreadable(folder, *fault);
  return names;
}

void CatalogBuilder::add(const std::string& path, bool expected) {
  if (!seen_.insert(path).second || kind(path, expected) != PathKind::file) return;
  if (is_staged_name(base_name(path))) return catalog_.staged.push_back(path);
  read_header(path, {}, expected);
}

Catalog CatalogBuilder::of_buffers(std::span<const ByteView> buffers) {
  CatalogBuilder builder;
  for (std::size_t i = 0; i < buffers.size(); ++i) {
    if (!buffers[i].empty()) builder.read_header(concat("shards[", i, "]"), buffers[i], true);
  }
  return builder.finish();
}

std::unique_ptr<File> CatalogBuilder::open(const std::string& path, ByteView buffer) const {
  return files_ == nullptr ? MemoryFile::to_read(buffer) : files_->open(path, Access::read);
}

void CatalogBuilder::read_header(const std::string& path, ByteView buffer, bool expected) {
  std::optional<ShardHeader> header;
  std::optional<Error> fault;
  try {
    fault = medium_fault_of([&] { header = find_shard_header(*open(path, buffer), &headers_); });
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::invalid) throw;
    if (expected) note(concat(path, " is left out: ", error.what()));  // A later format is not damage.
    return;
  }
  if (header) {
    FoundFile& found = by_tag_.try_emplace(header->file.tag, FoundFile{header->file, {}}).first->second;
    found.shards.push_back({path, header->node, header->unit, buffer});
  } else if (expected) {
    headless_.push_back({path, buffer, fault});
  }
}

Catalog CatalogBuilder::finish(Marks marks) {
  for (const Headless& shard : headless_) add_headless(shard);
  std::vector<FoundFile>& files = catalog_.files;
  for (auto& [tag, found] : by_tag_) {
    std::ranges::sort(found.shards, {}, &FoundShard::path);
    files.push_back(std::move(found));
  }
  std::stable_sort(files.begin(), files.end(), [](const FoundFile& a, const FoundFile& b) {
    return std::tie(a.file.name, a.file.version.number) < std::tie(b.file.name, b.file.version.number);
  });
  for (FoundFile& found : files) {
    if (marks == Marks::all || catalog_.versions_of(found.file.name).size() > 1) read_marks(found);
  }
  return std::move(catalog_);
}

void CatalogBuilder::read_marks(FoundFile& found) const {
  if (files_ == nullptr || !found.file.version.takes_mark()) return;
  std::map<std::uint32_t, unsigned> votes;
  for (FoundShard& shard : found.shards) {
    medium_fault_of([&] { shard.mark = files_->mark(shard.path); });
    found.file.version.count_mark(shard.mark, votes);
  }
}

void CatalogBuilder::add_unreadable(const std::string& path, const Error& fault) {
  if (catalog_.unreadable.empty()) catalog_.error_number = fault.error_number();
  catalog_.unreadable.push_back(path);
  note(fault.what());
}

void CatalogBuilder::add_headless(const Headless& shard) {
  const std::string& path = shard.path;
  bool is_adopted = false;
  // A stored file may itself be a shard, whose records then show through; so the name is tried first.
  std::optional<Error> fault =
      medium_fault_of([&] { is_adopted = adopt(shard, true) || adopt(shard, false); });
  if (is_adopted || looks_like_litter(path)) return;
  if (shard.fault) fault = shard.fault;
  if (!fault) {
    note(path + " is no shard of a file that is here, or is damaged throughout");
    catalog_.unusable.push_back(path);
  } else if (kind(path, true) != PathKind::missing) {  // Another command may just have removed it.
    add_unreadable(path, *fault);
  }
}

// A shard that has lost its header and the copy is known by the tag on its records.
bool CatalogBuilder::adopt(const Headless& shard, bool by_name) {
  const auto known = [&](const RecordHead& head) {
    const auto entry = by_tag_.find(head.tag);
    if (entry == by_tag_.end() || !head.belongs_to(entry->second.file)) return false;
    const StoredFile& file = entry->second.file;
    return !by_name || base_name(shard.path) == shard_name(file, head.unit(file.geometry));
  };
  const std::optional<FoundHead> found = HeadFinder(*open(shard.path, shard.buffer), known).from(0);
  if (!found) return false;
  FoundFile& owner = by_tag_.at(found->head.tag);
  owner.shards.push_back({shard.path, found->head.node, found->head.unit(owner.file.geometry), shard.buffer});
  return true;
}

std::optional<ShardHeader> find_shard_header(File& shard, HeaderReader* headers) {
  const std::uint64_t size = shard.size();
  if (size < shard_header_bytes) return {};
  std::array<std::uint8_t, shard_header_bytes> bytes;
  std::optional<ShardHeader> header;
  std::optional<Error> last_fault;
  for (const std::uint64_t offset : {std::uint64_t{0}, size - bytes.size()}) {
    const std::optional<Error> fault = medium_fault_of([&] {
      if (shard.read(offset, bytes) == bytes.size())
        header = headers != nullptr ? headers->read(bytes) : read_shard_header(bytes);
    });
    if (header) return header;
    if (fault) last_fault = fault;
  }
  if (last_fault) throw Error(*last_fault);
  return {};
}

}  // namespace regrow
