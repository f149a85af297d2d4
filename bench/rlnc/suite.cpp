#include "cells.hpp"
#include "suites.hpp"

namespace regrow::bench {
namespace {

void add_all_rlnc_cells(const Settings& settings) {
  add_generation_cells(settings);
  add_stream_cells(settings);
  add_transfer_cells(settings);
}

void write_rlnc_tables(Tables& tables) {
  tables.print_grid("Generations of 1,400-byte symbols: GB/s (share of a prepared Transform's speed)",
                    "symbols", "generation", joined({counter("rate", 2), percent("transform")}));
  tables.print_grid(
      "A stream of 1,280-byte symbols at rate 4/5 and 5% loss: GB/s (share of the speed of a prepared "
      "Transform that makes each repair symbol, and of one that makes a block's parity at that rate)",
      "window", "stream", joined({counter("rate", 2), percent("transform"), percent("block")}));
  tables.print_grid("An object in 1,280-byte symbols at 10% loss, with set-up: GB/s (times Wirehair's speed)",
                    "size", "transfer", joined({counter("rate", 2), counter("wirehair", 2)}));
}

}  // namespace

Suite rlnc_suite() {
  return {"  generation, stream, transfer          network coding, a live stream, and a large object\n",
          add_all_rlnc_cells, write_rlnc_tables};
}

}  // namespace regrow::bench
