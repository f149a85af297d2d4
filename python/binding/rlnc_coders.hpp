#pragma once

#include <cstring>
#include <mutex>

#include "binding/parts.hpp"
#include "binding/results.hpp"

// What the coders for generations, streams and objects share.
namespace regrow::python {

void define_rlnc_stream(py::module_& module);
void define_rlnc_object(py::module_& module);

/// One of the library's coders, which serve one thread at a time, and the buffer that it borrows.
template <class Coder>
struct Held {
  template <class... Arguments>
  explicit Held(Arguments... arguments) : coder(std::move(arguments)...) {}

  /// Runs `work` alone, and without the GIL.
  template <class Work>
  auto alone(const Work& work) {
    const WithoutGil released;
    const std::lock_guard lock(mutex);
    return work();
  }

  Coder coder;
  Borrowed borrowed;
  std::mutex mutex;
};

template <class Coder>
std::size_t write_packets(Held<Coder>& held, py::handle buffer) {
  const Borrowed room = Borrowed::to_write(buffer, "buffer");
  return held.alone([&] { return held.coder.write(room.bytes()); });
}

/// The next packets, as bytes objects. They are made in batches, so that no large buffer is needed.
template <class Coder>
py::list list_packets(Held<Coder>& held, py::handle count) {
  const auto wanted = to_count<std::uint32_t>(count, "count");
  const std::size_t size = held.coder.packet_size();
  py::list packets;
  Bytes batch(std::min<std::size_t>(wanted, 64) * size);
  while (packets.size() < wanted) {
    const std::span room = std::span(batch).first(std::min((wanted - packets.size()) * size, batch.size()));
    const std::size_t written = held.alone([&] { return held.coder.write(room); });
    if (written == 0) break;
    for (std::size_t i = 0; i < written; ++i)
      std::memcpy(append_blank_bytes(packets, size), &room[i * size], size);
  }
  return packets;
}

template <class Coder>
bool add_packet(Held<Coder>& held, py::handle packet) {
  const Borrowed bytes = Borrowed::to_read(packet, "packet");
  Borrowed finished;  // Lets go of a complete decoder's output, once the GIL is back.
  return held.alone([&] {
    const bool is_new = held.coder.add(bytes.bytes());
    if constexpr (std::is_same_v<Coder, rlnc::Decoder>) {
      if (held.coder.complete()) std::swap(held.borrowed, finished);
    }
    return is_new;
  });
}

/// Calls a member that takes no argument.
template <class Coder, auto member>
auto ask(Held<Coder>& held) {
  return held.alone([&] { return (held.coder.*member)(); });
}

template <class Coder>
void seek_packets(Held<Coder>& held, py::handle position) {
  const auto place = to_count<std::uint64_t>(position, "position");
  held.alone([&] { held.coder.seek(place); });
}

}  // namespace regrow::python
