#pragma once

#include <cstdint>
#include <regrow/code.hpp>
#include <regrow/repair_options.hpp>

#include "race.hpp"

namespace regrow::bench {

struct CodeRow {
  const char* name;
  CodeOptions code;
  Method method = Method::automatic;
  bool design_loss = false;  ///< Whether a loss is the code's own `r` and `lose`, and not a whole node.
};

enum class CodeJob : std::uint8_t { encode, decode, repair, plan };

/// Races a segment of 64 KiB packets. An `aged` one has first had each node repaired three times.
void time_code(benchmark::State& state, const CodeRow& row, CodeJob job, bool aged = false);

}  // namespace regrow::bench
