#pragma once

#include "base/meter.hpp"

namespace regrow {

/// The threads that share a command's work, and the meter that counts it and may cancel it.
struct Crew {
  unsigned threads;  ///< As in RunOptions.
  Meter& meter;
};

}  // namespace regrow
