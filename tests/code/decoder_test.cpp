#include <bit>
#include <numeric>
#include <regrow/recoder.hpp>

#include "code/encoded.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

bool nodes_decode(const Code& code, const Packets& packets, const std::vector<unsigned>& nodes) {
  Receiver receiver(code);
  for (const unsigned node : nodes) {
    for (unsigned slot = 0; slot < code.packets(); ++slot) {
      receiver.offer(code.coefficients(node, slot), packets[node * code.packets() + slot]);
    }
  }
  return receiver.restores(packets);
}

Packets encode_random(const Code& code, Random& random) {
  return encode_all(code, random_packets(code.source_packets(), 12, random));
}

TEST_CASE("any k nodes decode and no fewer") {
  Random random(1);
  for (const unsigned width : widths) {
    for (const CodeOptions& options :
         {CodeOptions{.n = 7, .k = 3, .packets = 2, .field = width},
          {.n = 7, .k = 4, .packets = 2, .field = width, .layout = Layout::dense},
          {.n = 7, .k = 4, .field = width, .generator = Generator::jerasure}}) {
      const Code code(options);
      const Packets packets = encode_random(code, random);
      for (unsigned set = 0; set < 1U << code.n(); ++set) {
        std::vector<unsigned> nodes;
        for (unsigned rest = set; rest != 0; rest &= rest - 1) nodes.push_back(std::countr_zero(rest));
        CHECK(nodes_decode(code, packets, nodes) == (nodes.size() >= code.k()));
      }
    }
  }
}

TEST_CASE("the nodes that defeat a plain Vandermonde generator decode") {
  Random random(2);
  for (const Generator generator : {Generator::cauchy, Generator::jerasure}) {
    for (const unsigned width : {8, 16}) {
      const Code code({.n = 20, .k = 10, .field = width, .generator = generator});
      CHECK(nodes_decode(code, encode_random(code, random), {0, 1, 2, 3, 4, 6, 7, 10, 12, 15}));
    }
  }
}

TEST_CASE("codes at the edges of the parameters decode") {
  Random random(3);
  for (const Generator generator : {Generator::cauchy, Generator::jerasure}) {
    for (const auto& shape :
         {std::pair{255U, 30U}, {256, 30}, {257, 30}, {256, 255}, {256, 1}, {5, 5}, {1, 1}}) {
      const unsigned n = shape.first;
      const unsigned k = shape.second;
      INFO("n = ", n, ", k = ", k);
      const Code code({.n = n, .k = k, .packets = 2, .generator = generator});
      std::vector<unsigned> last(k);
      std::iota(last.begin(), last.end(), n - k);
      CHECK(nodes_decode(code, encode_random(code, random), last));
    }
  }
}

TEST_CASE("a dense code decodes from any packets in any order as soon as it has enough") {
  Random random(4);
  const Code code({.n = 4, .k = 2});
  const Packets packets = encode_random(code, random);
  for (unsigned trial = 0; trial < 200; ++trial) {
    Receiver receiver(code);
    unsigned offered = 0;
    for (const unsigned packet : shuffled(16, random)) {
      receiver.offer(code.coefficients(packet / 4, packet % 4), packets[packet]);
      receiver.offer(code.coefficients(packet / 4, packet % 4), packets[packet]);
      REQUIRE(receiver.decoder().rank() == std::min(++offered, 8U));
      REQUIRE(receiver.decoder().complete() == (offered >= 8));
    }
    CHECK(receiver.restores(packets));
  }
}

TEST_CASE("a decoder refuses bad packets and says what rank it lacks") {
  const Code code({.n = 3, .k = 2, .packets = 1});
  Decoder decoder(code);
  CHECK_FALSE(decoder.add(std::vector<Element>{0, 0}));
  CHECK(decoder.add(std::vector<Element>{3, 4}));
  check_error(ErrorKind::invalid, "2 coefficients, not 1", [&] { decoder.add(std::vector<Element>{1}); });
  check_error(ErrorKind::invalid, "256", [&] { decoder.add(std::vector<Element>{256, 1}); });
  check_error(ErrorKind::unrecoverable, "rank 1, and decoding needs 2", [&] { decoder.decode({}, {}, 0); });

  REQUIRE(decoder.add(std::vector<Element>{0, 1}));
  CHECK(decoder.matrix() == Matrix(code.field(), 2, 2, std::vector<Element>{3, 4, 0, 1}).inverse());
  check_error(ErrorKind::invalid, "2", [&] { decoder.decode({}, {}, 0); });
}

TEST_CASE("the missing source packets are those that no accepted packet equals") {
  Decoder decoder(Code({.n = 5, .k = 4, .packets = 1}));
  CHECK(decoder.missing() == std::vector<unsigned>{0, 1, 2, 3});
  decoder.add(std::vector<Element>{0, 0, 1, 0});
  decoder.add(std::vector<Element>{0, 2, 0, 0});
  decoder.add(std::vector<Element>{1, 0, 0, 1});
  check_error(ErrorKind::unrecoverable, "rank 3", [&] { decoder.decode_missing({}, {}, 0); });
  decoder.add(std::vector<Element>{1, 0, 0, 0});
  CHECK(decoder.missing() == std::vector<unsigned>{1, 3});
  check_error(ErrorKind::invalid, "2 outputs", [&] { decoder.decode_missing({}, {}, 0); });
}

TEST_CASE("packets recoded by relays that cannot decode still decode") {
  Random random(5);
  for (const unsigned width : widths) {
    const Code code({.n = 6, .k = 3, .packets = 2, .field = width});
    const Packets packets = encode_random(code, random);
    Receiver receiver(code);
    for (const unsigned first : {2, 8}) {
      Matrix held(code.field(), 4, 6);
      for (unsigned i = 0; i < 4; ++i) {
        std::ranges::copy(code.coefficients((first + i) / 2, (first + i) % 2), held.row(i).begin());
      }
      const Recoder recoder(held, 5, first);
      Packets recoded(5, Bytes(12, 0xA5));
      const auto inputs = inputs_of(packets);
      recoder.recode(Inputs(inputs).subspan(first, 4), outputs_of(recoded), 12);
      for (unsigned i = 0; i < 5; ++i) receiver.offer(recoder.coefficients().row(i), recoded[i]);
      CHECK(receiver.decoder().rank() == (first == 2 ? 4 : 6));
    }
    CHECK(receiver.restores(packets));
  }
  check_error(ErrorKind::invalid, "at least one", [] { Recoder(Matrix(Field(8), 0, 4), 1, 0); });
}

}  // namespace
}  // namespace regrow::test
