// Takes over buffers that Jerasure encoded: first as a plain Reed-Solomon coder that gives the same bytes,
// then with a repair that sends a third as much. Everything here works in the caller's own buffers.
#include <jerasure.h>
#include <jerasure/reed_sol.h>

#include <array>
#include <cstdlib>
#include <iostream>
#include <regrow/regrow.hpp>

namespace {

constexpr unsigned n = 14;
constexpr unsigned k = 10;
constexpr unsigned runs = n - k;  // Each buffer is repaired as this many packets.
constexpr std::size_t run_bytes = 4096;
constexpr std::size_t buffer_bytes = runs * run_bytes;

using Buffers = std::vector<regrow::Bytes>;

std::vector<std::uint8_t*> starts(Buffers& buffers) {
  std::vector<std::uint8_t*> pointers;
  for (regrow::Bytes& buffer : buffers) pointers.push_back(buffer.data());
  return pointers;
}

std::vector<std::uint8_t*> runs_of(regrow::Bytes& buffer) {
  std::vector<std::uint8_t*> pointers;
  for (std::size_t start = 0; start < buffer.size(); start += run_bytes) pointers.push_back(&buffer[start]);
  return pointers;
}

Buffers encode_with_jerasure() {
  Buffers buffers(n, regrow::Bytes(buffer_bytes));
  std::array<char*, n> pointers{};
  for (unsigned i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < buffer_bytes; ++j) buffers[i][j] = static_cast<std::uint8_t>(j * j / (i + 3));
    pointers[i] = reinterpret_cast<char*>(buffers[i].data());
  }
  int* matrix = reed_sol_vandermonde_coding_matrix(k, n - k, 8);
  jerasure_matrix_encode(k, n - k, 8, matrix, pointers.data(), &pointers[k], buffer_bytes);
  std::free(matrix);
  return buffers;
}

/// Repairs one buffer. Its bytes are new, so from now on the inventory must be kept with the buffers.
void regrow_node(Buffers& buffers, regrow::Inventory& inventory, unsigned lost) {
  inventory.lose_node(lost);
  const regrow::RepairPlan plan = regrow::plan_repair(inventory);
  regrow::Bytes air(plan.sent_packets() * run_bytes);
  const std::vector<std::uint8_t*> broadcasts = runs_of(air);
  std::size_t next = 0;
  for (const unsigned sender : plan.senders()) {
    plan.send(sender, runs_of(buffers[sender]),
              std::span(broadcasts).subspan(next, plan.sent_packets(sender)), run_bytes);
    next += plan.sent_packets(sender);
  }
  plan.rebuild(lost, broadcasts, runs_of(buffers[lost]), run_bytes);
  plan.apply(inventory);
  std::cout << "sent " << plan.sent_packets() << " packets; Jerasure reads " << plan.conventional_packets()
            << '\n';
}

/// All the data, end to end, from the last k buffers.
regrow::Bytes decode_last(Buffers& buffers, const regrow::Inventory& inventory) {
  regrow::Decoder decoder(inventory.code());
  std::vector<const std::uint8_t*> accepted;
  for (unsigned node = n - k; node < n; ++node) {
    for (unsigned slot = 0; slot < runs; ++slot) {
      if (decoder.add(inventory.coefficients(node, slot))) accepted.push_back(runs_of(buffers[node])[slot]);
    }
  }
  regrow::Bytes data(k * buffer_bytes);
  decoder.decode(accepted, runs_of(data), run_bytes);
  return data;
}

}  // namespace

int main() {
  const Buffers original = encode_with_jerasure();
  const regrow::ReedSolomon coder(n, k, regrow::Generator::jerasure, 8);

  // In place of jerasure_matrix_decode().
  Buffers buffers = original;
  const std::array<unsigned, 2> lost{5, 12};
  for (const unsigned node : lost) buffers[node].assign(buffer_bytes, 0);
  coder.decode(starts(buffers), lost, buffer_bytes);
  if (buffers != original) return 1;

  regrow::Inventory inventory(coder.as_code(runs));
  buffers[5].assign(buffer_bytes, 0);
  regrow_node(buffers, inventory, 5);

  regrow::Bytes data;
  for (unsigned node = 0; node < k; ++node)
    data.insert(data.end(), original[node].begin(), original[node].end());
  return decode_last(buffers, inventory) == data ? 0 : 1;
}
