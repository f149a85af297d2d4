#include <algorithm>

#include "base/fail.hpp"
#include "base/hash.hpp"
#include "rlnc/mixer.hpp"

namespace regrow::rlnc {

struct Encoder::Impl {
  explicit Impl(const Options& given)
      : options(checked(given)), mixer(given), last_symbol(given.symbol_size) {
    symbols.reserve(options.symbols);
  }

  Options options;
  Mixer mixer;
  Bytes last_symbol;  // Padded with zeros, if the data ends within it.
  std::vector<const std::uint8_t*> symbols;
  Generation generation;
  std::uint32_t next_symbol = 0;
  std::uint32_t next_seed = 0;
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
  self.generation = {generation, static_cast<std::uint32_t>(data.size()),
                     static_cast<std::uint32_t>(hash64(data))};
  self.symbols.clear();
  for (; data.size() >= symbol_size; data = data.subspan(symbol_size)) self.symbols.push_back(data.data());
  if (self.symbols.size() < self.generation.used_symbols(symbol_size)) {
    std::fill(std::ranges::copy(data, self.last_symbol.begin()).out, self.last_symbol.end(), 0);
    self.symbols.push_back(self.last_symbol.data());
  }
  self.next_symbol = self.options.systematic ? 0 : static_cast<std::uint32_t>(self.symbols.size());
  self.next_seed = static_cast<std::uint32_t>(Random(self.options.seed).next());
}

std::size_t Encoder::write(std::span<std::uint8_t> buffer) {
  Impl& self = *impl_;
  if (self.symbols.empty()) refuse("the encoder has no data; call reset() first");
  const std::size_t size = packet_size();
  const std::size_t count = buffer.size() / size;
  std::size_t done = 0;
  for (; done < count && self.next_symbol < self.symbols.size(); ++done, ++self.next_symbol) {
    const std::span<std::uint8_t> packet = buffer.subspan(done * size, size);
    std::memcpy(&packet[header_bytes], self.symbols[self.next_symbol], self.options.symbol_size);
    finish_packet(packet, self.options, self.generation, Kind::symbol, self.next_symbol);
  }
  std::uint32_t drawn_seed = self.next_seed;
  self.mixer.write(
      self.symbols, buffer.data() + done * size, count - done, size,
      [&](std::span<std::uint8_t> row) {
        Random random = seeded_random(self.generation, drawn_seed++);
        draw_coefficients(random, row);
      },
      [&](std::span<std::uint8_t> packet) {
        finish_packet(packet, self.options, self.generation, Kind::seeded, self.next_seed++);
      });
  return count;
}

}  // namespace regrow::rlnc
