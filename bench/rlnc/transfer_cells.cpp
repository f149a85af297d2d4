// One large object on a link that loses a tenth of its packets, beside the fountain code Wirehair. Each side
// sets its coder up, and handles as many packets as its receiver needs. Ours also checks and hashes them.
#include <regrow/rlnc.hpp>

#include "base/fail.hpp"
#include "cells.hpp"
#include "packets.hpp"
#include "wirehair_peer.hpp"

namespace regrow::bench {
namespace {

/// The packets that arrive until the object can be decoded.
struct Recording {
  explicit Recording(const Transfer& transfer) {
    rlnc::ObjectEncoder encoder(transfer.data, transfer.symbol_size);
    rlnc::ObjectDecoder decoder(transfer.data.size());
    for (Bytes packet(encoder.packet_size()); !decoder.complete(); ++sent) {
      encoder.write(packet);
      if (transfer.arrives(sent)) decoder.add(arrived.emplace_back(packet));
    }
    if (!std::ranges::equal(decoder.data(), transfer.data))
      throw std::runtime_error("the packets do not decode");
  }

  std::size_t sent = 0;
  std::vector<Bytes> arrived;
};

void race_transfer(benchmark::State& state, const Transfer& transfer, const std::function<void()>& run,
                   const std::optional<Contender>& peer) {
  std::vector<Contender> contenders = {{"regrow", run}};
  if (peer) contenders.push_back(*peer);
  publish(state, race(state, contenders), static_cast<double>(transfer.data.size()));
}

void encode_transfer(benchmark::State& state, const Transfer& transfer) {
  const std::size_t sent = Recording(transfer).sent;
  const auto encode = [&] {
    rlnc::ObjectEncoder encoder(transfer.data, transfer.symbol_size);
    for (Bytes packet(encoder.packet_size()); encoder.position() < sent;) encoder.write(packet);
  };
  race_transfer(state, transfer, encode, wirehair_encoding(transfer));
}

void decode_transfer(benchmark::State& state, const Transfer& transfer) {
  const Recording recording(transfer);
  Bytes output(transfer.data.size());
  rlnc::ObjectDecoder decoder(output.size(), [&](std::size_t) { return std::span(output); });
  const auto decode = [&] {
    decoder.reset();
    for (const Bytes& packet : recording.arrived) decoder.add(packet);
    if (!decoder.complete()) throw std::runtime_error("the object is not complete");
  };
  race_transfer(state, transfer, decode, wirehair_decoding(transfer, output));
}

}  // namespace

void add_transfer_cells(const Settings& settings) {
  for (const std::size_t megabytes : {1, 10, 100}) {
    if (settings.quick && megabytes > 10) continue;
    for (const auto& job : {std::pair("encode", &encode_transfer), std::pair("decode", &decode_transfer)}) {
      const int rounds = settings.quick || megabytes > 10 ? 5 : 21;
      add_cell("transfer", concat(megabytes, " MB"), job.first, rounds, [=](benchmark::State& state) {
        const Bytes data = random_bytes(megabytes * 1'000'000);
        job.second(state, {data, 1280, [](std::size_t packet) { return Random(packet).below(10) != 0; }});
      });
    }
  }
}

}  // namespace regrow::bench
