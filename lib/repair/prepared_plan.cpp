#include "repair/prepared_plan.hpp"

namespace regrow {
namespace {

// A list or a matrix, with room to grow, and what the allocator adds.
std::size_t bytes_of_list(std::size_t items) { return 128 + 2 * items * sizeof(Element); }

std::size_t bytes_of_matrix(const Matrix& matrix) { return bytes_of_list(matrix.rows() * matrix.columns()); }

// A prepared factor takes up to 32 bytes for each pair of an input's and an output's bytes.
std::size_t bytes_of_transform(const Matrix& mix) {
  const std::size_t word = mix.field().word_bytes();
  return 1024 + 32 * (mix.rows() + mix.columns()) + mix.rows() * mix.columns() * 32 * word * word;
}

}  // namespace

PreparedPlan::PreparedPlan(const Code& code, Recipe steps, std::vector<std::uint64_t> digests,
                           std::vector<Matrix> results)
    : recipe(std::move(steps)), node_digests(std::move(digests)), rebuilt_coefficients(std::move(results)) {
  memory_bytes = 1024 + node_digests.size() * sizeof(std::uint64_t);
  for (const std::string& note : recipe.notes) memory_bytes += bytes_of_list(0) + note.capacity();
  for (const Matrix& coefficients : rebuilt_coefficients) memory_bytes += bytes_of_matrix(coefficients);
  for (const Recipe::Send& send : recipe.sends) {
    const Matrix mixing = send.mixing_rows();
    sends.emplace_back(mixing);
    memory_bytes += bytes_of_list(send.reads.size()) + bytes_of_matrix(send.mix) + bytes_of_transform(mixing);
  }
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    rebuilds.push_back(recipe.rebuild_transform(rebuild, code));
    memory_bytes += bytes_of_list(rebuild.slots.size()) + bytes_of_list(rebuild.reads.size()) +
                    bytes_of_matrix(rebuild.mix) + bytes_of_transform(rebuild.mix);
    if (!recipe.unmixed()) continue;
    const std::size_t word = code.field().word_bytes();
    const std::size_t factors = std::size_t{2} * code.n() * code.packets() * (code.n() - code.k());
    memory_bytes += factors * 32 * word * word + std::size_t{1024} * code.packets();
  }
}

}  // namespace regrow
