// Network coding with new coefficients for each generation, beside a Transform that was prepared beforehand.
#include <regrow/rlnc.hpp>
#include <regrow/transform.hpp>

#include "base/fail.hpp"
#include "cells.hpp"
#include "packets.hpp"

namespace regrow::bench {
namespace {

constexpr std::size_t datagram_bytes = 1400;
constexpr std::uint32_t recorded_generations = 4;

class Link {
 public:
  explicit Link(std::size_t count)
      : symbols(count),
        options{.symbols = count, .symbol_size = datagram_bytes, .systematic = false},
        data(random_bytes(count * datagram_bytes)),
        output(data.size()),
        encoder(options),
        decoder(options) {
    for (std::uint32_t generation = 0; generation < recorded_generations; ++generation) {
      encoder.reset(data, generation);
      encoder.write(recorded.emplace_back((count + spare_packets) * encoder.packet_size()));
    }
  }

  std::uint32_t next_recorded() { return turn_++ % recorded_generations; }

  /// Adds packets until the rank is full.
  template <class Receiver>
  void feed(Receiver& receiver, ByteView packets, std::size_t size) const {
    for (; receiver.rank() < symbols && !packets.empty(); packets = packets.subspan(size)) {
      receiver.add(packets.first(size));
    }
  }

  /// Throws unless the packets, and as few others as chance may call for, decode to the data.
  void require_data(std::uint32_t generation, ByteView packets, std::size_t size) {
    std::ranges::fill(output, 0);
    decoder.reset(output, generation);
    feed(decoder, packets, size);
    const bool nearly_enough = decoder.rank() + 2 >= symbols;
    encoder.reset(data, generation);
    encoder.write(recorded[0]);
    feed(decoder, recorded[0], encoder.packet_size());
    if (!nearly_enough || output != data) throw std::runtime_error("the packets do not decode");
  }

  void race_with_transform(benchmark::State& state, const std::function<void()>& run) const {
    const Packets from(symbols, datagram_bytes);
    const Packets to(symbols, datagram_bytes);
    const Transform transform(random_matrix(Field(8), symbols, symbols));
    const Contender prepared = {"transform", [&] { transform.apply(from.all(), to.all(), datagram_bytes); }};
    publish(state, race(state, {{"regrow", run}, prepared}), static_cast<double>(data.size()));
  }

  static constexpr std::size_t spare_packets = 4;
  const std::size_t symbols;
  const rlnc::Options options;
  const Bytes data;
  Bytes output;
  rlnc::Encoder encoder;
  rlnc::Decoder decoder;
  std::vector<Bytes> recorded;

 private:
  std::uint32_t turn_ = 0;
};

void encode_generations(benchmark::State& state, Link& link) {
  Bytes packets(link.symbols * link.encoder.packet_size());
  std::uint32_t generation = 0;
  link.race_with_transform(state, [&] {
    link.encoder.reset(link.data, ++generation);
    link.encoder.write(packets);
  });
  link.require_data(generation, packets, link.encoder.packet_size());
}

void recode_generations(benchmark::State& state, Link& link) {
  rlnc::Recoder relay(link.options);
  Bytes packets(link.symbols * relay.packet_size());
  std::uint32_t generation = 0;
  link.race_with_transform(state, [&] {
    relay.reset(generation = link.next_recorded());
    link.feed(relay, link.recorded[generation], link.encoder.packet_size());
    relay.write(packets);
  });
  link.require_data(generation, packets, relay.packet_size());
}

void decode_generations(benchmark::State& state, Link& link) {
  link.race_with_transform(state, [&] {
    const std::uint32_t generation = link.next_recorded();
    link.decoder.reset(link.output, generation);
    link.feed(link.decoder, link.recorded[generation], link.encoder.packet_size());
    if (!link.decoder.complete()) throw std::runtime_error("too few packets were new");
  });
  if (link.output != link.data) throw std::runtime_error("the decoder gives other bytes");
}

}  // namespace

void add_generation_cells(const Settings& settings) {
  const std::pair<const char*, void (*)(benchmark::State&, Link&)> jobs[] = {
      {"encode", encode_generations}, {"recode", recode_generations}, {"decode", decode_generations}};
  for (const std::size_t symbols : {32, 64, 128, 256, 1024}) {
    for (const auto& job : jobs) {
      add_cell("generation", concat(symbols), job.first, settings.quick || symbols > 256 ? 5 : 31,
               [=](benchmark::State& state) {
                 Link link(symbols);
                 job.second(state, link);
               });
    }
  }
}

}  // namespace regrow::bench
