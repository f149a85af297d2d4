#pragma once

#include <cstdint>

namespace regrow {

/// An estimate of the cost of arithmetic that is the same on every machine. A unit is about a nanosecond.
/// Budgets count it in place of time, so that what they decide does not depend on the machine.
using Work = std::uint64_t;

}  // namespace regrow
