#include "rlnc/block/receiver.hpp"

namespace regrow::rlnc {

Receiver::Receiver(const Options& options, WhenFull when_full)
    : options_(checked(options)), when_full_(when_full), inverse_(Field(options.field), options.symbols) {}

void Receiver::reset(std::uint32_t generation, std::size_t room) {
  generation_ = {.number = generation};
  room_ = room;
  used_symbols_ = 0;
  refusal_ = "";
}

void Receiver::refuse_all(std::string_view reason) {
  reset(generation_.number, room_);
  refusal_ = reason;
}

std::string_view Receiver::why_foreign(const Packet& packet) const {
  if (packet.symbols != options_.symbols || packet.payload.size() != options_.symbol_size ||
      packet.field != options_.field) {
    return "the packet was made with other options";
  }
  if (packet.generation.number != generation_.number) return "the packet is of another generation";
  if (packet.generation.size > room_) return "the packet's data is longer than the output";
  return "";
}

bool Receiver::settle_data(const Packet& packet, ByteView bytes) {
  if (used_symbols_ != 0) {
    if (packet.generation == generation_) return true;
    if (inverse_.full() && when_full_ == WhenFull::stay) return false;
    if (!takeover_.is_due(bytes, rank())) return false;
  }
  takeover_.clear();
  generation_ = packet.generation;
  used_symbols_ = generation_.used_symbols(options_.symbol_size);
  inverse_.reset(used_symbols_);
  return true;
}

std::optional<Receiver::NewPacket> Receiver::eliminate(const Packet& packet) {
  if (inverse_.full()) return std::nullopt;
  const auto symbol = packet.kind == Kind::seeded ? std::nullopt : packet.plain_symbol();
  if (symbol && inverse_.take_own_column(*symbol)) return NewPacket{packet, symbol, *symbol};
  packet.write_coefficients(inverse_.incoming());
  const std::size_t column = inverse_.add_incoming();
  if (column == PartialInverse::no_column) return std::nullopt;
  return NewPacket{packet, symbol, column};
}

std::optional<Receiver::NewPacket> Receiver::add(ByteView bytes) {
  Packet packet;
  refusal_ = parse_packet(bytes, packet);
  if (refusal_.empty()) refusal_ = why_foreign(packet);
  if (refusal_.empty() && !settle_data(packet, bytes)) {
    refusal_ = "the packet is of other data than the earlier ones of its generation";
  }
  if (!refusal_.empty()) return std::nullopt;

  auto added = eliminate(packet);
  // A relay that holds only a stray packet sends mixtures of it for ever, so those must not count.
  if (added || inverse_.full()) takeover_.clear();
  return added;
}

}  // namespace regrow::rlnc
