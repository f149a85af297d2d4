#include <regrow/code.hpp>

#include "code/design.hpp"
#include "code/encoded.hpp"
#include "code/node_sets.hpp"
#include "code/wire.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

CodeOptions layered(unsigned n, unsigned k, std::optional<unsigned> field = {}) {
  return {.n = n, .k = k, .field = field, .layout = Layout::layered};
}

void check_every_set(const CodeOptions& options) {
  CAPTURE(options.n);
  CAPTURE(options.k);
  std::uint64_t expected = 1;
  for (unsigned i = 0; i < options.n - options.k; ++i) expected = expected * (options.n - i) / (i + 1);
  const NodeSets sets = check_node_sets(Code(options));
  CHECK(sets.checked == expected);
  CHECK(sets.undecodable == 0);
}

Element plain_power(unsigned width, Element base, unsigned exponent) {
  Element power = 1;
  while (exponent-- > 0) power = reference_multiply(width, power, base);
  return power;
}

// The definition in docs/theory.md, applied to the bytes of one block.
bool satisfies_layers(const Code& code, const Packets& packets, unsigned block) {
  const unsigned m = code.n() - code.k();
  const unsigned width = code.field().width();
  const Bytes zeros(packets.front().size());
  const unsigned base = code.helpers() - code.k() + 1;
  Packets sums(base * m, zeros);
  unsigned node = 0;
  for (unsigned group = 0; group <= base; ++group) {
    for (unsigned member = 0; member * (base + 1) + group < code.n(); ++member, ++node) {
      for (unsigned slot = 0; slot < base; ++slot) {
        const Element point = plain_power(width, code.options().layer_constant.value(),
                                          (member * (base + 1) + group) * base + slot);
        for (unsigned check = 0; check < base * m; ++check) {
          if (check / m != group && check / m != slot) continue;
          reference_add(width, plain_power(width, point, check % m),
                        packets[node * code.packets() + block * base + slot], sums[check].data());
        }
      }
    }
  }
  return sums == Packets(base * m, zeros);
}

}  // namespace

TEST_CASE("layered parity meets the definition whether encoded whole by node or from coefficients") {
  Random random(1);
  std::vector<CodeOptions> shapes{{.n = 14, .k = 10, .depth = 1, .helpers = 12},
                                  {.n = 10, .k = 5, .depth = 1, .helpers = 6},
                                  layered(6, 4),
                                  layered(9, 6),
                                  layered(12, 8),
                                  layered(14, 10),
                                  layered(20, 16),
                                  layered(8, 4),
                                  layered(5, 1),
                                  layered(5, 4),
                                  layered(12, 6),
                                  layered(7, 2),
                                  layered(7, 4, 32),
                                  layered(9, 6)};
  shapes.back().units = 3;
  for (const CodeOptions& options : shapes) {
    CAPTURE(options.n);
    CAPTURE(options.k);
    const Code code(options);
    const Packets source = random_packets(code.source_packets(), 12, random);
    const Packets packets = encode_all(code, source);
    for (unsigned block = 0; block < code.units(); ++block) CHECK(satisfies_layers(code, packets, block));

    for (unsigned node = 0; node < code.n(); ++node) {
      Packets stored(code.packets(), Bytes(12, 0xA5));
      code.encode_node(node, inputs_of(source), outputs_of(stored), 12);
      CHECK(std::equal(stored.begin(), stored.end(), packets.begin() + node * code.packets()));
      const unsigned slot = node % code.packets();
      const Matrix row(code.field(), 1, code.source_packets(), code.coefficients(node, slot));
      CHECK(reference_apply(row, source, 12).front() == stored[slot]);
    }
  }
}

TEST_CASE("layered encoding of long packets is the same in every slice") {
  Random random(2);
  const Code code(layered(20, 16));
  const std::size_t bytes = 40'002;
  const Packets source = random_packets(code.source_packets(), bytes, random);
  const Packets packets = encode_all(code, source);
  Packets stored(code.packets(), Bytes(bytes));
  for (unsigned node = code.k(); node < code.n(); ++node) {
    code.encode_node(node, inputs_of(source), outputs_of(stored), bytes);
    CHECK(std::equal(stored.begin(), stored.end(), packets.begin() + node * code.packets()));
  }
  Packets parity(16, Bytes(bytes));
  check_error(ErrorKind::invalid, "is 40001",
              [&] { code.encode(inputs_of(source), outputs_of(parity), bytes - 1); });
}

TEST_CASE("every k nodes of a layered code decode") {
  for (const CodeOptions& options :
       {layered(6, 4), layered(9, 6), layered(12, 8), layered(14, 10), layered(20, 16), layered(16, 12, 8),
        layered(40, 37, 8), layered(127, 125, 8), layered(127, 125, 16),
        // These have no constant in the table.
        layered(5, 4), layered(130, 128), layered(15, 10), layered(12, 6, 8), layered(9, 2)}) {
    check_every_set(options);
  }
}

// For scripts/check-layered.
TEST_CASE("every k nodes of the widest layered codes decode" * doctest::skip()) {
  for (const CodeOptions& options : {layered(127, 124), layered(104, 100), layered(127, 123)}) {
    check_every_set(options);
  }
}

TEST_CASE("a layer constant is accepted exactly if every k nodes decode") {
  unsigned refused = 0;
  // Each of these generates the whole field, so the points differ.
  for (const unsigned constant : {2, 4, 6, 9, 13, 14, 16, 18, 19}) {
    CAPTURE(constant);
    CodeOptions options = layered(14, 10, 8);
    options.layer_constant = constant;
    if (check_node_sets(CodeInternals::stored(options)).undecodable == 0) {
      CHECK(Code(options).options().layer_constant == constant);
    } else {
      check_error(ErrorKind::invalid, "leave it unset", [&] { static_cast<void>(Code(options)); });
      ++refused;
    }
  }
  CHECK(refused > 0);
}

TEST_CASE("a layered code states its constant in its options and in 16 bytes") {
  const Code code(layered(20, 16));
  CHECK(code.options().layer_constant == 635U);
  CHECK(Code(code.options()) == code);
  CHECK(wire_of(code) == Bytes{20, 0, 16, 0, 1, 0, 4, 0, 1, 0, 4, 0, 0x7b, 0x02, 16, 8});
  CHECK(code_of(wire_of(code)) == code);
  CHECK(Code({.n = 14, .k = 10, .units = 4, .layout = Layout::layered}).packets() == 16);

  // No table or search has a say in what a stored code is.
  Bytes wire = wire_of(Code(layered(6, 4)));
  wire[12] = 4;
  const Code other = code_of(wire);
  CHECK(other.options().layer_constant == 4U);
  Random random(3);
  CHECK(satisfies_layers(other, encode_all(other, random_packets(8, 4, random)), 0));

  const auto refused_with = [&](std::size_t offset, std::uint8_t value, std::string_view words) {
    Bytes damaged = wire;
    damaged[offset] = value;
    check_error(ErrorKind::invalid, words, [&] { code_of(damaged).coefficients(5, 0); });
  };
  refused_with(12, 0, "the layer constant is 0");
  refused_with(12, 1, "gives no code");
  refused_with(13, 1, "outside the field");
  refused_with(15, 9, "two layouts");
  refused_with(15, 10, "takes none");
}

TEST_CASE("a layered code that cannot be made is refused with what would work") {
  const auto refused = [](const CodeOptions& options, std::string_view words) {
    check_error(ErrorKind::invalid, words, [&] { static_cast<void>(Code(options)); });
  };
  refused(layered(20, 16, 8), "use field 16");
  refused(layered(104, 100, 32), "use field 16");
  refused(layered(128, 124), "n - k <= 4 with n <= 127");
  refused(layered(4, 4), "n - k of a layered code is 0");
  refused(layered(19, 2), "the limit of 16");
  refused({.n = 14, .k = 10, .packets = 6, .layout = Layout::layered}, "a multiple of n - k = 4");
  refused({.n = 6, .k = 4, .layout = Layout::layered, .beta = 1}, "takes no beta");
  refused({.n = 6, .k = 4, .layout = Layout::dense, .layer_constant = 2}, "belongs to the layered layout");
  refused({.n = 6, .k = 4, .layer_constant = 256}, "leave it unset");
}

}  // namespace regrow::test
