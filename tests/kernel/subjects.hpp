#pragma once

#include <vector>

#include "kernel/backend.hpp"

namespace regrow::test {

/// The back ends that backend_test.cpp checks: those of this CPU, or those built over a model of the others.
std::vector<const kernel::Backend*> subjects();

}  // namespace regrow::test
