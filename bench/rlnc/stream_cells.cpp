// A sliding window, which draws new coefficients for each repair symbol and handles every packet, beside
// Transforms that were prepared beforehand and do nothing but as many products.
#include <regrow/rlnc.hpp>
#include <regrow/transform.hpp>

#include "base/fail.hpp"
#include "cells.hpp"
#include "packets.hpp"

namespace regrow::bench {
namespace {

constexpr std::size_t stream_symbol_bytes = 1280;
constexpr std::size_t stream_datagram_bytes = stream_symbol_bytes - 3;
constexpr std::size_t sources_per_repair = 4;
constexpr std::size_t stream_datagrams = 2048;

class Stream {
 public:
  explicit Stream(std::size_t window) : options_{.symbol_size = stream_symbol_bytes, .window = window} {}

  const rlnc::StreamOptions& options() const { return options_; }

  /// A live stream's datagrams have just been written, so they come from a few buffers in the cache.
  ByteView datagram(std::size_t index) const { return {buffers_.all()[index % 7], stream_datagram_bytes}; }

  /// Calls emit(is_source, packet) for each.
  template <class Emit>
  void send(rlnc::StreamEncoder& encoder, const Emit& emit) {
    for (std::size_t i = 0; i < stream_datagrams; ++i) {
      emit(true, ByteView(packet_.data(), encoder.source(datagram(i), packet_)));
      if ((i + 1) % sources_per_repair == 0) emit(false, ByteView(packet_.data(), encoder.repair(packet_)));
    }
  }

  void race_with_transforms(benchmark::State& state, const std::function<void()>& run) const {
    const std::size_t window = options_.window;
    const Packets from(window, stream_symbol_bytes);
    const Packets to(window / sources_per_repair, stream_symbol_bytes);
    const auto prepared = [&](const char* name, std::size_t rows) {
      return Contender{name, [&, rows, transform = Transform(random_matrix(Field(8), rows, window))] {
                         for (std::size_t made = 0; made < stream_datagrams / sources_per_repair;
                              made += rows) {
                           transform.apply(from.all(), {to.all().data(), rows}, stream_symbol_bytes);
                         }
                       }};
    };
    publish(state,
            race(state, {{"regrow", run}, prepared("transform", 1), prepared("block", to.all().size())}),
            stream_datagrams * stream_symbol_bytes);
  }

 private:
  rlnc::StreamOptions options_;
  Packets buffers_{7, stream_datagram_bytes};
  Bytes packet_ = Bytes(1500);
};

/// The packets that arrive of a stream's start, when a twentieth are lost.
class Arrivals {
 public:
  explicit Arrivals(Stream& stream) : stream_(stream), decoder_(stream.options()) {
    rlnc::StreamEncoder encoder(stream.options());
    Random random(1);
    stream.send(encoder, [&](bool is_source, ByteView packet) {
      if (random.below(20) != 0) packets_.emplace_back(is_source, Bytes(packet.begin(), packet.end()));
    });
  }

  template <class Use>
  void decode(const Use& use) {
    decoder_.reset();
    for (const auto& [is_source, packet] : packets_) {
      for (const rlnc::Datagram& datagram : is_source ? decoder_.source(packet) : decoder_.repair(packet)) {
        use(datagram);
      }
    }
  }

  void require_datagrams() {
    std::size_t right = 0;
    decode([&](const rlnc::Datagram& datagram) {
      if (!std::ranges::equal(datagram.data, stream_.datagram(datagram.first_symbol))) {
        throw std::runtime_error("the decoder gives other bytes");
      }
      ++right;
    });
    if (right < stream_datagrams * 99 / 100) throw std::runtime_error("too few datagrams were recovered");
  }

 private:
  const Stream& stream_;
  rlnc::StreamDecoder decoder_;
  std::vector<std::pair<bool, Bytes>> packets_;
};

void encode_stream(benchmark::State& state, Stream& stream) {
  rlnc::StreamEncoder encoder(stream.options());
  stream.race_with_transforms(state, [&] { stream.send(encoder, [](bool, ByteView) {}); });
  Arrivals(stream).require_datagrams();
}

void decode_stream(benchmark::State& state, Stream& stream) {
  Arrivals arrivals(stream);
  stream.race_with_transforms(state, [&] { arrivals.decode([](const rlnc::Datagram&) {}); });
  arrivals.require_datagrams();
}

}  // namespace

void add_stream_cells(const Settings& settings) {
  for (const std::size_t window : {16, 32, 128}) {
    for (const auto& job : {std::pair("encode", &encode_stream), std::pair("decode", &decode_stream)}) {
      add_cell("stream", concat(window), job.first, settings.quick ? 5 : 31, [=](benchmark::State& state) {
        Stream stream(window);
        job.second(state, stream);
      });
    }
  }
}

}  // namespace regrow::bench
