#pragma once

#include "peers.hpp"

namespace regrow::bench {

/// Adds "compute", which does the job's multiplying and adding in registers. The portable back end has none.
void add_compute_limit(std::vector<Contender>& contenders, const Job& job, const std::string& backend);

}  // namespace regrow::bench
