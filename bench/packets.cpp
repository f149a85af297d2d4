#include "packets.hpp"

#include <cstring>
#include <stdexcept>

#include "base/buffer.hpp"
#include "base/hash.hpp"

namespace regrow::bench {

Packets::Packets(std::size_t count, std::size_t bytes, Placement placement) {
  Random random(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t offset = placement == Placement::aligned ? 0 : (14 * i + 1) % 64;
    const std::size_t padded = round_up(offset + bytes, 64);
    auto* packet = static_cast<std::uint8_t*>(std::aligned_alloc(64, padded));
    if (packet == nullptr) throw std::bad_alloc();
    owners_.emplace_back(packet, std::free);
    pointers_.push_back(packet + offset);
    for (std::size_t at = 0; at < padded; at += sizeof(std::uint64_t)) {
      const std::uint64_t bits = random.next();
      std::memcpy(packet + at, &bits, sizeof bits);
    }
  }
}

Pointers Packets::some(std::size_t first, std::size_t count) const {
  Pointers chosen(count);
  for (std::size_t i = 0; i < count; ++i) chosen[i] = pointers_.at(first + i);
  return chosen;
}

Bytes random_bytes(std::size_t size) {
  const Packets packet(1, size);
  return {packet.all()[0], packet.all()[0] + size};
}

void copy_packets(const Pointers& from, const Pointers& to, std::size_t bytes) {
  for (std::size_t i = 0; i < from.size(); ++i) std::memcpy(to[i], from[i], bytes);
}

Matrix random_matrix(Field field, std::size_t rows, std::size_t columns) {
  Random random(rows * columns);
  Matrix matrix(field, rows, columns);
  for (std::size_t row = 0; row < rows; ++row) {
    for (Element& element : matrix.row(row)) element = 2 + random.below(field.max() - 1);
  }
  return matrix;
}

std::uint64_t checksum(const Pointers& packets, std::size_t bytes) {
  std::uint64_t sum = 0;
  for (const std::uint8_t* packet : packets) sum = hash128({packet, bytes}, sum).low;
  return sum;
}

std::uint64_t result_of(const Contender& contender, const Pointers& outputs, std::size_t bytes) {
  for (std::uint8_t* output : outputs) std::memset(output, 0, bytes);
  contender.run();
  return checksum(outputs, bytes);
}

void require_result(const std::vector<Contender>& contenders, const Pointers& outputs, std::size_t bytes,
                    std::uint64_t expected) {
  for (const Contender& contender : contenders) {
    if (result_of(contender, outputs, bytes) != expected)
      throw std::runtime_error(contender.name + " gives other bytes");
  }
}

}  // namespace regrow::bench
