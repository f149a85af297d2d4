#pragma once

#include <map>
#include <mutex>

#include "store/io/file_system.hpp"

namespace regrow {

/// A file of a fixed size in the caller's memory.
class FixedFile final : public File {
 public:
  explicit FixedFile(std::span<std::uint8_t> bytes) : bytes_(bytes) {}

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override;
  std::uint8_t* room(std::uint64_t offset, std::size_t bytes) override;
  void write(std::uint64_t offset, std::span<const ByteView> parts) override;
  std::uint64_t size() override { return bytes_.size(); }
  void resize(std::uint64_t size) override;
  void sync() override {}

 private:
  std::span<std::uint8_t> bytes_;
};

/// A file in the caller's vector. What is written at its end is never cleared first. Threads may share one
/// only while its size stays the same.
class VectorFile final : public File {
 public:
  explicit VectorFile(Bytes& bytes) : bytes_(bytes) {}

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override;
  std::uint8_t* room(std::uint64_t offset, std::size_t bytes) override;
  void write(std::uint64_t offset, std::span<const ByteView> parts) override;
  std::uint64_t size() override { return bytes_.size(); }
  void resize(std::uint64_t size) override { bytes_.resize(size); }
  void sync() override {}

 private:
  Bytes& bytes_;
};

/// Files in memory, so that buffers take the same path through the library as files do. A folder exists
/// once it is made or holds a file. It has no locks, so one call uses it at a time.
class MemoryFileSystem : public FileSystem {
 public:
  /// Makes a file that reads `bytes` where they lie, and copies them only if it is written to.
  void lend(const std::string& path, ByteView bytes);
  /// Moves the bytes of a file into `bytes`, unless it is missing or is still what was lent.
  void collect(const std::string& path, Bytes& bytes);

  PathKind kind(const std::string& path) override;
  std::unique_ptr<File> open(const std::string& path, Access access) override;
  std::vector<std::string> list(const std::string& folder) override;
  void make_folder(const std::string& folder) override;
  void rename(const std::string& from, const std::string& to) override;
  void remove(const std::string& path) override;
  void sync_folder(const std::string& /*folder*/) override {}

 private:
  struct Content;
  class Handle;

  void add_folders(std::string folder);
  std::shared_ptr<Content> find(const std::string& path) const;

  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Content>> entries_;  // Null for a folder.
};

}  // namespace regrow
