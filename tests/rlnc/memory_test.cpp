// A program of its own, as it replaces the allocator.
#include <algorithm>
#include <cstdlib>
#include <new>

#include "packets.hpp"

namespace {

constexpr std::size_t size_prefix = alignof(std::max_align_t);
std::size_t allocations = 0;
std::size_t live_bytes = 0;
std::size_t peak_bytes = 0;

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  auto* const memory = static_cast<std::uint8_t*>(std::malloc(size_prefix + size));
  if (memory == nullptr) throw std::bad_alloc();
  ++allocations;
  peak_bytes = std::max(peak_bytes, live_bytes += size);
  regrow::store(memory, size);
  return memory + size_prefix;
}
[[gnu::noinline]] void operator delete(void* given) noexcept {
  if (given == nullptr) return;
  std::uint8_t* const memory = static_cast<std::uint8_t*>(given) - size_prefix;
  live_bytes -= regrow::load<std::size_t>(memory);
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* given, std::size_t) noexcept { operator delete(given); }

namespace regrow::test {
namespace {

constexpr std::size_t mebibyte = 1 << 20;

/// The most that was allocated at once since this was made.
struct PeakMemory {
  PeakMemory() { peak_bytes = live_bytes; }
  std::size_t bytes() const { return peak_bytes - before; }
  std::size_t before = live_bytes;
};

/// Sends that many packets of a stream, whose numbers wrap, with random loss and now and then an outage.
void check_stream_stays_flat(std::uint32_t packets) {
  const rlnc::StreamOptions options = {.symbol_size = 32, .window = 32, .first_symbol = 0 - packets / 2};
  rlnc::StreamEncoder encoder(options);
  rlnc::StreamDecoder decoder(options);
  Random random(1);
  Bytes packet(100);
  std::uint64_t given = 0;
  std::uint64_t recovered = 0;
  std::uint64_t lost = 0;
  std::uint64_t wrong = 0;
  const auto count = [&](std::span<const rlnc::Datagram> datagrams) {
    for (const rlnc::Datagram& datagram : datagrams) {
      given += datagram.symbols;
      recovered += datagram.recovered ? 1 : 0;
      wrong += load<std::uint32_t>(datagram.data.last(4).data()) == datagram.first_symbol ? 0 : 1;
    }
    for (const rlnc::Gap& gap : decoder.lost()) lost += gap.symbols;
  };

  const std::size_t before = allocations;
  for (std::uint32_t i = 0; i < packets; ++i) {
    const bool arrives = i + 2 >= packets || (random.below(20) != 0 && (i + 5000) % 10'000 > 400);
    if (i % 5 == 4) {
      const std::size_t size = encoder.repair(packet, 1 + i / 5 % 2);
      if (arrives) count(decoder.repair({packet.data(), size}));
    } else {
      const std::size_t length = 4 + random.below(36);
      store(&packet[length - 4], encoder.next_symbol());
      const std::size_t size = encoder.source({packet.data(), length}, packet);
      if (arrives) count(decoder.source({packet.data(), size}));
    }
    if (i % 1000 == 999) encoder.acknowledge(decoder.acknowledgement());
  }
  decoder.flush();
  count({});
  const std::size_t after = allocations;

  CHECK(after == before);
  CHECK(encoder.next_symbol() < packets);
  CHECK(given + lost == encoder.next_symbol() - options.first_symbol);
  CHECK(wrong == 0);
  CHECK(recovered > packets / 40);
  CHECK(lost < packets / 20);
}

TEST_CASE("stream coders allocate nothing once they are made") { check_stream_stays_flat(50'000); }

TEST_CASE("ten million packets across the wrap of the numbers leave memory flat" *
          doctest::test_suite("long")) {
  check_stream_stays_flat(10'000'000);
}

TEST_CASE("stream coders take the memory that the manual states") {
  const rlnc::StreamOptions options = {.symbol_size = 1280, .window = 32};
  const PeakMemory of_encoder;
  const rlnc::StreamEncoder encoder(options);
  CHECK(of_encoder.bytes() < 130'000);
  const PeakMemory of_decoder;
  const rlnc::StreamDecoder decoder(options);
  CHECK(of_decoder.bytes() < 1'350'000);
}

TEST_CASE("no packet makes an object decoder allocate more than it was allowed") {
  const Bytes data(2);
  rlnc::ObjectEncoder encoder(data, 2);
  const Bytes sound = take(encoder, 1)[0];
  for (unsigned bit = 0; bit < 48; ++bit) {
    const Bytes packet = resealed_with(sound, 16 + bit / 8, static_cast<std::uint8_t>(1 << bit % 8));
    const PeakMemory memory;
    rlnc::ObjectDecoder decoder(16 * mebibyte + 2);
    decoder.add(packet);
    CHECK(memory.bytes() < 18 * mebibyte);
    CHECK(decoder.info().has_value() == (bit > 0 && bit < 23));
    if (bit == 24) check_refusal(decoder, "so many symbols");
  }
}

TEST_CASE("coders of a large object take a bounded part beside it" * doctest::test_suite("long")) {
  // The receiver joins late, and so has only parity. The second object is decoded in slices.
  for (const auto& shape : {std::pair(1280, 60'000'000), std::pair(65536, 20'000'000)}) {
    const Bytes data = random_bytes(shape.second, 2);
    Bytes packet(shape.first + 32);
    const PeakMemory memory;
    rlnc::ObjectEncoder encoder(data, shape.first);
    rlnc::ObjectDecoder decoder(data.size());
    encoder.seek(encoder.info().symbols());
    for (unsigned i = 0; i < 10; ++i) encoder.write(packet);
    const std::size_t of_encoder = live_bytes - memory.before;
    CHECK(memory.bytes() < 36 * mebibyte);
    for (std::uint64_t i = 0; i < encoder.info().symbols() + 20; ++i) {
      encoder.write(packet);
      decoder.add(packet);
    }
    CHECK(std::ranges::equal(decoder.data(), data));
    MESSAGE("beside the object: ", of_encoder, " to send, and ", memory.bytes() - of_encoder - data.size(),
            " to receive");
    CHECK(memory.bytes() - of_encoder < data.size() + 20 * mebibyte);
  }
}

}  // namespace
}  // namespace regrow::test
