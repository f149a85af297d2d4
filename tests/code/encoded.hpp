#pragma once

#include <algorithm>
#include <numeric>
#include <regrow/code.hpp>
#include <regrow/decoder.hpp>
#include <vector>

#include "kernel/reference.hpp"

namespace regrow::test {

inline std::vector<unsigned> shuffled(unsigned count, Random& random) {
  std::vector<unsigned> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0U);
  random.shuffle(numbers);
  return numbers;
}

/// All packets of a segment, the source first.
inline Packets encode_all(const Code& code, Packets source) {
  const std::size_t bytes = source.front().size();
  Packets packets = std::move(source);
  packets.resize(code.n() * code.packets(), Bytes(bytes, 0xA5));
  const auto inputs = inputs_of(packets);
  const auto outputs = outputs_of(packets);
  code.encode(Inputs(inputs).first(code.source_packets()), Outputs(outputs).subspan(code.source_packets()),
              bytes);
  return packets;
}

/// A Decoder and the payloads that it accepted.
class Receiver {
 public:
  explicit Receiver(const Code& code) : decoder_(code) {}

  void offer(std::span<const Element> coefficients, const Bytes& payload) {
    if (decoder_.add(coefficients)) accepted_.push_back(payload);
  }
  const Decoder& decoder() const { return decoder_; }

  /// Whether the packets offered decode to the first of `packets`.
  bool restores(const Packets& packets) const {
    if (!decoder_.complete()) return false;
    Packets source(accepted_.size(), Bytes(packets.front().size(), 0xA5));
    decoder_.decode(inputs_of(accepted_), outputs_of(source), packets.front().size());
    Packets missing(decoder_.missing().size(), Bytes(packets.front().size(), 0xA5));
    decoder_.decode_missing(inputs_of(accepted_), outputs_of(missing), packets.front().size());
    const auto is_source = [&](const Bytes& packet, unsigned index) { return packet == packets[index]; };
    return std::equal(source.begin(), source.end(), packets.begin()) &&
           std::ranges::equal(missing, decoder_.missing(), is_source);
  }

 private:
  Decoder decoder_;
  Packets accepted_;
};

}  // namespace regrow::test
