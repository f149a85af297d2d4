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
  Bytes stamp{};  ///< Only in a lean record, which has no coefficients.
};

struct PlainShard {
  unsigned node, unit, n, k, units, packets, width;
  std::uint64_t packet_size, size, content_low, content_high;
  std::string name;
  std::vector<Bytes> tables;  ///< By segment.
  std::vector<PlainPacket> list;
  std::uint64_t version = 0;
  std::uint64_t history = 0;
  unsigned format = 0;
  bool is_lean = false;
  unsigned helpers = 0;  ///< 0 where every other node helps.
};

/// Fails the test unless every byte is as the page says.
PlainShard read_plainly(const Bytes& shard);

/// The coefficients of the packet that a node is given in a slot, for shards that do not hold them.
using PlainGenerator = std::function<std::vector<Element>(unsigned node, unsigned slot)>;

/// Checks the shard's packets, fingerprints and content hash against the original.
void check_against(const PlainShard& shard, const Bytes& original, const PlainGenerator& generator = {});

}  // namespace regrow::test
