#include <algorithm>
#include <array>

#include "base/fail.hpp"
#include "kernel/tiles/product.hpp"
#include "rlnc/stream/symbol_ring.hpp"

namespace regrow::rlnc {

struct StreamEncoder::Impl {
  /// The repair symbols of one packet that are made in one pass over the window.
  static constexpr std::size_t batch = 2 * kernel::max_tile_rows;

  explicit Impl(const StreamOptions& given)
      : options(completed(given)),
        ring(options.window, options.symbol_size),
        product(Field(8), options.window),
        inputs(options.window),
        coefficients(batch * options.window),
        begin(options.first_symbol),
        end(begin) {}

  void write_repair_symbols(std::uint8_t* to, std::size_t count) {
    const auto size = static_cast<std::size_t>(end - begin);
    for (Position position = begin; position < end; ++position)
      inputs[position - begin] = ring[position].data();
    std::array<const std::uint8_t*, batch> rows;
    std::array<std::uint8_t*, batch> outputs;
    while (count != 0) {
      const std::size_t part = kernel::next_part(count, batch);
      for (std::size_t i = 0; i < part; ++i, to += options.symbol_size) {
        const std::span<std::uint8_t> row(&coefficients[i * size], size);
        draw_window_coefficients(next_key++, options.density, options.field, row);
        rows[i] = row.data();
        outputs[i] = to;
      }
      product.apply({rows.data(), part}, {inputs.data(), size}, {outputs.data(), part}, options.symbol_size);
      count -= part;
    }
  }

  StreamOptions options;
  SymbolRing ring;
  kernel::Product product;
  std::vector<const std::uint8_t*> inputs;
  Bytes coefficients;
  Position begin;  // The window is [begin, end).
  Position end;
  std::uint16_t next_key = 0;
};

StreamEncoder::StreamEncoder(const StreamOptions& options) : impl_(std::make_unique<Impl>(options)) {}
StreamEncoder::StreamEncoder(StreamEncoder&& other) noexcept = default;
StreamEncoder& StreamEncoder::operator=(StreamEncoder&& other) noexcept = default;
StreamEncoder::~StreamEncoder() = default;

std::size_t StreamEncoder::source(ByteView datagram, std::span<std::uint8_t> packet, std::uint8_t flow) {
  Impl& self = *impl_;
  if (datagram.size() > self.options.max_datagram) {
    refuse("the datagram has ", datagram.size(), " bytes, and the limit is ", self.options.max_datagram);
  }
  const std::size_t size = datagram.size() + source_trailer_bytes;
  if (packet.size() < size)
    refuse("the source packet needs ", size, " bytes, and has room for ", packet.size());

  const StreamPacket source = {.number = next_symbol(),
                               .symbols = frame_symbols(datagram.size(), self.options.symbol_size),
                               .body = datagram,
                               .flow = flow};
  for (std::size_t i = 0; i < source.symbols; ++i) write_frame_symbol(source, i, self.ring[self.end++]);
  self.begin = std::max(self.begin, self.end - static_cast<Position>(self.options.window));
  if (!datagram.empty()) std::memmove(packet.data(), datagram.data(), datagram.size());
  write_source_trailer(source, &packet[datagram.size()]);
  return size;
}

std::size_t StreamEncoder::repair(std::span<std::uint8_t> packet, std::size_t symbols) {
  Impl& self = *impl_;
  constexpr std::size_t keys = 1 << 16;
  if (symbols == 0 || symbols > keys) refuse("symbols is ", symbols, "; it must be from 1 to ", keys);
  const std::uint64_t size = repair_header_bytes + std::uint64_t{symbols} * self.options.symbol_size;
  if (packet.size() < size)
    refuse("the repair packet needs ", size, " bytes, and has room for ", packet.size());
  if (self.begin == self.end) return 0;

  write_repair_header({.is_source = false,
                       .number = static_cast<std::uint32_t>(self.begin),
                       .symbols = static_cast<std::size_t>(self.end - self.begin),
                       .key = self.next_key,
                       .density = self.options.density},
                      packet.data());
  self.write_repair_symbols(&packet[repair_header_bytes], symbols);
  return size;
}

bool StreamEncoder::acknowledge(std::uint32_t symbol) noexcept {
  const Position position = position_of(symbol, impl_->end);
  if (position <= impl_->begin || position > impl_->end) return false;
  impl_->begin = position;
  return true;
}

std::uint32_t StreamEncoder::next_symbol() const noexcept { return static_cast<std::uint32_t>(impl_->end); }

}  // namespace regrow::rlnc
