#pragma once

#include <regrow/reed_solomon.hpp>

#include "packets.hpp"
#include "race.hpp"

namespace regrow::bench {

/// The n buffers of a code, with their parity in place.
struct EncodedStripe {
  EncodedStripe(const LinearCode& code, std::size_t bytes)
      : buffers(code.n(), bytes),
        data(buffers.some(0, code.k())),
        parity(buffers.some(code.k(), code.n() - code.k())) {
    code.encode(data, parity, bytes);
  }

  Packets buffers;
  Pointers data;
  Pointers parity;
};

/// Such as "512 B" or "4 KiB".
std::string length_name(std::size_t bytes);

void add_upkeep_cells(const Settings& settings);
void add_trace_cells(const Settings& settings);

}  // namespace regrow::bench
