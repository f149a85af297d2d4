#include <algorithm>
#include <regrow/transform.hpp>

#include "base/fail.hpp"
#include "cells.hpp"
#include "limits.hpp"
#include "peers.hpp"

namespace regrow::bench {
namespace {

struct Shape {
  std::size_t inputs;
  std::size_t outputs;
};

struct Size {
  const char* name;
  std::size_t bytes;  // 0 for packets that add up to far_bytes.
};

constexpr Shape shapes[] = {{4, 2}, {6, 3}, {10, 4}, {13, 4},  {16, 4},
                            {8, 1}, {8, 8}, {9, 9},  {40, 16}, {80, 32}};
constexpr Size middle_size = {"64 KiB", 64 << 10};
constexpr Size sizes[] = {
    {"1 KiB", 1 << 10}, {"4 KiB", 4 << 10}, middle_size, {"1 MiB", 1 << 20}, {"memory", 0}};
constexpr Size unaligned_sizes[] = {{"1,400 B", 1400}, {"50 kB", 50'000}};
constexpr std::size_t far_bytes = 512 << 20;

void run_cell(benchmark::State& state, Field field, Shape shape, std::size_t bytes,
              const std::string& table) {
  const bool held_to_avx2 = table == "avx2";
  const bool aligned = table != "unaligned";
  const Packets packets(shape.inputs + shape.outputs, bytes,
                        aligned ? Placement::aligned : Placement::unaligned);
  const Stripe stripe = {packets.some(0, shape.inputs), packets.some(shape.inputs, shape.outputs)};
  const Job job = {random_matrix(field, shape.outputs, shape.inputs), {stripe}, bytes};
  const std::string backend = held_to_avx2 ? "avx2" : default_backend();
  const Transform transform(job.matrix, backend);

  std::vector<Contender> contenders = {
      {"regrow", [&] { transform.apply(stripe.inputs, stripe.outputs, bytes); }}};
  add_isal(contenders, job, backend);
  // Jerasure aborts on packets that are not aligned alike.
  if (!held_to_avx2 && aligned) add_jerasure(contenders, job);
  require_result({contenders.begin() + 1, contenders.end()}, stripe.outputs, bytes,
                 result_of(contenders[0], stripe.outputs, bytes));
  if (!held_to_avx2) add_compute_limit(contenders, job, backend);

  publish(state, race(state, contenders), static_cast<double>(bytes * shape.inputs * shape.outputs));
}

void add_kernel_cell(const std::string& table, unsigned width, Shape shape, Size size,
                     const Settings& settings) {
  const std::size_t bytes =
      size.bytes != 0 ? size.bytes : far_bytes / (shape.inputs + shape.outputs) / 4096 * 4096;
  const std::size_t products = bytes * shape.inputs * shape.outputs;
  const int rounds = settings.quick ? 5 : products > 1'000'000'000 ? 5 : products > 100'000'000 ? 11 : 31;
  add_cell(table, concat(shape.inputs, "→", shape.outputs), size.name, rounds,
           [=](benchmark::State& state) { run_cell(state, Field(width), shape, bytes, table); });
}

}  // namespace

void add_kernel_cells(const Settings& settings) {
  const std::vector<std::string> runnable = backends();
  const bool compares_avx2 = !isal_version().empty() && std::ranges::count(runnable, "avx2") != 0;
  for (const Shape shape : shapes) {
    for (const Size size : sizes) {
      if (settings.quick && (size.bytes == 0 || size.bytes > middle_size.bytes)) continue;
      add_kernel_cell("w8", 8, shape, size, settings);
      if (compares_avx2) add_kernel_cell("avx2", 8, shape, size, settings);
    }
    for (const Size size : unaligned_sizes) add_kernel_cell("unaligned", 8, shape, size, settings);
    add_kernel_cell("w16", 16, shape, middle_size, settings);
    add_kernel_cell("w32", 32, shape, middle_size, settings);
  }
  add_kernel_cell("peak", 8, {80, 80}, sizes[1], settings);
}

}  // namespace regrow::bench
