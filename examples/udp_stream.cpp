// Carries a live stream over loopback UDP, which here loses a fifth of all packets. Source and repair packets
// go to different ports, as RFC 8681 has it, and acknowledgements come back to shrink the sender's window.
#include <cstring>
#include <iostream>
#include <regrow/rlnc.hpp>

#include "udp_socket.hpp"

namespace {

namespace rlnc = regrow::rlnc;
using regrow::Bytes;
using regrow::ByteView;

constexpr rlnc::StreamOptions options = {.symbol_size = 1203, .window = 64, .max_datagram = 1200};
constexpr std::uint32_t datagrams = 3000;

/// Each fills one symbol, so its number is that of its symbol.
Bytes made_up_datagram(std::uint32_t number) {
  return Bytes(60 + number * 37 % 1141, static_cast<std::uint8_t>(number));
}

struct Receiver {
  void take_turn(const Socket& sender) {
    for (ByteView packet; !(packet = sources.receive()).empty();) play(decoder.source(packet));
    for (ByteView packet; !(packet = repairs.receive()).empty();) {
      play(decoder.repair(packet));
      // RFC 8681 has no packet for this, so its form is ours to choose.
      const std::uint32_t wanted = htonl(decoder.acknowledgement());
      repairs.send({reinterpret_cast<const std::uint8_t*>(&wanted), sizeof wanted}, sender);
    }
  }

  void play(std::span<const rlnc::Datagram> given) {
    for (const rlnc::Datagram& datagram : given) {
      if (Bytes(datagram.data.begin(), datagram.data.end()) != made_up_datagram(datagram.first_symbol)) {
        throw std::runtime_error("a datagram has other bytes");
      }
      ++(datagram.recovered ? recovered : arrived);
    }
    for (const rlnc::Gap& gap : decoder.lost()) lost += gap.symbols;
  }

  Socket sources{1};
  Socket repairs{2};
  rlnc::StreamDecoder decoder{options};
  std::size_t arrived = 0;
  std::size_t recovered = 0;
  std::size_t lost = 0;
};

struct Sender {
  void send(ByteView datagram, const Socket& to) {
    socket.send({packet.data(), encoder.source(datagram, packet)}, to);
  }

  void send_repair(const Socket& to) {
    for (ByteView reply; (reply = socket.receive()).size() == sizeof(std::uint32_t);) {
      std::uint32_t wanted = 0;
      std::memcpy(&wanted, reply.data(), sizeof wanted);
      encoder.acknowledge(ntohl(wanted));
    }
    if (const std::size_t size = encoder.repair(packet); size != 0) socket.send({packet.data(), size}, to);
  }

  Socket socket{3};
  rlnc::StreamEncoder encoder{options};
  Bytes packet = Bytes(1500);
};

}  // namespace

int main() {
  try {
    Sender sender;
    Receiver receiver;
    // After the last datagram, repair packets go on for a while.
    for (std::uint32_t turn = 0; turn < datagrams + 50; ++turn) {
      if (turn < datagrams) sender.send(made_up_datagram(turn), receiver.sources);
      if (turn % 2 == 1) sender.send_repair(receiver.repairs);
      receiver.take_turn(sender.socket);
    }
    receiver.decoder.flush();
    receiver.play({});
    std::cout << "of " << datagrams << " datagrams, " << receiver.arrived << " arrived, "
              << receiver.recovered << " were recovered and " << receiver.lost << " were lost\n";
    return receiver.arrived + receiver.recovered >= datagrams * 99 / 100 ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
