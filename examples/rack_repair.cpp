// Repairs one buffer of a stripe that is spread over racks. A repair is a sum over k buffers, so each rack
// adds up its own share and sends one partial sum, where it would otherwise send all its buffers.
#include <algorithm>
#include <iostream>
#include <random>
#include <regrow/regrow.hpp>

namespace {

constexpr unsigned n = 14;
constexpr unsigned k = 10;
constexpr unsigned buffers_in_a_rack = 4;
constexpr std::size_t buffer_bytes = 64 << 10;

unsigned rack_of(unsigned buffer) { return buffer / buffers_in_a_rack; }

}  // namespace

int main() {
  const regrow::ReedSolomon coder(n, k);
  regrow::Bytes stripe(n * buffer_bytes);
  std::minstd_rand random(1);
  for (std::uint8_t& byte : stripe) byte = static_cast<std::uint8_t>(random());
  std::vector<std::uint8_t*> buffers(n);
  for (unsigned i = 0; i < n; ++i) buffers[i] = &stripe[i * buffer_bytes];
  coder.encode(regrow::Outputs(buffers).first(k), regrow::Outputs(buffers).subspan(k), buffer_bytes);

  const unsigned lost[] = {3};
  const std::vector<unsigned> reads = coder.reads(lost);
  const regrow::Transform recovery = coder.recovery(reads, lost);

  regrow::Bytes rebuilt(buffer_bytes);
  std::size_t sums_between_racks = 0;
  std::size_t buffers_in_other_racks = 0;
  for (unsigned rack = 0; rack <= rack_of(reads.back()); ++rack) {
    // In each rack: a part is chosen by the transform's inputs, which are places in `reads`.
    std::vector<unsigned> inputs;
    std::vector<const std::uint8_t*> at_hand;
    for (unsigned input = 0; input < reads.size(); ++input) {
      if (rack_of(reads[input]) != rack) continue;
      inputs.push_back(input);
      at_hand.push_back(buffers[reads[input]]);
    }
    regrow::Bytes partial_sum(buffer_bytes);
    std::uint8_t* const outputs[] = {partial_sum.data()};
    recovery.part(inputs).apply(at_hand, outputs, buffer_bytes);

    // On the node that lost its buffer: sums are XORs.
    for (std::size_t i = 0; i < buffer_bytes; ++i) rebuilt[i] ^= partial_sum[i];
    if (rack == rack_of(lost[0])) continue;
    ++sums_between_racks;
    buffers_in_other_racks += inputs.size();
  }

  std::cout << sums_between_racks << " partial sums crossed between racks, in place of "
            << buffers_in_other_racks << " buffers\n";
  return std::equal(rebuilt.begin(), rebuilt.end(), buffers[lost[0]]) ? 0 : 1;
}
