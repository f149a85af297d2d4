#include "store/plain_reader.hpp"

#include <doctest/doctest.h>
#include <xxhash.h>

#include <algorithm>

#include "kernel/reference.hpp"

namespace regrow::test {
namespace {

std::uint64_t number_at(const Bytes& bytes, std::size_t offset, std::size_t size) {
  std::uint64_t value = 0;
  while (size-- > 0) value = value << 8 | bytes.at(offset + size);
  return value;
}

Bytes slice(const Bytes& bytes, std::size_t offset, std::size_t size) {
  REQUIRE(offset + size <= bytes.size());
  return {bytes.data() + offset, bytes.data() + offset + size};
}

std::uint64_t xxh3(const Bytes& bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

std::uint64_t ceiling(std::uint64_t a, std::uint64_t b) { return (a + b - 1) / b; }

std::uint64_t split_mix(std::uint64_t& state) {
  std::uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return z ^ z >> 31;
}

Bytes plain_fingerprint(unsigned width, Bytes bytes) {
  const std::size_t t = 64 / width;
  std::uint64_t state = width;
  do {
    const std::size_t row = ceiling(bytes.size(), 64) * (width / 8);
    bytes.resize(8 * t * row);
    Bytes folded(t * row);
    for (std::size_t i = 0; i < t; ++i) {
      for (std::size_t j = 0; j < 8 * t; ++j) {
        const auto factor = static_cast<Element>(split_mix(state) % (std::uint64_t{1} << width));
        reference_add(width, factor, slice(bytes, j * row, row), &folded[i * row]);
      }
    }
    bytes = folded;
  } while (bytes.size() > 8);
  return bytes;
}

/// A source packet's fingerprint plus its salt.
Bytes plain_stamp(unsigned width, const Bytes& packet, std::uint64_t source, std::uint64_t segment) {
  std::uint64_t state = 0;
  std::uint64_t base = 0;
  for (std::uint64_t i = 0; i <= source; ++i) base = split_mix(state);
  const std::uint64_t factor = split_mix(segment) | 0x0101010101010101;
  Bytes stamp = plain_fingerprint(width, packet);
  for (unsigned byte = 0; byte < 8; byte += width / 8) {
    Bytes word(width / 8);
    for (unsigned i = 0; i < word.size(); ++i) word[i] = static_cast<std::uint8_t>(base >> 8 * (byte + i));
    const auto element = static_cast<Element>((factor >> 8 * byte) % (std::uint64_t{1} << width));
    reference_add(width, element, word, &stamp[byte]);
  }
  return stamp;
}

}  // namespace

PlainShard read_plainly(const Bytes& shard) {
  const auto u16 = [&](std::size_t offset) { return static_cast<unsigned>(number_at(shard, offset, 2)); };
  REQUIRE(std::string(&shard[0], &shard[8]) == "REGROWSH");
  const unsigned format = u16(8);
  REQUIRE((format >= 1 && format <= 4));
  REQUIRE(number_at(shard, 312, 8) == xxh3(slice(shard, 0, 312)));
  const Bytes name = slice(shard, 59, shard[58]);
  PlainShard plain{u16(10),
                   u16(12),
                   u16(14) % 2048,
                   u16(16) % 2048,
                   u16(18),
                   u16(20),
                   shard[28],
                   number_at(shard, 30, 4),
                   number_at(shard, 34, 8) % (std::uint64_t{1} << 62),
                   number_at(shard, 42, 8),
                   number_at(shard, 50, 8),
                   {name.begin(), name.end()},
                   {},
                   {}};
  plain.format = format;
  plain.helpers = u16(14) / 2048 + u16(16) / 2048 * 32;
  REQUIRE((plain.helpers != 0) == (format == 4));
  plain.is_lean = (shard[41] & 0x80) != 0;
  REQUIRE(((shard[41] & 0x40) != 0) == (format >= 3));
  REQUIRE((format >= 3 || !plain.is_lean));
  std::size_t end = 59 + name.size();
  if (format >= 2) {
    plain.version = number_at(shard, end, 4);
    REQUIRE(plain.version > 0);
    plain.history = u16(end + 4);
    REQUIRE(plain.history < 0x8000);
    end += 6;
  }
  if (format >= 3) {
    const std::size_t more = std::min<std::size_t>(6, 312 - end);
    plain.history += number_at(shard, end, more) << 15;
    end += more;
  }
  REQUIRE(slice(shard, end, 312 - end) == Bytes(312 - end));
  const std::uint64_t tag = xxh3(slice(shard, 14, end - 14));
  const std::size_t word = plain.width / 8;
  const unsigned per_unit = plain.packets / plain.units;
  const unsigned records = plain.is_lean ? per_unit : per_unit + 1;

  std::size_t offset = 320;
  std::size_t source_packets = 0;
  for (std::size_t index = 0; offset < shard.size() - 320; ++index) {
    const std::size_t position = index % records + (plain.is_lean ? 1 : 0);
    REQUIRE(std::string(&shard[offset], &shard[offset + 4]) == "RgRc");
    REQUIRE(number_at(shard, offset + 4, 8) == tag);
    REQUIRE(u16(offset + 12) == plain.node);
    REQUIRE(u16(offset + 14) == (position == 0 ? 0x8000 + plain.unit : plain.unit * per_unit + position - 1));
    REQUIRE(number_at(shard, offset + 16, 4) == index / records);
    REQUIRE(number_at(shard, offset + 40, 8) == xxh3(slice(shard, offset + 12, 28)));
    const Bytes row = slice(shard, offset + 48, position == 0 ? 0 : source_packets * word);
    const Bytes payload = slice(shard, offset + 48 + row.size(), number_at(shard, offset + 20, 4));
    REQUIRE(number_at(shard, offset + 24, 8) == xxh3(row));
    REQUIRE(number_at(shard, offset + 32, 8) == xxh3(payload));
    if (position == 0) {
      source_packets = payload.size() / 8;
      plain.tables.push_back(payload);
    } else {
      PlainPacket& packet =
          plain.list.emplace_back(PlainPacket{index / records, u16(offset + 14), {}, payload});
      if (plain.is_lean) {
        packet.stamp = slice(payload, payload.size() - 8, 8);
        packet.payload.resize(payload.size() - 8);
      }
      for (std::size_t i = 0; i < row.size(); i += word)
        packet.coefficients.push_back(static_cast<Element>(number_at(row, i, word)));
    }
    offset += 48 + row.size() + payload.size();
  }
  REQUIRE(offset + 320 == shard.size());
  REQUIRE(slice(shard, offset, 320) == slice(shard, 0, 320));
  return plain;
}

void check_against(const PlainShard& shard, const Bytes& original, const PlainGenerator& generator) {
  REQUIRE(shard.size == original.size());
  const std::size_t count = shard.is_lean ? generator(0, 0).size() : shard.tables.at(0).size() / 8;
  const std::size_t word = shard.width / 8;
  const std::size_t segments = ceiling(original.size(), count * shard.packet_size);
  REQUIRE(shard.tables.size() == (shard.is_lean ? 0 : segments));
  REQUIRE(shard.list.size() == segments * (shard.packets / shard.units));
  XXH128_hash_t content{};
  for (std::size_t segment = 0; segment < segments; ++segment) {
    const std::size_t start = segment * count * shard.packet_size;
    Bytes bytes = slice(original, start, std::min(original.size() - start, count * shard.packet_size));
    const std::size_t length = ceiling(ceiling(bytes.size(), count), word) * word;
    const std::size_t hashed = shard.is_lean ? ceiling(bytes.size(), length) : count;
    bytes.resize(count * length);

    std::vector<Bytes> sources;
    std::vector<std::uint64_t> checksums;
    for (std::size_t source = 0; source < count; ++source) {
      Bytes& packet = sources.emplace_back(slice(bytes, source * length, length));
      if (shard.is_lean) {
        const Bytes stamp = plain_stamp(shard.width, packet, source, segment);
        packet.insert(packet.end(), stamp.begin(), stamp.end());
      } else {
        CHECK(slice(shard.tables[segment], 8 * source, 8) == plain_fingerprint(shard.width, packet));
      }
      checksums.push_back(xxh3(packet));
    }
    const XXH128_hash_t share = XXH3_128bits_withSeed(checksums.data(), 8 * hashed, segment);
    content = {content.low64 ^ share.low64, content.high64 ^ share.high64};

    for (const PlainPacket& packet : shard.list) {
      if (packet.segment != segment) continue;
      const std::vector<Element> row =
          shard.is_lean ? generator(shard.node, packet.slot) : packet.coefficients;
      Bytes sum(sources[0].size());
      for (std::size_t source = 0; source < count; ++source) {
        if (row.at(source) != 0) reference_add(shard.width, row[source], sources[source], sum.data());
      }
      CHECK(packet.payload == slice(sum, 0, length));
      CHECK(packet.stamp == slice(sum, length, sum.size() - length));
    }
  }
  CHECK(content.low64 == shard.content_low);
  CHECK(content.high64 == shard.content_high);
}

}  // namespace regrow::test
