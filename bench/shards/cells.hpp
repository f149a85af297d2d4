#pragma once

#include "race.hpp"

namespace regrow::bench {

void add_object_cells(const Settings& settings);

}  // namespace regrow::bench
