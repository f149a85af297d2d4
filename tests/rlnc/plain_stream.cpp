#include "plain_stream.hpp"

#include <array>

#include "kernel/reference.hpp"

namespace regrow::test {
namespace {

void append_big_endian(Bytes& bytes, std::uint64_t value, unsigned size) {
  while (size-- != 0) bytes.push_back(static_cast<std::uint8_t>(value >> 8 * size));
}

std::uint8_t times(std::uint8_t a, std::uint8_t b) {
  return static_cast<std::uint8_t>(reference_multiply(8, a, b));
}

std::uint8_t reciprocal(std::uint8_t a) {
  std::uint8_t b = 1;
  while (times(a, b) != 1) ++b;
  return b;
}

class PlainTwister {
 public:
  explicit PlainTwister(std::uint32_t seed) : s_{seed, 0x8f7011ee, 0xfc78ff1f, 0x3793fdff} {
    for (std::uint32_t i = 1; i <= 7; ++i) {
      const std::uint32_t v = s_[(i - 1) % 4];
      s_[i % 4] ^= i + 1812433253U * (v ^ (v >> 30));
    }
    for (unsigned i = 0; i < 8; ++i) next();
  }

  std::uint32_t next() {
    std::uint32_t x = (s_[0] & 0x7fffffff) ^ s_[1] ^ s_[2];
    x = x ^ (x << 1);
    const std::uint32_t y = s_[3] ^ (s_[3] >> 1) ^ x;
    s_ = {s_[1], s_[2], x ^ (y << 10), y};
    if (y % 2 == 1) {
      s_[1] ^= 0x8f7011ee;
      s_[2] ^= 0xfc78ff1f;
    }
    const std::uint32_t t = s_[0] + (s_[2] >> 8);
    return t % 2 == 1 ? s_[3] ^ t ^ 0x3793fdff : s_[3] ^ t;
  }

 private:
  std::array<std::uint32_t, 4> s_;
};

template <class Row>
void add_scaled(Row& target, const Row& source, std::uint8_t factor) {
  for (const auto& [column, value] : source) {
    if ((target[column] ^= times(factor, value)) == 0) target.erase(column);
  }
}

}  // namespace

std::vector<std::uint32_t> plain_draws(std::uint32_t seed, std::size_t count) {
  PlainTwister twister(seed);
  std::vector<std::uint32_t> draws(count);
  for (std::uint32_t& draw : draws) draw = twister.next();
  return draws;
}

Bytes plain_coefficients(unsigned key, unsigned density, unsigned field, std::size_t count) {
  PlainTwister twister(key);
  Bytes row;
  while (row.size() < count) {
    if (density < 15 && twister.next() % 16 > density) {
      row.push_back(0);
    } else if (field == 1) {
      row.push_back(1);
    } else {
      std::uint32_t draw = twister.next();
      while (draw % 256 == 0) draw = twister.next();
      row.push_back(static_cast<std::uint8_t>(draw));
    }
  }
  return row;
}

SentPacket PlainSender::source(const Bytes& datagram, std::uint8_t flow) {
  Bytes frame = {flow};
  append_big_endian(frame, datagram.size(), 2);
  frame.insert(frame.end(), datagram.begin(), datagram.end());
  while (frame.size() % options_.symbol_size != 0) frame.push_back(0);

  SentPacket packet = {true, datagram, flow, symbols_.size(), frame.size() / options_.symbol_size};
  append_big_endian(packet.bytes, options_.first_symbol + packet.first, 4);
  for (std::size_t start = 0; start < frame.size(); start += options_.symbol_size) {
    symbols_.emplace_back(&frame[start], &frame[start] + options_.symbol_size);
  }
  return packet;
}

SentPacket PlainSender::repair(std::size_t window, unsigned density, std::size_t count) {
  window = std::min(window, symbols_.size());
  SentPacket packet = {.first = symbols_.size() - window, .symbols = window};
  append_big_endian(packet.bytes, key_, 2);
  append_big_endian(packet.bytes, density * 4096 + window, 2);
  append_big_endian(packet.bytes, options_.first_symbol + packet.first, 4);
  for (; count != 0; --count, key_ = (key_ + 1) % 65536) {
    const Bytes& row = packet.rows.emplace_back(plain_coefficients(key_, density, options_.field, window));
    Bytes sum(options_.symbol_size);
    for (std::size_t i = 0; i < window; ++i) reference_add(8, row[i], symbols_[packet.first + i], sum.data());
    packet.bytes.insert(packet.bytes.end(), sum.begin(), sum.end());
  }
  return packet;
}

void RankOracle::add(const SentPacket& packet) {
  for (std::size_t i = 0; i < packet.symbols && packet.is_source; ++i) add_row({{packet.first + i, 1}});
  for (const Bytes& coefficients : packet.rows) {
    Row row;
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
      if (coefficients[i] != 0) row[packet.first + i] = coefficients[i];
    }
    add_row(row);
  }
}

void RankOracle::add_row(Row row) {
  std::erase_if(row, [&](const auto& term) { return determined_.contains(term.first); });
  for (const auto& [pivot, other] : rows_) {
    if (row.contains(pivot)) add_scaled(row, other, row[pivot]);
  }
  if (row.empty()) return;
  const std::size_t newest = row.rbegin()->first;
  Row scaled;
  add_scaled(scaled, row, reciprocal(row[newest]));
  for (auto& [pivot, other] : rows_) {
    if (other.contains(newest)) add_scaled(other, scaled, other[newest]);
  }
  rows_[newest] = scaled;
  std::erase_if(rows_, [&](const auto& entry) {
    return entry.second.size() == 1 && determined_.insert(entry.first).second;
  });
}

bool RankOracle::determines(std::size_t first, std::size_t count) const {
  while (count != 0 && determined_.contains(first + count - 1)) --count;
  return count == 0;
}

}  // namespace regrow::test
