#include <algorithm>
#include <regrow/rlnc.hpp>
#include <set>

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

// An input of the other two targets is a run of packets, each after a byte that has its length and a flag.
constexpr std::uint8_t packet_flag = 0x80;

void append_packet(Bytes& run, ByteView packet, bool flag) {
  run.push_back(static_cast<std::uint8_t>(packet.size() | (flag ? packet_flag : 0)));
  run.insert(run.end(), packet.begin(), packet.end());
}

/// Each packet is a copy, so that a sanitizer sees any read past its end.
template <class Take>
void for_each_packet(ByteView run, const Take& take) {
  while (!run.empty()) {
    const ByteView packet = run.subspan(1, std::min<std::size_t>(run[0] % packet_flag, run.size() - 1));
    take(Bytes(packet.begin(), packet.end()), (run[0] & packet_flag) != 0);
    run = run.subspan(1 + packet.size());
  }
}

rlnc::StreamOptions stream_options(std::uint8_t choice) {
  const std::size_t symbol_size = 1 + choice % 8 * 2;
  return {.symbol_size = symbol_size,
          .window = 8,
          .max_datagram = (choice & 8) != 0 ? 12U : 200U,
          .first_symbol = (choice & 16) != 0 ? UINT32_MAX - 5 : 0,
          .field = (choice & 32) != 0 ? 1U : 8U,
          .history = 8 + std::size_t{choice} / 64 * 19};
}

// The first byte chooses the options, and the flag marks a repair packet.
std::vector<Bytes> stream_seeds() {
  std::vector<Bytes> seeds;
  for (const std::uint8_t choice : Bytes{0x03, 0x5f, 0xa2, 0xd0}) {
    const rlnc::StreamOptions options = stream_options(choice);
    rlnc::StreamEncoder encoder(options);
    Bytes& run = seeds.emplace_back(1, choice);
    std::uint8_t packet[packet_flag];
    for (std::size_t i = 0; i < 12; ++i) {
      const std::size_t size = encoder.source(as_bytes("twelve bytes").first(i), packet);
      if (i % 4 != 1) append_packet(run, {packet, size}, false);
      if (i % 3 == 2) append_packet(run, {packet, encoder.repair(packet, 2)}, true);
    }
  }
  return seeds;
}

bool run_stream(ByteView input) {
  if (input.empty()) return false;
  const rlnc::StreamOptions options = stream_options(input[0]);
  rlnc::StreamDecoder decoder(options);
  bool all_taken = true;
  for_each_packet(input.subspan(1), [&](const Bytes& packet, bool is_repair) {
    const auto take = [&] { return is_repair ? decoder.repair(packet) : decoder.source(packet); };
    const std::uint64_t restarts = decoder.restarts();
    std::set<std::uint32_t> starts;
    for (const rlnc::Datagram& datagram : take()) {
      const Bytes copy(datagram.data.begin(), datagram.data.end());
      promise(copy.size() <= options.max_datagram, "a datagram is too long");
      promise(datagram.symbols == (copy.size() + 2) / options.symbol_size + 1, "a datagram has a wrong span");
      promise(starts.insert(datagram.first_symbol).second, "two datagrams start at one symbol");
    }
    for (const rlnc::Gap& gap : decoder.lost()) promise(gap.symbols != 0, "a gap is empty");
    const bool is_taken = decoder.refusal().empty();
    all_taken &= is_taken;
    if (!is_taken || is_repair || decoder.restarts() != restarts) return;
    promise(!starts.empty(), "a source packet was taken and not given");
    promise(take().empty() && !decoder.refusal().empty(), "a datagram is given twice");
  });
  decoder.flush();
  return all_taken;
}

// The flag marks a packet whose checksum is left as it is.
std::vector<Bytes> object_seeds() {
  std::vector<Bytes> seeds;
  for (const std::string_view data : {"", "an object of five symbols"}) {
    rlnc::ObjectEncoder encoder(as_bytes(data), 6);
    encoder.seek(2);
    Bytes& run = seeds.emplace_back();
    for (std::uint64_t i = 0; i < encoder.info().symbols(); ++i)
      append_packet(run, next_packet(encoder), false);
  }
  return seeds;
}

bool run_object(ByteView input) {
  constexpr std::size_t max_size = 100'000;
  rlnc::ObjectDecoder decoder(max_size);
  for_each_packet(input, [&](const Bytes& given, bool keeps_checksum) {
    const Bytes packet = keeps_checksum ? given : resealed(given);
    if (!decoder.add(packet)) return;
    const rlnc::ObjectInfo info = decoder.info().value_or(rlnc::ObjectInfo{});
    promise(rlnc::inspect_object(packet) == info, "inspect_object() and add() disagree");
    promise(info.size <= max_size, "an object is larger than was allowed");
    promise(decoder.complete() == (decoder.rank() == info.symbols()), "complete() and rank() disagree");
    promise(!decoder.add(packet), "a packet is new twice");
    if (decoder.complete()) promise(hash64(decoder.data()) == info.hash, "an object has another hash");
  });
  return decoder.complete();
}

}  // namespace

std::vector<Target> rlnc_targets() {
  return {{"packet", run_packet, packet_seeds},
          {"stream", run_stream, stream_seeds},
          {"object", run_object, object_seeds}};
}

}  // namespace regrow::fuzz
