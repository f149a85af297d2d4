#pragma once

#include "race.hpp"
#include "tables.hpp"

namespace regrow::bench {

/// The benchmarks of one folder.
struct Suite {
  const char* help;  ///< Lines that name its tables.
  void (*add_cells)(const Settings& settings);
  void (*write_tables)(Tables& tables);
};

Suite kernel_suite();
Suite plain_suite();
Suite code_suite();
Suite rlnc_suite();
/// It changes the allocator's settings, so it runs last.
Suite shards_suite();

}  // namespace regrow::bench
