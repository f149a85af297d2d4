#include <algorithm>
#include <regrow/code.hpp>
#include <regrow/correction.hpp>

#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using Indices = std::vector<std::size_t>;

/// One segment in the caller's buffers, beside a copy that says which packets are right.
struct OwnPackets {
  explicit OwnPackets(const CodeOptions& options, std::uint64_t seed = 1)
      : code(options),
        coefficients(code.field(), code.n() * code.packets(), code.source_packets()),
        random(seed) {
    for (unsigned packet = 0; packet < coefficients.rows(); ++packet) {
      std::ranges::copy(code.coefficients(packet / code.packets(), packet % code.packets()),
                        coefficients.row(packet).begin());
      pointers.push_back(packets.emplace_back(random_bytes(bytes, random.next())).data());
    }
    code.encode(Outputs(pointers).first(code.source_packets()),
                Outputs(pointers).subspan(code.source_packets()), bytes);
    right = packets;
  }

  void garble(std::size_t packet, std::size_t offset, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i)
      packets[packet][offset + i] ^= static_cast<std::uint8_t>(1 + random.below(255));
  }
  Indices correct() {
    return correct_packets(coefficients, pointers, bytes, [&](std::size_t packet, ByteView offered) {
      return std::ranges::equal(offered, right[packet]);
    });
  }

  static constexpr std::size_t bytes = 4096;
  Code code;
  Matrix coefficients;
  Random random;
  std::vector<Bytes> packets;
  std::vector<Bytes> right;
  std::vector<std::uint8_t*> pointers;
};

const CodeOptions one_stripe{.n = 14, .k = 10, .packets = 1};

}  // namespace

TEST_CASE(
    "with every packet damaged: errors that are fewer than the spare packets at each offset are corrected") {
  for (const unsigned field : {8, 16, 32}) {
    for (unsigned together = 1; together <= 3; ++together) {
      for (std::uint64_t seed = 0; seed < 10; ++seed) {
        CAPTURE(field);
        CAPTURE(together);
        CAPTURE(seed);
        OwnPackets own({.n = 14, .k = 10, .packets = 1, .field = field}, seed);
        for (unsigned packet = 0; packet < 14; ++packet)
          own.garble(packet, packet / together * 280 + seed, 200);
        CHECK(own.correct().empty());
        CHECK((own.packets == own.right));
      }
    }
  }
}

TEST_CASE("errors of a dense code may overlap in any way") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    OwnPackets own({.n = 6, .k = 4, .packets = 4, .layout = Layout::dense}, seed);
    for (unsigned packet = 0; packet < 24; ++packet)
      own.garble(packet, packet * 150 + own.random.below(150), 400);
    CHECK(own.correct().empty());
  }
}

TEST_CASE("single wrong bytes are located even side by side") {
  OwnPackets own(one_stripe);
  for (unsigned packet = 0; packet < 14; ++packet) own.garble(packet, 100 + packet, 1);
  CHECK(own.correct().empty());
}

TEST_CASE("as many errors as spare packets are corrected once the other packets are") {
  OwnPackets own(one_stripe);
  for (const unsigned packet : {0, 3, 7, 12}) own.garble(packet, 512, 700);
  own.garble(5, 1212, 100);
  own.garble(6, 412, 100);
  CHECK(own.correct().empty());
}

TEST_CASE("wiped sectors are corrected with a single spare packet") {
  OwnPackets own({.n = 5, .k = 4, .packets = 1});
  for (unsigned packet = 0; packet < 5; ++packet) std::fill_n(&own.packets[packet][packet * 512], 512, 0);
  CHECK(own.correct().empty());
}

TEST_CASE("packets that cannot be corrected are named and left as they were") {
  OwnPackets own(one_stripe);
  for (const unsigned packet : {1, 2, 4, 8, 13}) own.garble(packet, 1000, 300);
  own.garble(9, 3000, 300);
  std::vector<Bytes> expected = own.packets;
  expected[9] = own.right[9];
  CHECK(own.correct() == Indices{1, 2, 4, 8, 13});
  CHECK((own.packets == expected));
}

TEST_CASE("correcting refuses arguments that do not fit") {
  OwnPackets own({.n = 3, .k = 2, .packets = 1, .field = 16});
  const auto yes = [](std::size_t /*packet*/, ByteView /*bytes*/) { return true; };
  check_error(ErrorKind::invalid, "expected 3 packets",
              [&] { correct_packets(own.coefficients, Outputs(own.pointers).first(2), 8, yes); });
  check_error(ErrorKind::invalid, "multiple of 2",
              [&] { correct_packets(own.coefficients, own.pointers, 7, yes); });
  check_error(ErrorKind::invalid, "without a check",
              [&] { correct_packets(own.coefficients, own.pointers, 8, {}); });
  own.pointers[1] = nullptr;
  check_error(ErrorKind::invalid, "packet 1 is null",
              [&] { correct_packets(own.coefficients, own.pointers, 8, yes); });
}

}  // namespace regrow::test
