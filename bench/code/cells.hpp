#pragma once

#include "race.hpp"

namespace regrow::bench {

void add_code_cells(const Settings& settings);
void add_paper_cells(const Settings& settings);
void add_depth_cells(const Settings& settings);

}  // namespace regrow::bench
