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

/// Random packets, each allocated apart and starting on a cache line.
class Packets {
 public:
  Packets(std::size_t count, std::size_t bytes);

  const Pointers& all() const { return pointers_; }
  /// `count` packets, from `first` on in steps of `stride`.
  Pointers some(std::size_t first, std::size_t count, std::size_t stride = 1) const;

 private:
  std::vector<std::unique_ptr<std::uint8_t, decltype(&std::free)>> owners_;
  Pointers pointers_;
};

/// No element is 0 or 1, so no coder has a short cut.
Matrix random_matrix(Field field, std::size_t rows, std::size_t columns);

std::uint64_t checksum(const Pointers& packets, std::size_t bytes);

/// Runs the contender on cleared outputs, and returns their checksum.
std::uint64_t result_of(const Contender& contender, const Pointers& outputs, std::size_t bytes);

/// Throws unless each contender leaves outputs with this checksum.
void require_result(const std::vector<Contender>& contenders, const Pointers& outputs, std::size_t bytes,
                    std::uint64_t expected);

}  // namespace regrow::bench
