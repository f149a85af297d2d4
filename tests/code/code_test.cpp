#include <thread>

#include "code/encoded.hpp"
#include "code/wire.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

const std::vector<CodeOptions>& varied_codes() {
  static const std::vector<CodeOptions> codes{
      {.n = 4, .k = 2},
      {.n = 6, .k = 4},
      {.n = 6, .k = 4, .field = 16, .layout = Layout::dense},
      {.n = 7, .k = 3, .units = 3, .field = 32, .generator = Generator::jerasure, .sampled = true},
      {.n = 4, .k = 3, .packets = 2, .r = 2, .lose = 1, .beta = 1},
      {.n = 3, .k = 1},
      {.n = 3, .k = 3, .generator = Generator::jerasure},
      {.n = 1, .k = 1},
  };
  return codes;
}

TEST_CASE("what is left unset is chosen to suit the rest") {
  const auto check = [](const CodeOptions& options, unsigned packets, unsigned width, Layout layout) {
    const Code code(options);
    INFO("n = ", options.n, ", k = ", options.k);
    CHECK(code.packets() == packets);
    CHECK(code.field().width() == width);
    CHECK(code.layout() == layout);
    CHECK(Code(code.options()) == code);
  };
  check({.n = 4, .k = 2}, 4, 8, Layout::dense);
  check({.n = 20, .k = 2}, 36, 16, Layout::dense);
  check({.n = 4, .k = 2, .generator = Generator::cauchy}, 4, 8, Layout::interleaved);
  check({.n = 14, .k = 10}, 8, 8, Layout::interleaved);
  check({.n = 14, .k = 10, .units = 4}, 16, 8, Layout::interleaved);
  check({.n = 20, .k = 10}, 20, 16, Layout::interleaved);
  check({.n = 40, .k = 20}, 20, 8, Layout::interleaved);
  check({.n = 40, .k = 20, .sampled = true}, 20, 32, Layout::interleaved);
  check({.n = 256, .k = 128, .units = 2}, 4, 8, Layout::interleaved);
  check({.n = 257, .k = 128}, 5, 16, Layout::interleaved);
  check({.n = 1024, .k = 1000}, 1, 16, Layout::interleaved);
  check({.n = 4, .k = 2, .packets = 6, .lose = 3, .beta = 1}, 6, 16, Layout::dense);
  check({.n = 6, .k = 4, .packets = 2, .r = 2, .lose = 1, .beta = 1}, 2, 8, Layout::interleaved);
}

TEST_CASE("a code that cannot be is refused with the cause") {
  const auto check = [](const CodeOptions& options, std::string_view words) {
    check_error(ErrorKind::invalid, words, [&] { const Code code(options); });
  };
  check({.n = 0, .k = 0}, "n is 0");
  check({.n = 1025, .k = 2}, "limit of 1024");
  check({.n = 4, .k = 0}, "k is 0");
  check({.n = 4, .k = 5}, "k is 5; it must be from 1 to n = 4");
  check({.n = 4, .k = 2, .units = 0}, "units is 0");
  check({.n = 4, .k = 2, .units = 3, .packets = 4}, "3 units cannot share");
  check({.n = 4, .k = 2, .packets = 0}, "packets is 0");
  check({.n = 4, .k = 2, .packets = 4'000'000'000}, "limit of 1024");
  check({.n = 20, .k = 10, .packets = 500}, "5000 source packets");
  check({.n = 1000, .k = 4, .packets = 100}, "limit is 8388608");
  check({.n = 4, .k = 2, .field = 12}, "12");
  check({.n = 257, .k = 4, .field = 8}, "257 elements");
  check({.n = 16, .k = 8, .packets = 16, .field = 8, .layout = Layout::dense}, "257 elements");
  check({.n = 4, .k = 2, .layout = Layout::dense, .generator = Generator::cauchy}, "dense layout takes none");
  check({.n = 4, .k = 2, .r = 0}, "r is 0");
  check({.n = 4, .k = 3, .r = 2}, "give beta");
  check({.n = 4, .k = 2, .lose = 5}, "lose is 5");
  check({.n = 4, .k = 2, .beta = 0}, "beta is 0");
  check({.n = 4, .k = 2, .packets = 6, .layout = Layout::interleaved, .beta = 1}, "this beta allows 11");
  check({.n = 40, .k = 20, .field = 8, .sampled = true}, "use field 32");
}

TEST_CASE("the generators are those of their definitions") {
  for (const unsigned width : widths) {
    const Code dense({.n = 5, .k = 3, .packets = 3, .field = width, .layout = Layout::dense});
    std::vector<Element> powers{1};
    while (powers.size() < 15) powers.push_back(reference_multiply(width, powers.back(), 2));
    const Code interleaved({.n = 5, .k = 3, .packets = 3, .field = width});

    for (unsigned packet = 0; packet < 15; ++packet) {
      for (unsigned source = 0; source < 9; ++source) {
        const Element in_dense = dense.coefficients(packet / 3, packet % 3)[source];
        const Element in_stripe = interleaved.coefficients(packet / 3, packet % 3)[source];
        if (packet < 9) {
          CHECK(in_dense == Element{packet == source});
          CHECK(in_stripe == Element{packet == source});
          continue;
        }
        CHECK(reference_multiply(width, in_dense, powers[packet] ^ powers[source]) == 1);
        CHECK(reference_multiply(width, in_stripe, (packet / 3) ^ (source / 3)) ==
              Element{packet % 3 == source % 3});
      }
    }
  }
}

TEST_CASE("every packet is its coefficients times the source whether encoded with the others or by node") {
  Random random(1);
  for (const CodeOptions& options : varied_codes()) {
    const Code code(options);
    const Packets source = random_packets(code.source_packets(), 68, random);
    const Packets packets = encode_all(code, source);
    for (unsigned node = 0; node < code.n(); ++node) {
      Packets alone(code.packets(), Bytes(68, 0xA5));
      code.encode_node(node, inputs_of(source), outputs_of(alone), 68);
      for (unsigned slot = 0; slot < code.packets(); ++slot) {
        const Matrix row(code.field(), 1, source.size(), code.coefficients(node, slot));
        CHECK(packets[node * code.packets() + slot] == reference_apply(row, source, 68).front());
        CHECK(packets[node * code.packets() + slot] == alone[slot]);
      }
    }
  }
}

TEST_CASE("encoding refuses wrong counts and indices") {
  const Code code({.n = 3, .k = 2, .packets = 1, .field = 16});
  Packets two(2, Bytes(4));
  Packets one(1, Bytes(4));
  check_error(ErrorKind::invalid, "2 source packets, not 1",
              [&] { code.encode(inputs_of(one), outputs_of(one), 4); });
  check_error(ErrorKind::invalid, "1 parity packets, not 2",
              [&] { code.encode(inputs_of(two), outputs_of(two), 4); });
  check_error(ErrorKind::invalid, "length is 3", [&] { code.encode(inputs_of(two), outputs_of(one), 3); });
  check_error(ErrorKind::invalid, "no node 3",
              [&] { code.encode_node(3, inputs_of(two), outputs_of(one), 4); });
  check_error(ErrorKind::invalid, "no slot 1", [&] { code.coefficients(0, 1); });
}

TEST_CASE("a code is 16 bytes on the wire") {
  CHECK(wire_of(Code({.n = 4, .k = 2})) == Bytes{4, 0, 2, 0, 1, 0, 4, 0, 1, 0, 2, 0, 0, 0, 8, 1});
  for (const CodeOptions& options : varied_codes()) {
    const Code code(options);
    const Bytes wire = wire_of(code);
    CHECK(code_of(wire) == code);

    // Other bytes are refused, or are the one spelling of another code.
    for (std::size_t bit = 0; bit < 8 * wire.size(); ++bit) {
      Bytes changed = wire;
      changed[bit / 8] ^= static_cast<std::uint8_t>(1 << bit % 8);
      try {
        const Code other = code_of(changed);
        CHECK(wire_of(other) == changed);
      } catch (const Error& error) {
        CHECK(error.kind() == ErrorKind::invalid);
      }
    }
  }
}

TEST_CASE("threads may share the first use of codes") {
  Random random(2);
  const CodeOptions options{.n = 9, .k = 6, .field = 16, .generator = Generator::jerasure};
  const Code shared(options);
  const Packets source = random_packets(shared.source_packets(), 64, random);
  std::vector<Packets> results(16);
  std::vector<std::thread> threads;
  for (std::size_t i = 0; i < results.size(); ++i) {
    threads.emplace_back([&, i] { results[i] = encode_all(i % 2 == 0 ? shared : Code(options), source); });
  }
  for (std::thread& thread : threads) thread.join();
  for (const Packets& result : results) CHECK(result == encode_all(shared, source));
}

}  // namespace
}  // namespace regrow::test
