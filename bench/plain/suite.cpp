#include "base/fail.hpp"
#include "cells.hpp"
#include "suites.hpp"

namespace regrow::bench {
namespace {

void add_all_plain_cells(const Settings& settings) {
  add_upkeep_cells(settings);
  add_trace_cells(settings);
}

void write_plain_tables(Tables& tables) {
  tables.print_grid("A write to one data buffer at (14,10): GB/s (speed over ISA-L's ec_encode_data_update)",
                    "code", "update", joined({counter("rate", 2), counter("isal", 3)}));
  tables.print_grid("Checking a stripe at (14,10): GB/s of data (speed over encoding, over ISA-L's encoding)",
                    "call", "check", joined({counter("rate", 1), counter("encode", 2), counter("isal", 2)}));
  tables.print_grid("Trace repair: GB/s of one buffer (speed over ISA-L's repair from k buffers)", "step",
                    "trace", joined({counter("rate", 2), counter("isal", 2)}));
  tables.print_grid("Trace repair: microseconds to plan and prepare it", "code", "trace-plan",
                    counter("regrow", 0));
}

}  // namespace

std::string length_name(std::size_t bytes) {
  if (bytes % (1 << 20) == 0) return concat(bytes >> 20, " MiB");
  return bytes % (1 << 10) == 0 ? concat(bytes >> 10, " KiB") : concat(bytes, " B");
}

Suite plain_suite() {
  return {"  update, check, trace, trace-plan      update, verify, correct, and trace repair\n",
          add_all_plain_cells, write_plain_tables};
}

}  // namespace regrow::bench
