#pragma once

#include <regrow/field.hpp>
#include <regrow/types.hpp>
#include <string>
#include <vector>

// A reader of intact shards, written from docs/format.md. It shares no code with the library.
namespace regrow::test {

struct PlainPacket {
  bool operator==(const PlainPacket&) const = default;

  std::uint64_t segment;
  unsigned slot;
  std::vector<Element> coefficients;
  Bytes payload;
};

struct PlainShard {
  unsigned node, unit, n, k, units, packets, width;
  std::uint64_t packet_size, size, content_low, content_high;
  std::string name;
  std::vector<Bytes> tables;  ///< By segment.
  std::vector<PlainPacket> list;
  std::uint64_t version = 0;
};

/// Fails the test unless every byte is as the page says.
PlainShard read_plainly(const Bytes& shard);

/// Checks the shard's packets, fingerprints and content hash against the original.
void check_against(const PlainShard& shard, const Bytes& original);

}  // namespace regrow::test
