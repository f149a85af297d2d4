#pragma once

#include "shards/io/file_system.hpp"

namespace regrow {

/// A file in the caller's memory, which it borrows.
class MemoryFile final : public File {
 public:
  /// Of a fixed size.
  explicit MemoryFile(std::span<std::uint8_t> bytes) : fixed_(bytes) {}
  /// One that can grow. What is written at its end is never cleared first. Threads may share it only while
  /// its size stays the same.
  explicit MemoryFile(Bytes& bytes) : growing_(&bytes) {}
  /// One that must only be read.
  static std::unique_ptr<File> to_read(ByteView bytes);

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override;
  ByteView in_memory() override { return fixed_; }
  std::uint8_t* room(std::uint64_t offset, std::size_t count) override;
  void write(std::uint64_t offset, std::span<const ByteView> parts) override;
  std::uint64_t size() override { return bytes().size(); }
  void resize(std::uint64_t size) override;
  void sync() override {}

 private:
  std::span<std::uint8_t> bytes() const { return growing_ != nullptr ? std::span(*growing_) : fixed_; }
  Bytes& growable() const;

  std::span<std::uint8_t> fixed_;
  Bytes* growing_ = nullptr;
};

}  // namespace regrow
