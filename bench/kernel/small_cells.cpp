// The fixed costs that matter when every segment has a plan of its own.
#include <regrow/transform.hpp>

#include "base/fail.hpp"
#include "cells.hpp"
#include "kernel/row_ops.hpp"
#include "packets.hpp"

namespace regrow::bench {
namespace {

constexpr int small_rounds = 11;

void time_call(benchmark::State& state, const std::function<void()>& call) {
  state.counters["nanoseconds"] = race(state, {{"regrow", call}}).seconds * 1e9;
}

void add_prepare_cell(Field field, const std::string& column, std::size_t inputs, std::size_t outputs) {
  add_cell("small", concat("prepare ", inputs, "→", outputs), column, small_rounds,
           [=](benchmark::State& state) {
             const Matrix matrix = random_matrix(field, outputs, inputs);
             time_call(state, [&] { benchmark::DoNotOptimize(Transform(matrix)); });
           });
}

void add_apply_cell(Field field, const std::string& column, std::size_t inputs, std::size_t outputs,
                    std::size_t bytes) {
  add_cell("small", concat("apply ", inputs, "→", outputs, " to ", bytes, " bytes"), column, small_rounds,
           [=](benchmark::State& state) {
             const Packets from(inputs, bytes);
             const Packets to(outputs, bytes);
             const Transform transform(random_matrix(field, outputs, inputs));
             time_call(state, [&] { transform.apply(from.all(), to.all(), bytes); });
           });
}

void add_elimination_cell(Field field, const std::string& column, std::size_t rows, std::size_t bytes) {
  add_cell("small", concat("eliminate in ", rows, " rows of ", bytes, " bytes"), column, small_rounds,
           [=](benchmark::State& state) {
             const Packets memory(2, rows * bytes);
             const Matrix factors = random_matrix(field, 1, rows);
             const AddMultiples step = add_multiples(field);
             time_call(state, [&] {
               step(memory.all()[0], memory.all()[1], bytes, factors.row(0).data(), rows, bytes);
             });
           });
}

}  // namespace

void add_small_cells() {
  for (const unsigned width : {8, 16, 32}) {
    const Field field(width);
    const std::string column = concat("w = ", width);
    add_prepare_cell(field, column, 4, 1);
    add_prepare_cell(field, column, 13, 4);
    add_prepare_cell(field, column, 80, 32);
    add_apply_cell(field, column, 4, 1, 4);
    add_apply_cell(field, column, 64, 8, 4);
    add_apply_cell(field, column, 64, 8, 200);
    add_elimination_cell(field, column, 32, 128);
  }
}

}  // namespace regrow::bench
