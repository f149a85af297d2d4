#include "repair/prepared_plan.hpp"

#include "repair/deep_rebuilds.hpp"

namespace regrow {
namespace {

// A list or a matrix, with room to grow, and what the allocator adds.
std::size_t bytes_of_list(std::size_t items) { return 128 + 2 * items * sizeof(Element); }

std::size_t bytes_of_matrix(const Matrix& matrix) { return bytes_of_list(matrix.rows() * matrix.columns()); }

}  // namespace

PreparedPlan::PreparedPlan(const Code& code, Recipe steps, std::vector<std::uint64_t> digests,
                           std::vector<Matrix> results)
    : recipe(std::move(steps)), node_digests(std::move(digests)), rebuilt_coefficients(std::move(results)) {
  memory_bytes = 1024 + node_digests.size() * sizeof(std::uint64_t);
  for (const std::string& note : recipe.notes) memory_bytes += bytes_of_list(0) + note.capacity();
  for (const Matrix& coefficients : rebuilt_coefficients) memory_bytes += bytes_of_matrix(coefficients);
  const auto prepare = [&](const Matrix& mix) {
    memory_bytes += bytes_of_transform(mix.field(), mix.rows(), mix.columns());
    return Transform(mix);
  };
  for (const Recipe::Send& send : recipe.sends) {
    memory_bytes += bytes_of_list(send.reads.size()) + bytes_of_matrix(send.mix);
    sends.push_back(prepare(send.mixing_rows()));
  }
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    memory_bytes += bytes_of_list(rebuild.slots.size()) + bytes_of_list(rebuild.reads.size()) +
                    bytes_of_matrix(rebuild.mix);
    if (!recipe.unmixed()) rebuilds.push_back(prepare(rebuild.mix));
  }
  if (!recipe.unmixed()) return;
  DeepRebuilds deep = deep_rebuilds(recipe, code);
  rebuilds = std::move(deep.transforms);
  memory_bytes += deep.memory_bytes;
}

}  // namespace regrow
