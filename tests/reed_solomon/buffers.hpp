#pragma once

#include <regrow/reed_solomon.hpp>

#include "code/encoded.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

inline constexpr Generator all_generators[] = {Generator::cauchy, Generator::jerasure, Generator::backblaze};

using Numbers = std::vector<unsigned>;

/// All n buffers, of random data.
inline Packets random_stripe(const LinearCode& code, std::size_t bytes, Random& random) {
  Packets buffers = random_packets(code.k(), bytes, random);
  buffers.resize(code.n(), Bytes(bytes, 0xA5));
  const auto pointers = outputs_of(buffers);
  code.encode(Outputs(pointers).first(code.k()), Outputs(pointers).subspan(code.k()), bytes);
  return buffers;
}

/// `count` different numbers below `limit`, in any order.
inline Numbers some_of(unsigned limit, unsigned count, Random& random) {
  Numbers numbers = shuffled(limit, random);
  numbers.resize(count);
  return numbers;
}

inline Numbers sorted(Numbers numbers) {
  std::ranges::sort(numbers);
  return numbers;
}

inline void add_into(Bytes& sum, const Bytes& term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] ^= term[i];
}

}  // namespace regrow::test
