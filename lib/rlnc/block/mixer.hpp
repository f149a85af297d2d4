#pragma once

#include <array>

#include "kernel/tiles/product.hpp"
#include "rlnc/block/packet.hpp"

namespace regrow::rlnc {

/// What an encoder and a relay share: filling packets with mixtures of what they hold.
class Mixer {
 public:
  explicit Mixer(const Options& options)
      : product_(Field(options.field), options.symbols),
        word_bytes_(options.field / 8),
        weights_(kernel::Product::batch * options.symbols * word_bytes_) {}

  /// Fills `count` packets that lie end to end. For each of them in order, draw(row) picks the weights of
  /// `held`, and later finish(packet) writes the header and the checksum.
  template <class Draw, class Finish>
  void write(Inputs held, std::uint8_t* packets, std::size_t count, std::size_t packet_size, const Draw& draw,
             const Finish& finish) {
    const std::size_t row_bytes = held.size() * word_bytes_;
    std::array<const std::uint8_t*, kernel::Product::batch> rows;
    std::array<std::uint8_t*, kernel::Product::batch> bodies;
    while (count != 0) {
      const std::size_t part = kernel::next_part(count, rows.size());
      for (std::size_t i = 0; i < part; ++i) {
        const std::span<std::uint8_t> row(&weights_[i * row_bytes], row_bytes);
        draw(row);
        rows[i] = row.data();
        bodies[i] = packets + i * packet_size + header_bytes;
      }
      product_.apply({rows.data(), part}, held, {bodies.data(), part},
                     packet_size - header_bytes - checksum_bytes);
      for (std::size_t i = 0; i < part; ++i, packets += packet_size) finish(std::span(packets, packet_size));
      count -= part;
    }
  }

 private:
  kernel::Product product_;
  std::size_t word_bytes_;
  Bytes weights_;
};

}  // namespace regrow::rlnc
