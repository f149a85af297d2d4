// The paper's codes, each with the loss that it is designed for.
#include "cells.hpp"
#include "code_races.hpp"

namespace regrow::bench {

void add_paper_cells(const Settings& settings) {
  // Four nodes hold four packets each of a (16,8) code, and a damaged node loses two.
  const CodeOptions example_2{.n = 4, .k = 2, .packets = 4, .lose = 2};
  const CodeOptions example_3{.n = 4, .k = 2, .packets = 4, .r = 2, .lose = 2};
  const CodeRow rows[] = {{"Example 2: (16,8), explicit repair", example_2, Method::explicit_k2, true},
                          {"Example 2: (16,8), random search", example_2, Method::search, true},
                          {"Example 3: two nodes, random search", example_3, Method::search, true},
                          {"(14,10), half a node, random search", {.n = 14, .k = 10}, Method::search, true}};
  for (const CodeRow& row : rows) {
    const auto add = [&](const char* column, CodeJob job) {
      add_cell("paper", row.name, column, settings.quick ? 5 : 21,
               [=](benchmark::State& state) { time_code(state, row, job); });
    };
    add("encode", CodeJob::encode);
    add("decode", CodeJob::decode);
    add("repair", CodeJob::repair);
    add("plan", CodeJob::plan);
  }
}

}  // namespace regrow::bench
