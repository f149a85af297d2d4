#include "shards/io/memory.hpp"

#include <algorithm>

#include "base/fail.hpp"

namespace regrow {

std::unique_ptr<File> MemoryFile::to_read(ByteView bytes) {
  return std::make_unique<MemoryFile>(std::span(const_cast<std::uint8_t*>(bytes.data()), bytes.size()));
}

std::size_t MemoryFile::read(std::uint64_t offset, std::span<std::uint8_t> into) {
  if (offset >= size()) return 0;
  const std::size_t count = std::min<std::uint64_t>(into.size(), size() - offset);
  std::copy_n(bytes().data() + offset, count, into.data());
  return count;
}

std::uint8_t* MemoryFile::room(std::uint64_t offset, std::size_t count) {
  if (offset + count > (growing_ != nullptr ? growing_->capacity() : size())) return nullptr;
  if (offset + count > size()) resize(offset + count);
  return bytes().data() + offset;
}

void MemoryFile::write(std::uint64_t offset, std::span<const ByteView> parts) {
  if (size() < offset) resize(offset);
  for (const ByteView part : parts) {
    const std::size_t inside = std::min<std::uint64_t>(part.size(), size() - offset);
    if (part.data() != bytes().data() + offset) std::copy_n(part.data(), inside, bytes().data() + offset);
    if (inside < part.size())
      growable().insert(growable().end(), part.data() + inside, part.data() + part.size());
    offset += part.size();
  }
}

void MemoryFile::resize(std::uint64_t size) {
  if (size != bytes().size()) growable().resize(size);
}

Bytes& MemoryFile::growable() const {
  if (growing_ == nullptr) fail(ErrorKind::io, "cannot resize a buffer of ", fixed_.size(), " bytes");
  return *growing_;
}

}  // namespace regrow
