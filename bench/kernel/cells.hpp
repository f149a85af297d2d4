#pragma once

#include "race.hpp"

namespace regrow::bench {

void add_kernel_cells(const Settings& settings);
void add_reed_solomon_cells(const Settings& settings);
void add_small_cells();

}  // namespace regrow::bench
