#pragma once

#include <sys/stat.h>

#include <optional>
#include <regrow/types.hpp>
#include <string>
#include <string_view>

#include "store/io/refusal.hpp"

namespace regrow {

/// A POSIX file descriptor, with calls that finish their job or throw.
class Descriptor {
 public:
  /// A file that it creates is private.
  Descriptor(const std::string& path, int flags);
  /// Duplicates one that is open already; `name` is for messages.
  Descriptor(int open_descriptor, std::string name);
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(Descriptor&&) = delete;
  ~Descriptor();

  int get() const { return descriptor_; }
  const std::string& name() const { return name_; }
  struct stat status() const;

  /// With no offset, these use and advance the descriptor's own. read() falls short only at the end.
  std::size_t read(std::optional<std::uint64_t> offset, std::span<std::uint8_t> into) const;
  void write(std::optional<std::uint64_t> offset, std::span<const ByteView> parts) const;
  /// Also fails for what closing would report.
  void sync() const;

 private:
  void retry_or_fail(std::string_view action, short readiness) const;

  std::string name_;
  int descriptor_;
};

/// Tells files apart.
std::string inode_of(const struct stat& status);

}  // namespace regrow
