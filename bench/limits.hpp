#pragma once

#include "peers.hpp"

namespace regrow::bench {

/// Adds "compute", which does the job's multiplying and adding in registers, and "memory", which only reads
/// each input once. The portable back end has neither.
void add_limits(std::vector<Contender>& contenders, const Job& job, const std::string& backend);

}  // namespace regrow::bench
