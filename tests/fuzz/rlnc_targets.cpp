#include <regrow/rlnc.hpp>

#include "fuzz/promises.hpp"
#include "fuzz/targets.hpp"

namespace regrow::fuzz {
namespace {

template <class Sender>
Bytes next_packet(Sender& sender) {
  Bytes packet(sender.packet_size());
  sender.write(packet);
  return packet;
}

std::vector<Bytes> packet_seeds() {
  std::vector<Bytes> seeds;
  for (const unsigned field : {8, 16, 32}) {
    const rlnc::Options options = {.symbols = 3, .symbol_size = 8, .field = field};
    rlnc::Encoder encoder(options);
    rlnc::Recoder relay(options);
    encoder.reset(as_bytes("two symbols"), 0);
    for (unsigned i = 0; i < 3; ++i) {
      relay.add(seeds.emplace_back(next_packet(encoder)));
      seeds.push_back(next_packet(relay));
    }
  }
  return seeds;
}

bool run_packet(ByteView input) {
  const Bytes packet = resealed(input);
  const auto info = rlnc::inspect(packet);
  const rlnc::PacketInfo shape = info.value_or(rlnc::PacketInfo{3, 8, 8, 0, 24});
  if (shape.symbols > 300 || shape.symbol_size > 300) return true;
  const rlnc::Options options = {shape.symbols, shape.symbol_size, shape.field, false};
  Bytes output(shape.size);
  rlnc::Recoder relay(options);
  rlnc::Decoder decoder(options);
  relay.reset(shape.generation);
  decoder.reset(output, shape.generation);

  const bool is_new = decoder.add(packet);
  // One packet can be a whole generation, and only a decoder holds that against its hash.
  if (decoder.refusal().find("hash") != std::string_view::npos) {
    promise(info && shape.size <= shape.symbol_size && !decoder.complete(), "a hash failed too early");
    return false;
  }
  promise(decoder.refusal().empty() == info.has_value(), "inspect() and add() disagree");
  promise(relay.add(packet) == is_new, "a relay and a decoder disagree");
  promise(!decoder.add(packet), "a packet is new twice");
  if (is_new) {
    promise(!decoder.add(next_packet(relay)) && decoder.refusal().empty(), "a relay changed what it heard");
  }
  return info.has_value();
}

}  // namespace

std::vector<Target> rlnc_targets() { return {{"packet", run_packet, packet_seeds}}; }

}  // namespace regrow::fuzz
