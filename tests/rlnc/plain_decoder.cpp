#include "plain_decoder.hpp"

#include <algorithm>

namespace regrow::test {
namespace {

std::uint64_t little_endian(ByteView bytes, std::size_t offset, std::size_t size) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) value |= std::uint64_t{bytes[offset + i]} << (8 * i);
  return value;
}

std::uint8_t splitmix_byte(std::uint64_t seed, std::size_t index) {
  std::uint64_t z = seed + (index / 8 + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return static_cast<std::uint8_t>((z ^ (z >> 31)) >> (index % 8 * 8));
}

}  // namespace

Element PlainDecoder::word(const Bytes& row, std::size_t column) const {
  return static_cast<Element>(little_endian(row, column * width_ / 8, width_ / 8));
}

// The power 2^width - 2.
Element PlainDecoder::inverse(Element value) const {
  Element result = 1;
  for (unsigned bit = 1; bit < width_; ++bit) {
    value = reference_multiply(width_, value, value);
    result = reference_multiply(width_, result, value);
  }
  return result;
}

bool PlainDecoder::add(ByteView packet) {
  const unsigned kind = packet[3];
  width_ = static_cast<unsigned>(little_endian(packet, 4, 2));
  symbols_ = little_endian(packet, 6, 2);
  const std::uint64_t number = little_endian(packet, 20, 4);
  Bytes row(kind == 2 ? 0 : symbols_ * width_ / 8);
  row.insert(row.end(), packet.begin() + 24, packet.end() - 8);
  if (kind == 0) row[number * width_ / 8] = 1;
  if (kind == 1) {
    const std::size_t symbol_size = packet.size() - 32;
    const std::size_t used =
        std::max<std::size_t>(1, (little_endian(packet, 12, 4) + symbol_size - 1) / symbol_size);
    for (std::size_t i = 0; i < used * width_ / 8; ++i) {
      row[i] = splitmix_byte(little_endian(packet, 8, 4) << 32 | number, i);
    }
  }

  for (const auto& [column, other] : rows_) reference_add(width_, word(row, column), other, row.data());
  std::size_t lead = 0;
  while (lead < symbols_ && word(row, lead) == 0) ++lead;
  if (lead == symbols_) return false;
  Bytes scaled(row.size());
  reference_add(width_, inverse(word(row, lead)), row, scaled.data());
  for (auto& [column, other] : rows_) reference_add(width_, word(other, lead), scaled, other.data());
  rows_[lead] = scaled;
  return true;
}

Bytes PlainDecoder::symbol(std::size_t index) const {
  const auto found = rows_.find(index);
  if (found == rows_.end()) return {};
  const Bytes& row = found->second;
  for (std::size_t column = 0; column < symbols_; ++column) {
    if (column != index && word(row, column) != 0) return {};
  }
  return {row.begin() + static_cast<std::ptrdiff_t>(symbols_ * width_ / 8), row.end()};
}

}  // namespace regrow::test
