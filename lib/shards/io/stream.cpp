#include "shards/io/stream.hpp"

#include <algorithm>
#include <istream>
#include <ostream>
#include <utility>

#include "base/fail.hpp"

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
