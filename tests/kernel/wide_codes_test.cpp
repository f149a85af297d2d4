#include <algorithm>
#include <regrow/reed_solomon.hpp>
#include <thread>

#include "code/encoded.hpp"
#include "reed_solomon/stripe.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

constexpr Generator every_generator[] = {Generator::cauchy, Generator::jerasure, Generator::backblaze};

Packets encode_buffers(const ReedSolomon& coder, Packets buffers) {
  const std::size_t bytes = buffers[0].size();
  buffers.resize(coder.n(), Bytes(bytes, 0xA5));
  const auto pointers = outputs_of(buffers);
  coder.encode(Outputs(pointers).first(coder.k()), Outputs(pointers).subspan(coder.k()), bytes);
  return buffers;
}

bool restores_buffers(const ReedSolomon& coder, const Packets& whole, std::span<const unsigned> lost) {
  Packets buffers = whole;
  for (const unsigned buffer : lost) std::ranges::fill(buffers[buffer], 0xA5);
  coder.decode(outputs_of(buffers), lost, whole[0].size());
  return buffers == whole;
}

// Newton's form of the polynomial through (i, values[i]), at the points from k to n - 1.
std::vector<Element> interpolate(Field field, std::vector<Element> values, unsigned n) {
  const auto k = static_cast<unsigned>(values.size());
  for (unsigned gap = 1; gap < k; ++gap) {
    for (unsigned i = k - 1; i >= gap; --i)
      values[i] = field.divide(values[i] ^ values[i - 1], i ^ (i - gap));
  }
  std::vector<Element> further(n - k);
  for (unsigned y = k; y < n; ++y) {
    for (unsigned i = k; i-- > 0;)
      further[y - k] = values[i] ^ reference_multiply(field.width(), further[y - k], y ^ i);
  }
  return further;
}

TEST_CASE("backblaze is the polynomial through the data") {
  const Packets known = encode_buffers(ReedSolomon(10, 5, Generator::backblaze), {{0}, {4}, {2}, {6}, {8}});
  CHECK((known == Packets{{0}, {4}, {2}, {6}, {8}, {12}, {10}, {14}, {90}, {94}}));

  Random random(1);
  constexpr unsigned shapes[][3] = {{20, 17, 8},  {64, 32, 8},     {250, 200, 8},   {256, 128, 8},
                                    {256, 37, 8}, {1000, 800, 16}, {1024, 512, 16}, {30, 10, 32}};
  for (const auto& [n, k, width] : shapes) {
    const Field field(width);
    const Packets data = random_packets(k, field.word_bytes(), random);
    const Packets whole = encode_buffers(ReedSolomon(n, k, Generator::backblaze, width), data);
    std::vector<Element> words(n);
    for (unsigned i = 0; i < n; ++i) {
      for (std::size_t byte = 0; byte < field.word_bytes(); ++byte)
        words[i] |= Element{whole[i][byte]} << (8 * byte);
    }
    CHECK(std::ranges::equal(interpolate(field, {words.begin(), words.begin() + k}, n),
                             std::span(words).subspan(k)));
    const Code code({.n = n, .k = k, .packets = 1, .field = width, .generator = Generator::backblaze});
    CHECK((encode_all(code, data) == whole));
  }
}

TEST_CASE("Reed-Solomon of any width writes the direct matrix's bytes and restores any buffers") {
  Random random(2);
  for (unsigned trial = 0; trial < 240; ++trial) {
    const Field field(widths[trial % 2]);
    const Generator generator = every_generator[trial % 3];
    const unsigned n = 2 + random.below(trial % 5 < 2 ? 63U : field.width() == 8 ? 255U : 700U);
    const unsigned k = 1 + random.below(n);
    const std::size_t bytes = field.word_bytes() * (1 + random.below(400U));
    INFO("trial ", trial, ": (", n, ",", k, "), ", bytes, " bytes");
    const ReedSolomon coder(n, k, generator, field.width());
    const Packets whole = encode_buffers(coder, random_packets(k, bytes, random));

    std::vector<unsigned> lost = shuffled(n, random);
    for (const unsigned count : {n - k, random.below(n - k + 1), std::min(n - k, 1 + random.below(8U))}) {
      CHECK(restores_buffers(coder, whole, std::span(lost).first(count)));
    }

    const std::span<const unsigned> available = std::span(lost).last(k);
    std::vector<unsigned> wanted = shuffled(n, random);
    wanted.resize(random.below(n + 1));
    std::vector<const std::uint8_t*> inputs;
    for (const unsigned buffer : available) inputs.push_back(whole[buffer].data());
    const Transform direct(Stripe(field, n, k, generator).recovery_matrix(available, wanted));
    for (const Transform& transform : {direct, coder.recovery(available, wanted)}) {
      Packets made(wanted.size(), Bytes(bytes, 0xA5));
      transform.apply(inputs, outputs_of(made), bytes);
      CHECK(std::ranges::equal(made, wanted,
                               [&](const Bytes& got, unsigned buffer) { return got == whole[buffer]; }));
    }
  }
}

TEST_CASE("65536 buffers round-trip however they are shared between data and parity") {
  Random random(3);
  constexpr unsigned n = 65'536;
  unsigned turn = 0;
  for (const unsigned k : {1U, 40U, 32'768U, 60'001U, 65'530U}) {
    INFO("k = ", k);
    const ReedSolomon coder(n, k, every_generator[turn++ % 3], 16);
    const Packets whole = encode_buffers(coder, random_packets(k, 6, random));
    CHECK(restores_buffers(coder, whole, std::span<const unsigned>(shuffled(n, random)).first(n - k)));
  }
  check_error(ErrorKind::invalid, "limit of 65536", [] { ReedSolomon(n + 1, 4, Generator::cauchy, 16); });
  check_error(ErrorKind::invalid, "limit is 1024", [] { ReedSolomon(1025, 4, Generator::cauchy, 32); });
  check_error(ErrorKind::invalid, "limit of 1024",
              [] { ReedSolomon(1025, 4, Generator::cauchy, 16).as_code(1); });
}

TEST_CASE("threads share a wide coder") {
  const ReedSolomon coder(3000, 2000, Generator::backblaze, 16);
  std::vector<std::thread> threads;
  bool right[4] = {};
  for (bool& result : right) {
    threads.emplace_back([&, seed = threads.size()] {
      Random random(seed);
      const Packets whole = encode_buffers(coder, random_packets(2000, 130, random));
      result = restores_buffers(coder, whole, std::span<const unsigned>(shuffled(3000, random)).first(900));
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(std::ranges::count(right, true) == 4);
}

}  // namespace
}  // namespace regrow::test
