#include <algorithm>

#include "cells.hpp"
#include "suites.hpp"

namespace regrow::bench {
namespace {

void add_all_shards_cells(const Settings& settings) { add_object_cells(settings); }

void write_shards_tables(Tables& tables) {
  const Format times = joined({counter("regrow", 0), counter("reusing", 0), counter("liberasurecode", 0)});
  tables.print("One call at (14,10), in µs: regrow (regrow into reused memory, liberasurecode)", "object",
               {{"encode", "object", "encode", times},
                {"decode", "object", "decode", times},
                {"repair", "object", "repair", times},
                {"repair ÷ decode", "object", "repair", counter("decodes", 1)},
                {"shards ÷ object", "object", "encode", counter("space", 2)}});
}

}  // namespace

Suite shards_suite() {
  return {"  object                                one-call functions on shards\n", add_all_shards_cells,
          write_shards_tables};
}

}  // namespace regrow::bench
