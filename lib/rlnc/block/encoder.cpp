#include <algorithm>

#include "base/fail.hpp"
#include "rlnc/block/mixer.hpp"

namespace regrow::rlnc {

struct Encoder::Impl {
  explicit Impl(const Options& given)
      : options(checked(given)), mixer(given), last_symbol(given.symbol_size) {
    symbols.reserve(options.symbols);
  }

  /// How many packets at the start of the sequence are symbols as they are.
  std::size_t plain_packets() const { return options.systematic ? symbols.size() : 0; }

  /// The mixtures that follow them take consecutive seeds.
  std::uint32_t seed_at(std::uint64_t place) const {
    return static_cast<std::uint32_t>(Random(options.seed).next() + (place - plain_packets()));
  }

  Options options;
  Mixer mixer;
  Bytes last_symbol;  // Padded with zeros, if the data ends within it.
  std::vector<const std::uint8_t*> symbols;
  Generation generation;
  std::uint64_t position = 0;
};

Encoder::Encoder(const Options& options) : impl_(std::make_unique<Impl>(options)) {}
Encoder::Encoder(Encoder&& other) noexcept = default;
Encoder& Encoder::operator=(Encoder&& other) noexcept = default;
Encoder::~Encoder() = default;

std::size_t Encoder::packet_size() const noexcept { return packet_bytes(impl_->options, Kind::seeded); }

void Encoder::reset(ByteView data, std::uint32_t generation) {
  Impl& self = *impl_;
  const std::size_t symbol_size = self.options.symbol_size;
  if (data.size() > self.options.symbols * symbol_size) {
    refuse("the data has ", data.size(), " bytes, and a generation holds ",
           self.options.symbols * symbol_size);
  }
  self.generation = {generation, static_cast<std::uint32_t>(data.size()), data_hash(data)};
  self.symbols.clear();
  for (; data.size() >= symbol_size; data = data.subspan(symbol_size)) self.symbols.push_back(data.data());
  if (self.symbols.size() < self.generation.used_symbols(symbol_size)) {
    std::fill(std::ranges::copy(data, self.last_symbol.begin()).out, self.last_symbol.end(), 0);
    self.symbols.push_back(self.last_symbol.data());
  }
  self.position = 0;
}

std::uint64_t Encoder::position() const noexcept { return impl_->position; }
void Encoder::seek(std::uint64_t position) noexcept { impl_->position = position; }

std::size_t Encoder::write(std::span<std::uint8_t> buffer) {
  Impl& self = *impl_;
  if (self.symbols.empty()) refuse("the encoder has no data; call reset() first");
  const std::size_t size = packet_size();
  const std::size_t count = buffer.size() / size;
  std::size_t done = 0;
  for (; done < count && self.position < self.plain_packets(); ++done, ++self.position) {
    const auto symbol = static_cast<std::uint32_t>(self.position);
    const std::span<std::uint8_t> packet = buffer.subspan(done * size, size);
    std::memcpy(&packet[header_bytes], self.symbols[symbol], self.options.symbol_size);
    finish_packet(packet, self.options, self.generation, Kind::symbol, symbol);
  }
  std::uint32_t drawn_seed = self.seed_at(self.position);
  self.mixer.write(
      self.symbols, buffer.data() + done * size, count - done, size,
      [&](std::span<std::uint8_t> row) {
        Random random = seeded_random(self.generation, drawn_seed++);
        draw_coefficients(random, row);
      },
      [&](std::span<std::uint8_t> packet) {
        finish_packet(packet, self.options, self.generation, Kind::seeded, self.seed_at(self.position++));
      });
  return count;
}

}  // namespace regrow::rlnc
