// Codes of each layout, fresh and after many repairs.
#include "cells.hpp"
#include "code_races.hpp"

namespace regrow::bench {

void add_code_cells(const Settings& settings) {
  const CodeRow rows[] = {
      {"(4,2)", {.n = 4, .k = 2}},
      {"(6,4)", {.n = 6, .k = 4}},
      {"(9,6)", {.n = 9, .k = 6}},
      {"(14,10)", {.n = 14, .k = 10}},
      {"(14,10) exact", {.n = 14, .k = 10}, Method::exact},
      {"(14,10) dense, 8 packets", {.n = 14, .k = 10, .packets = 8, .layout = Layout::dense}},
      {"(14,10) dense, 4 packets", {.n = 14, .k = 10, .packets = 4, .layout = Layout::dense}},
      {"(14,10) layered", {.n = 14, .k = 10, .layout = Layout::layered}},
      {"(14,10) layered, search", {.n = 14, .k = 10, .layout = Layout::layered}, Method::search}};
  for (const CodeRow& row : rows) {
    const auto add = [&](const char* table, const char* column, CodeJob job, bool aged) {
      const int rounds = settings.quick || job == CodeJob::plan ? 5 : 21;
      add_cell(table, row.name, column, rounds,
               [=](benchmark::State& state) { time_code(state, row, job, aged); });
    };
    add("code", "encode", CodeJob::encode, false);
    add("code", "decode", CodeJob::decode, false);
    add("code", "repair", CodeJob::repair, false);
    add("code", "aged decode", CodeJob::decode, true);
    add("code", "aged repair", CodeJob::repair, true);
    add("plan", "fresh", CodeJob::plan, false);
    add("plan", "aged", CodeJob::plan, true);
  }
}

}  // namespace regrow::bench
