#include "fuzz/targets.hpp"

namespace regrow::fuzz {

std::vector<Target> reed_solomon_targets() { return {}; }

}  // namespace regrow::fuzz
