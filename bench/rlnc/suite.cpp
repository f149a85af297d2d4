#include <algorithm>

#include "cells.hpp"
#include "suites.hpp"

namespace regrow::bench {
namespace {

void add_all_rlnc_cells(const Settings& settings) { add_generation_cells(settings); }

void write_rlnc_tables(Tables& tables) {
  tables.print_grid("Generations of 1,400-byte symbols: GB/s (share of a prepared Transform's speed)",
                    "symbols", "generation", joined({counter("rate", 2), percent("transform")}));
}

}  // namespace

Suite rlnc_suite() {
  return {"  generation                            network coding\n", add_all_rlnc_cells, write_rlnc_tables};
}

}  // namespace regrow::bench
