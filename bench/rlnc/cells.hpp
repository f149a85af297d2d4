#pragma once

#include "race.hpp"

namespace regrow::bench {

void add_generation_cells(const Settings& settings);
void add_stream_cells(const Settings& settings);
void add_transfer_cells(const Settings& settings);

}  // namespace regrow::bench
