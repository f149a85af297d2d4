// Repairs buffers that ISA-L encoded, byte for byte, and sends less than the k buffers that ISA-L would need.
#include <isa-l.h>

#include <iostream>
#include <random>
#include <regrow/regrow.hpp>

namespace {

constexpr std::size_t buffer_bytes = 100'000;

std::vector<regrow::Bytes> encode_with_isal(int n, int k) {
  std::vector<regrow::Bytes> buffers(n, regrow::Bytes(buffer_bytes));
  std::vector<std::uint8_t*> pointers;
  std::minstd_rand random(n);
  for (regrow::Bytes& buffer : buffers) {
    for (std::uint8_t& byte : buffer) byte = static_cast<std::uint8_t>(random());
    pointers.push_back(buffer.data());
  }
  regrow::Bytes matrix(n * k);
  regrow::Bytes tables(32 * k * (n - k));
  gf_gen_cauchy1_matrix(matrix.data(), n, k);
  ec_init_tables(k, n - k, &matrix[k * k], tables.data());
  ec_encode_data(buffer_bytes, k, n - k, tables.data(), pointers.data(), &pointers[k]);
  return buffers;
}

bool repair(int n, int k, unsigned lost, const std::vector<unsigned>& away) {
  const std::vector<regrow::Bytes> buffers = encode_with_isal(n, k);

  // The node that lost its buffer makes the plan, and hands it to the helpers.
  const regrow::TracePlan plan = regrow::ReedSolomon(n, k).plan_trace_repair(lost, away);
  const regrow::Bytes request = plan.serialize();

  std::vector<regrow::Bytes> messages;
  std::size_t sent = 0;
  for (const unsigned helper : plan.helpers()) {
    const regrow::TracePlan received = regrow::TracePlan::deserialize(request);
    regrow::Bytes& message = messages.emplace_back(received.message_bytes(buffer_bytes));
    received.send(helper, buffers[helper], message);
    sent += message.size();
  }

  regrow::Bytes rebuilt(buffer_bytes);
  plan.rebuild(std::vector<regrow::ByteView>(messages.begin(), messages.end()), rebuilt);
  std::cout << "(" << n << "," << k << ") with " << away.size() << " away: " << messages.size()
            << " helpers sent " << sent << " bytes, and k buffers are " << k * buffer_bytes << "\n";
  return rebuilt == buffers[lost] && sent < k * buffer_bytes;
}

}  // namespace

int main() {
  if (repair(14, 10, 3, {}) && repair(14, 10, 3, {5}) && repair(16, 8, 12, {})) return 0;
  std::cerr << "a repair gave wrong bytes, or saved nothing\n";
  return 1;
}
