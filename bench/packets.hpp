#pragma once

#include <cstdlib>
#include <memory>
#include <regrow/matrix.hpp>
#include <regrow/types.hpp>
#include <vector>

#include "base/random.hpp"
#include "race.hpp"

namespace regrow::bench {

using Pointers = std::vector<std::uint8_t*>;

enum class Placement { aligned, unaligned };

/// Random packets, each allocated apart. They start on a cache line, or else at odd offsets that differ.
class Packets {
 public:
  Packets(std::size_t count, std::size_t bytes, Placement placement = Placement::aligned);

  const Pointers& all() const { return pointers_; }
  Pointers some(std::size_t first, std::size_t count) const;

 private:
  std::vector<std::unique_ptr<std::uint8_t, decltype(&std::free)>> owners_;
  Pointers pointers_;
};

Bytes random_bytes(std::size_t size);

void copy_packets(const Pointers& from, const Pointers& to, std::size_t bytes);

/// No element is 0 or 1, so no coder has a short cut.
Matrix random_matrix(Field field, std::size_t rows, std::size_t columns);

std::uint64_t checksum(const Pointers& packets, std::size_t bytes);

/// Runs the contender on cleared outputs, and returns their checksum.
std::uint64_t result_of(const Contender& contender, const Pointers& outputs, std::size_t bytes);

/// Throws unless each contender leaves outputs with this checksum.
void require_result(const std::vector<Contender>& contenders, const Pointers& outputs, std::size_t bytes,
                    std::uint64_t expected);

}  // namespace regrow::bench
