#include "kernel/tiles/product.hpp"

#include <algorithm>

#include "kernel/dispatch.hpp"

namespace regrow::kernel {

Product::Product(Field field, std::size_t max_inputs)
    : Product(field, max_inputs, engine_for(chosen_backend(), field)) {}

Product::Product(Field field, std::size_t max_inputs, const Engine& engine)
    : schedule_(field, engine),
      max_rows_(std::clamp(max_stored_table_bytes / (max_inputs * engine.table_bytes), max_tile_rows, batch)),
      tables_(storage_.reserve(max_rows_ * max_inputs * engine.table_bytes)) {
  schedule_.cut_dense(max_rows_, max_inputs);
  schedule_.tables = tables_;

  // A back end may allocate when it first multiplies.
  const std::uint8_t word[sizeof(Element)] = {2};
  std::uint8_t result[sizeof word];
  const std::uint8_t* const words[] = {word};
  std::uint8_t* const results[] = {result};
  apply(words, words, results, sizeof word);
}

void Product::apply(Inputs rows, Inputs inputs, Outputs outputs, std::size_t bytes) {
  const Engine& engine = *schedule_.engine;
  while (!outputs.empty()) {
    const std::size_t count = next_part(outputs.size(), max_rows_);
    if (count != schedule_.outputs || inputs.size() != schedule_.inputs) {
      schedule_.cut_dense(count, inputs.size());
    }
    for (const Schedule::Tile& tile : schedule_.tiles) {
      engine.make_tile_tables(&rows[tile.rows[0]], tile.rows.size(), tile.columns[0], tile.columns.size(),
                              tables_ + tile.first_coefficient * engine.table_bytes);
    }
    run(schedule_, inputs, outputs.first(count), bytes, Write::assign);
    rows = rows.subspan(count);
    outputs = outputs.subspan(count);
  }
}

void add_combination(const Engine& engine, Inputs rows, const Element* factors, std::uint8_t* target,
                     std::size_t bytes) {
  alignas(cache_line) std::uint8_t tables[tile_table_bytes];
  const std::size_t at_once = std::min(max_tile_columns, sizeof tables / engine.table_bytes);
  const std::size_t steps_end = bytes & ~(engine.direct[0].step - 1);
  for (std::size_t first = 0; first < rows.size(); first += at_once) {
    const std::size_t count = std::min(at_once, rows.size() - first);
    engine.make_tables(factors + first, count, tables);
    Pass pass = {&rows[first], count, &target, tables, nullptr, 0, steps_end, Write::add};
    if (steps_end != 0) engine.direct[0].run(pass);
    pass.begin = steps_end;
    pass.end = bytes;
    if (steps_end != bytes) engine.brief[0].run(pass);
  }
}

}  // namespace regrow::kernel
