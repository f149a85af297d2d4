#pragma once

#include <functional>
#include <iosfwd>
#include <optional>

#include "shards/io/file_system.hpp"

namespace regrow {

/// Bytes that are read once, in order.
class Source {
 public:
  virtual ~Source() = default;
  /// Fills `into`, and returns less only at the end.
  virtual std::size_t read(std::span<std::uint8_t> into) = 0;
  /// Like read(), if the bytes lie in memory that outlasts it. Else it takes none, and gives nothing.
  virtual std::optional<ByteView> borrow(std::size_t /*most*/) { return {}; }
  /// A hint; the bytes that are read are what counts.
  virtual std::optional<std::uint64_t> expected_size() const { return {}; }
  /// Whether someone has written to it since it was opened.
  virtual bool changed() const { return false; }
  /// Who may read it, if it is a file or a disk.
  virtual std::optional<Permissions> permissions() const { return {}; }
};

/// Bytes that are written once, in order.
class Sink {
 public:
  virtual ~Sink() = default;
  virtual void write(std::span<const ByteView> parts) = 0;
  /// Keeps a new file from all who cannot read this one.
  virtual void limit_readers(const std::optional<Permissions>& /*source*/) {}
  /// Ends the output. A file that is never committed never appears.
  virtual void commit() {}

  void write_bytes(ByteView bytes) { write({&bytes, 1}); }
};

std::unique_ptr<Source> stream_source(std::istream& stream);
std::unique_ptr<Source> memory_source(ByteView bytes);

std::unique_ptr<Sink> stream_sink(std::ostream& stream);
using WriteParts = std::function<void(std::span<const ByteView> parts)>;
std::unique_ptr<Sink> function_sink(
    WriteParts write, std::function<void()> commit = [] {});
/// Appends to `bytes`.
std::unique_ptr<Sink> memory_sink(Bytes& bytes);

}  // namespace regrow
