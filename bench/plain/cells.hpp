#pragma once

#include "race.hpp"

namespace regrow::bench {}  // namespace regrow::bench
