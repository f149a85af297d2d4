// Sends a file over loopback UDP, through a relay that recodes, while each hop loses a fifth of its packets.
// The three parties take turns in one thread, and share nothing but datagrams and the options.
// Usage: example_udp_relay [FILE [COPY]]    (by default it sends some made-up bytes)
#include <algorithm>
#include <fstream>
#include <iostream>
#include <iterator>
#include <regrow/regrow.hpp>

#include "udp_socket.hpp"

namespace {

namespace rlnc = regrow::rlnc;
using regrow::Bytes;
using regrow::ByteView;

// A relay's packets are then 1,440 bytes, which fit an Ethernet frame.
constexpr rlnc::Options options = {.symbols = 64, .symbol_size = 1344};
constexpr std::size_t generation_bytes = options.symbols * options.symbol_size;

/// Sends each generation until the receiver names a later one. A generation that is not full ends the file.
struct Sender {
  explicit Sender(ByteView bytes) : file(bytes) { start(0); }

  void start(std::uint32_t next) {
    generation = next;
    const ByteView rest = file.subspan(generation * generation_bytes);
    encoder.reset(rest.first(std::min(rest.size(), generation_bytes)), generation);
  }

  void take_turn(const Socket& relay) {
    // One byte tells the next generation from this one.
    const ByteView wanted = socket.receive();
    if (wanted.size() == 1 && wanted[0] == (generation + 1) % 256 &&
        generation < file.size() / generation_bytes) {
      start(generation + 1);
    }
    sent += encoder.write(packet);
    socket.send(packet, relay);
  }

  ByteView file;
  Socket socket{1};
  rlnc::Encoder encoder{options};
  Bytes packet = Bytes(encoder.packet_size());
  std::uint32_t generation = 0;
  std::size_t sent = 0;
};

/// Follows the newest generation, and sends a packet in each turn whether or not it has heard one.
struct Relay {
  void take_turn(const Socket& receiver) {
    const ByteView heard = socket.receive();
    if (const auto info = rlnc::inspect(heard); info && info->generation > generation) {
      recoder.reset(generation = info->generation);
    }
    recoder.add(heard);
    if (recoder.write(packet) == 1) socket.send(packet, receiver);
  }

  Socket socket{2};
  rlnc::Recoder recoder{options};
  Bytes packet = Bytes(recoder.packet_size());
  std::uint32_t generation = 0;
};

/// Asks for the next generation until a packet of it arrives.
struct Receiver {
  Receiver() { decoder.reset(output, generation); }

  void take_turn(const Socket& sender) {
    decoder.add(socket.receive());
    if (decoder.complete()) {
      file.insert(file.end(), output.data(), output.data() + decoder.size());
      done = decoder.size() < generation_bytes;
      decoder.reset(output, ++generation);
    }
    if (decoder.rank() == 0) socket.send(Bytes{static_cast<std::uint8_t>(generation)}, sender);
  }

  Socket socket{3};
  rlnc::Decoder decoder{options};
  Bytes output = Bytes(generation_bytes);
  std::uint32_t generation = 0;
  Bytes file;
  bool done = false;
};

Bytes read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  require(file.is_open(), "read " + path);
  return {std::istreambuf_iterator<char>(file), {}};
}

Bytes made_up_bytes() {
  Bytes bytes(2'000'000);
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<std::uint8_t>(i * i / 7);
  return bytes;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const Bytes file = argc > 1 ? read_file(argv[1]) : made_up_bytes();
    const std::size_t symbols = file.size() / options.symbol_size + 1;
    Sender sender(file);
    Relay relay;
    Receiver receiver;
    while (!receiver.done) {
      if (sender.sent > 10 * symbols + 1000) throw std::runtime_error("the packets do not arrive");
      sender.take_turn(relay.socket);
      relay.take_turn(receiver.socket);
      receiver.take_turn(sender.socket);
    }
    std::cout << "received " << receiver.file.size() << " bytes; the source sent " << sender.sent
              << " packets for " << symbols << " symbols\n";
    if (argc > 2) {
      std::ofstream copy(argv[2], std::ios::binary);
      std::ranges::copy(receiver.file, std::ostreambuf_iterator<char>(copy));
      require(copy.flush().good(), std::string("write ") + argv[2]);
    }
    return receiver.file == file ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
