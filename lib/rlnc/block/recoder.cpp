#include "rlnc/block/mixer.hpp"
#include "rlnc/block/receiver.hpp"

namespace regrow::rlnc {

struct Recoder::Impl {
  explicit Impl(const Options& options)
      : receiver(options, Receiver::WhenFull::follow),
        mixer(options),
        body_bytes(packet_bytes(options, Kind::listed) - header_bytes - checksum_bytes),
        stride(round_up(body_bytes, Buffer::alignment)),
        bodies(storage.reserve(options.symbols * stride)) {
    held.reserve(options.symbols);
    plain.reserve(options.symbols);
  }

  void forget_bodies() {
    held.clear();
    plain.clear();
    plain_sent = 0;
  }

  Receiver receiver;
  Mixer mixer;
  std::size_t body_bytes;  // Coefficients and payload, which are mixed as one.
  std::size_t stride;
  Buffer storage;
  std::uint8_t* bodies;
  std::vector<const std::uint8_t*> held;
  std::vector<const std::uint8_t*> plain;  // Those to pass on as they are.
  std::size_t plain_sent = 0;
  Random random{0};
};

Recoder::Recoder(const Options& options) : impl_(std::make_unique<Impl>(options)) { reset(0); }
Recoder::Recoder(Recoder&& other) noexcept = default;
Recoder& Recoder::operator=(Recoder&& other) noexcept = default;
Recoder::~Recoder() = default;

std::size_t Recoder::packet_size() const noexcept {
  return packet_bytes(impl_->receiver.options(), Kind::listed);
}
std::string_view Recoder::refusal() const noexcept { return impl_->receiver.refusal(); }
std::size_t Recoder::rank() const noexcept { return impl_->held.size(); }

void Recoder::reset(std::uint32_t generation) noexcept {
  Impl& self = *impl_;
  self.receiver.reset(generation, SIZE_MAX);
  self.forget_bodies();
  self.random = Random(self.receiver.options().seed);
}

bool Recoder::add(ByteView packet) {
  Impl& self = *impl_;
  const auto added = self.receiver.add(packet);
  if (self.receiver.rank() == (added ? 1 : 0)) self.forget_bodies();  // It may have started again.
  if (!added) return false;
  const Options& options = self.receiver.options();
  const std::size_t used_bytes = self.receiver.used_symbols() * (options.field / 8);
  const std::size_t listed_bytes = self.body_bytes - options.symbol_size;
  std::uint8_t* const body = self.bodies + self.held.size() * self.stride;
  added->packet.write_coefficients({body, used_bytes});
  std::memset(body + used_bytes, 0, listed_bytes - used_bytes);
  std::memcpy(body + listed_bytes, added->packet.payload.data(), options.symbol_size);
  self.held.push_back(body);
  if (options.systematic && added->plain_symbol) self.plain.push_back(body);
  // Relays that have heard different packets then draw different weights, even from one seed.
  self.random = Random(self.random.next() ^ load<std::uint64_t>(packet.last(checksum_bytes).data()));
  return true;
}

std::size_t Recoder::write(std::span<std::uint8_t> buffer) {
  Impl& self = *impl_;
  if (self.held.empty()) return 0;
  const auto finish = [&](std::span<std::uint8_t> packet) {
    finish_packet(packet, self.receiver.options(), self.receiver.generation(), Kind::listed, 0);
  };
  const std::size_t size = packet_size();
  const std::size_t count = buffer.size() / size;
  std::size_t done = 0;
  for (; done < count && self.plain_sent < self.plain.size(); ++done) {
    std::memcpy(&buffer[done * size + header_bytes], self.plain[self.plain_sent++], self.body_bytes);
    finish(buffer.subspan(done * size, size));
  }
  self.mixer.write(
      self.held, buffer.data() + done * size, count - done, size,
      [&](std::span<std::uint8_t> row) { draw_coefficients(self.random, row); }, finish);
  return count;
}

}  // namespace regrow::rlnc
