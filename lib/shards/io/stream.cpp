#include "shards/io/stream.hpp"

#include <algorithm>
#include <istream>
#include <ostream>
#include <utility>

#include "base/fail.hpp"
#include "shards/io/staged_file.hpp"

namespace regrow {
namespace {

class StreamSource final : public Source {
 public:
  explicit StreamSource(std::istream& stream) : stream_(stream) {
    if (stream.fail()) fail(ErrorKind::io, "cannot read the input stream: it is not open, or has failed");
  }

  std::size_t read(std::span<std::uint8_t> into) override {
    try {
      stream_.read(reinterpret_cast<char*>(into.data()), static_cast<std::streamsize>(into.size()));
    } catch (const std::ios_base::failure&) {
      // A stream may be set to throw at its end, which is no error here; its state tells them apart.
    }
    if (stream_.bad()) fail(ErrorKind::io, "cannot read the input stream");
    return stream_.gcount();
  }

 private:
  std::istream& stream_;
};

class MemorySource final : public Source {
 public:
  explicit MemorySource(ByteView bytes) : rest_(bytes), size_(bytes.size()) {}

  std::size_t read(std::span<std::uint8_t> into) override {
    return std::ranges::copy(*borrow(into.size()), into.begin()).out - into.begin();
  }
  std::optional<ByteView> borrow(std::size_t most) override {
    const std::size_t count = std::min(most, rest_.size());
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }
  std::optional<std::uint64_t> expected_size() const override { return size_; }

 private:
  ByteView rest_;
  std::size_t size_;
};

class StagedSink final : public Sink {
 public:
  StagedSink(FileSystem& files, const std::string& path, bool overwrite)
      : files_(files), path_(path), overwrite_(overwrite), staged_(files, checked_path(), "output") {}

  void write(std::span<const ByteView> parts) override {
    staged_.file().write(size_, parts);
    for (const ByteView part : parts) size_ += part.size();
  }
  void limit_readers(const std::optional<Permissions>& source) override { limit_ = narrower(limit_, source); }
  void commit() override { staged_.publish(checked_path(), {files_.permissions(path_), limit_}); }

 private:
  const std::string& checked_path() const {
    const PathKind kind = files_.kind(path_);
    if (path_.empty()) refuse("the output's path is empty");
    if (kind == PathKind::folder || path_.ends_with('/')) refuse("the output ", path_, " is a folder");
    if (kind != PathKind::missing && !overwrite_)
      refuse(path_, " exists already; the option `overwrite` overwrites it");
    return path_;
  }

  FileSystem& files_;
  std::string path_;
  bool overwrite_;
  StagedFile staged_;
  std::uint64_t size_ = 0;
  std::optional<Permissions> limit_;
};

class FunctionSink final : public Sink {
 public:
  FunctionSink(WriteParts write, std::function<void()> commit)
      : write_(std::move(write)), commit_(std::move(commit)) {}
  void write(std::span<const ByteView> parts) override { write_(parts); }
  void commit() override { commit_(); }

 private:
  WriteParts write_;
  std::function<void()> commit_;
};

void require_written(const std::ostream& stream) {
  if (stream.fail()) fail(ErrorKind::io, "cannot write to the output stream");
}

}  // namespace

std::unique_ptr<Source> stream_source(std::istream& stream) { return std::make_unique<StreamSource>(stream); }

std::unique_ptr<Source> memory_source(ByteView bytes) { return std::make_unique<MemorySource>(bytes); }

std::unique_ptr<Sink> staged_sink(FileSystem& files, const std::string& path, bool overwrite) {
  return std::make_unique<StagedSink>(files, path, overwrite);
}

std::unique_ptr<Sink> function_sink(WriteParts write, std::function<void()> commit) {
  return std::make_unique<FunctionSink>(std::move(write), std::move(commit));
}

std::unique_ptr<Sink> stream_sink(std::ostream& stream) {
  const auto write = [&stream](std::span<const ByteView> parts) {
    for (const ByteView part : parts)
      require_written(stream.write(reinterpret_cast<const char*>(part.data()), std::ssize(part)));
  };
  return function_sink(write, [&stream] { require_written(stream.flush()); });
}

std::unique_ptr<Sink> memory_sink(Bytes& bytes) {
  return function_sink([&bytes](std::span<const ByteView> parts) {
    for (const ByteView part : parts) bytes.insert(bytes.end(), part.begin(), part.end());
  });
}

}  // namespace regrow
