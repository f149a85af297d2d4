#include "store/io/memory.hpp"

#include <algorithm>
#include <optional>
#include <shared_mutex>

#include "base/fail.hpp"
#include "store/io/path.hpp"

namespace regrow {

namespace {

std::size_t read_from(ByteView all, std::uint64_t offset, std::span<std::uint8_t> into) {
  if (offset >= all.size()) return 0;
  const std::size_t count = std::min<std::size_t>(into.size(), all.size() - offset);
  std::copy_n(all.data() + offset, count, into.data());
  return count;
}

}  // namespace

std::size_t FixedFile::read(std::uint64_t offset, std::span<std::uint8_t> into) {
  return read_from(bytes_, offset, into);
}

std::uint8_t* FixedFile::room(std::uint64_t offset, std::size_t bytes) {
  return offset + bytes <= bytes_.size() ? bytes_.data() + offset : nullptr;
}

void FixedFile::write(std::uint64_t offset, std::span<const ByteView> parts) {
  for (const ByteView part : parts) {
    if (offset + part.size() > bytes_.size()) resize(offset + part.size());
    if (part.data() != bytes_.data() + offset) std::ranges::copy(part, bytes_.data() + offset);
    offset += part.size();
  }
}

void FixedFile::resize(std::uint64_t size) {
  if (size != bytes_.size())
    fail(ErrorKind::io, "cannot resize a buffer of ", bytes_.size(), " bytes to ", size);
}

std::size_t VectorFile::read(std::uint64_t offset, std::span<std::uint8_t> into) {
  return read_from(bytes_, offset, into);
}

std::uint8_t* VectorFile::room(std::uint64_t offset, std::size_t bytes) {
  if (offset + bytes > bytes_.capacity()) return nullptr;
  if (offset + bytes > bytes_.size()) bytes_.resize(offset + bytes);
  return bytes_.data() + offset;
}

void VectorFile::write(std::uint64_t offset, std::span<const ByteView> parts) {
  if (bytes_.size() < offset) bytes_.resize(offset);
  for (const ByteView part : parts) {
    const std::size_t inside = std::min<std::size_t>(part.size(), bytes_.size() - offset);
    if (part.data() != bytes_.data() + offset) std::copy_n(part.data(), inside, bytes_.data() + offset);
    if (inside < part.size()) bytes_.insert(bytes_.end(), part.data() + inside, part.data() + part.size());
    offset += part.size();
  }
}

struct MemoryFileSystem::Content {
  std::shared_mutex mutex;
  std::optional<ByteView> lent;
  Bytes owned;

  ByteView view() const { return lent ? *lent : ByteView(owned); }
  Bytes& own() {
    if (lent) owned.assign(lent->begin(), lent->end());
    lent.reset();
    return owned;
  }
};

class MemoryFileSystem::Handle final : public File {
 public:
  explicit Handle(std::shared_ptr<Content> content) : content_(std::move(content)) {}

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override {
    const std::shared_lock lock(content_->mutex);
    return read_from(content_->view(), offset, into);
  }

  ByteView in_memory() override {
    const std::shared_lock lock(content_->mutex);
    return content_->lent.value_or(ByteView());
  }

  void write(std::uint64_t offset, std::span<const ByteView> parts) override {
    const std::unique_lock lock(content_->mutex);
    VectorFile(content_->own()).write(offset, parts);
  }

  std::uint64_t size() override {
    const std::shared_lock lock(content_->mutex);
    return content_->view().size();
  }

  void resize(std::uint64_t size) override {
    const std::unique_lock lock(content_->mutex);
    content_->own().resize(size);
  }

  void sync() override {}

 private:
  std::shared_ptr<Content> content_;
};

void MemoryFileSystem::lend(const std::string& path, ByteView bytes) {
  const std::scoped_lock lock(mutex_);
  add_folders(parent_folder(path));
  (entries_[path] = std::make_shared<Content>())->lent = bytes;
}

void MemoryFileSystem::collect(const std::string& path, Bytes& bytes) {
  if (kind(path) != PathKind::file) return;
  const std::scoped_lock lock(mutex_);
  if (const auto content = find(path); !content->lent) bytes = std::move(content->owned);
}

PathKind MemoryFileSystem::kind(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  const auto entry = entries_.find(path);
  if (entry == entries_.end()) return PathKind::missing;
  return entry->second ? PathKind::file : PathKind::folder;
}

std::unique_ptr<File> MemoryFileSystem::open(const std::string& path, Access access) {
  const std::scoped_lock lock(mutex_);
  if (access == Access::create) entries_[path] = std::make_shared<Content>();
  return std::make_unique<Handle>(find(path));
}

std::vector<std::string> MemoryFileSystem::list(const std::string& folder) {
  const std::scoped_lock lock(mutex_);
  const std::string prefix = join(folder, "");
  std::vector<std::string> names;
  for (auto entry = entries_.upper_bound(prefix); entry != entries_.end(); ++entry) {
    const std::string& path = entry->first;
    if (!path.starts_with(prefix)) break;
    if (path.find('/', prefix.size()) == std::string::npos) names.push_back(path.substr(prefix.size()));
  }
  return names;
}

void MemoryFileSystem::make_folder(const std::string& folder) {
  const std::scoped_lock lock(mutex_);
  add_folders(folder);
}

void MemoryFileSystem::rename(const std::string& from, const std::string& to) {
  const std::scoped_lock lock(mutex_);
  auto content = find(from);
  entries_.erase(from);
  entries_[to] = std::move(content);
}

void MemoryFileSystem::remove(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  entries_.erase(path);
}

void MemoryFileSystem::add_folders(std::string folder) {
  while (entries_.emplace(folder, nullptr).second) folder = parent_folder(folder);
}

std::shared_ptr<MemoryFileSystem::Content> MemoryFileSystem::find(const std::string& path) const {
  const auto entry = entries_.find(path);
  if (entry == entries_.end() || !entry->second) fail(ErrorKind::io, "cannot open ", path, ": no such file");
  return entry->second;
}

}  // namespace regrow
