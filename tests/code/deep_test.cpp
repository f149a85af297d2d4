// Layered codes of depth 2 and more.

#include <regrow/recoder.hpp>

#include "code/deep_checks.hpp"
#include "code/design.hpp"
#include "code/encoded.hpp"
#include "code/wire.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

CodeOptions deep(unsigned n, unsigned k, unsigned depth) { return {.n = n, .k = k, .depth = depth}; }

void check_every_deep_set(const CodeOptions& options) {
  INFO("(", options.n, ",", options.k, ") at depth ", options.depth.value());
  std::uint64_t expected = 1;
  for (unsigned i = 0; i < options.n - options.k; ++i) expected = expected * (options.n - i) / (i + 1);
  const NodeSets sets = check_deep_node_sets(Code(options));
  CHECK(sets.checked == expected);
  CHECK(sets.undecodable == 0);
}

}  // namespace

TEST_CASE("deep parity meets the definition whether encoded whole by node or from coefficients") {
  Random random(1);
  for (const CodeOptions& options :
       {deep(6, 4, 2), deep(6, 4, 3), deep(6, 4, 4), deep(9, 6, 3), deep(14, 10, 2), deep(14, 10, 4),
        deep(16, 10, 3), deep(4, 1, 2), deep(7, 2, 2), deep(30, 27, 2),
        CodeOptions{.n = 9, .k = 6, .units = 2, .field = 16, .depth = 2},
        CodeOptions{.n = 7, .k = 5, .field = 32, .depth = 3}}) {
    INFO("(", options.n, ",", options.k, ") at depth ", options.depth.value());
    const Code code(options);
    const Packets source = random_packets(code.source_packets(), 12, random);
    const Packets packets = encode_all(code, source);
    for (unsigned block = 0; block < code.units(); ++block)
      CHECK(satisfies_deep_checks(code, packets, block));

    for (const unsigned node : {0U, code.k(), code.n() - 1}) {
      Packets stored(code.packets(), Bytes(12, 0xA5));
      code.encode_node(node, inputs_of(source), outputs_of(stored), 12);
      CHECK(std::equal(stored.begin(), stored.end(), packets.begin() + node * code.packets()));
      const unsigned slot = random.below(code.packets());
      const Matrix row(code.field(), 1, code.source_packets(), code.coefficients(node, slot));
      CHECK(reference_apply(row, source, 12).front() == stored[slot]);
    }
  }
}

TEST_CASE("deep encoding of long packets is the same in every slice") {
  Random random(2);
  // Two of its parity nodes share an axis, so that layers must be solved together.
  const Code code(deep(8, 4, 2));
  CHECK(satisfies_deep_checks(code, encode_all(code, random_packets(64, 9001, random)), 0));
}

TEST_CASE("every k nodes of a deep code decode") {
  for (const CodeOptions& options :
       {deep(6, 4, 2), deep(6, 4, 3), deep(9, 6, 2), deep(9, 6, 3), deep(12, 8, 2), deep(14, 10, 2),
        deep(4, 1, 2), deep(7, 2, 2), deep(16, 14, 4)}) {
    check_every_deep_set(options);
  }
  CHECK(check_node_sets(Code(deep(9, 6, 2))).undecodable == 0);
}

// For scripts/check-layered.
TEST_CASE("every k nodes of the deepest layered codes decode" * doctest::skip()) {
  for (const CodeOptions& options : {deep(12, 8, 3), deep(14, 10, 3), deep(14, 10, 4), deep(16, 10, 2),
                                     deep(20, 16, 2), deep(20, 16, 3)}) {
    check_every_deep_set(options);
  }
}

TEST_CASE("the check by axis accepts a constant exactly if every k nodes decode" *
          doctest::test_suite("long")) {
  unsigned accepted = 0;
  unsigned refused = 0;
  for (const unsigned constant : {2, 6, 7, 9, 13, 14}) {
    CAPTURE(constant);
    const CodeOptions options{.n = 20, .k = 16, .field = 8, .layer_constant = constant, .depth = 2};
    if (check_deep_node_sets(CodeInternals::stored(options)).undecodable == 0) {
      CHECK(Code(options).options().layer_constant == constant);
      ++accepted;
    } else {
      check_error(ErrorKind::invalid, "leave it unset", [&] { static_cast<void>(Code(options)); });
      ++refused;
    }
  }
  CHECK(accepted > 0);
  CHECK(refused > 0);
}

TEST_CASE("a depth implies the layered layout and is stated in the code's 16 bytes") {
  const Code code(deep(14, 10, 4));
  CHECK(code.layout() == Layout::layered);
  CHECK(code.depth() == 4);
  CHECK(code.packets() == 256);
  CHECK(Code(code.options()) == code);
  CHECK(wire_of(code) == Bytes{14, 0, 10, 0, 1, 0, 0, 1, 1, 0, 0, 1, 2, 0, 8, 0x68});
  CHECK(code_of(wire_of(code)) == code);
  CHECK(Code(deep(14, 10, 1)) == Code({.n = 14, .k = 10, .layout = Layout::layered}));
  CHECK(Code({.n = 14, .k = 10, .units = 4, .depth = 2}).packets() == 64);
  CHECK(Code({.n = 14, .k = 10, .units = 4, .depth = 4}).packets() == 256);

  // A program that knows of no depth may turn a layered code's options into another layout's.
  CodeOptions options = Code(deep(6, 4, 1)).options();
  options.layout = Layout::dense;
  options.layer_constant.reset();
  CHECK(Code(options) == Code({.n = 6, .k = 4, .packets = 2, .layout = Layout::dense, .lose = 2}));

  Bytes forged = wire_of(code);
  forged[12] = 1;
  check_error(ErrorKind::invalid, "gives no code", [&] { code_of(forged).coefficients(13, 0); });
}

TEST_CASE("a depth past the limits is refused with one that would work") {
  const auto refused = [](const CodeOptions& options, std::string_view words) {
    check_error(ErrorKind::invalid, words, [&] { static_cast<void>(Code(options)); });
  };
  refused(deep(14, 10, 5), "10240, and the limit is 4096; use depth 4");
  refused(deep(14, 10, 4'000'000'000), "use depth 4");
  refused(deep(16, 10, 4), "use depth 3");
  refused(deep(104, 100, 3), "use depth 2");
  refused(deep(5, 4, 2), "use depth 1");
  refused(deep(32, 16, 2), "too many sets of nodes to check; no depth would work");
  refused(deep(6, 4, 0), "depth is 0");
  refused({.n = 14, .k = 10, .packets = 16, .depth = 3}, "multiple of (n - k)^depth = 64; use depth 2");
  refused({.n = 6, .k = 4, .layout = Layout::dense, .depth = 2}, "a depth belongs to the layered layout");
  refused({.n = 70, .k = 66, .field = 8, .depth = 2}, "use field 16");
}

TEST_CASE("the search for a constant can be cancelled") {
  unsigned asked = 0;
  const RunOptions run{.progress = [&](std::uint64_t, std::uint64_t) { return ++asked < 2; }};
  check_error(ErrorKind::cancelled, "cancelled", [&] { static_cast<void>(Code(deep(120, 116, 2), run)); });
}

TEST_CASE("a Decoder takes a deep code's packets from any k nodes and recoded ones") {
  Random random(3);
  for (const CodeOptions& options : {deep(6, 4, 3), deep(9, 6, 2), deep(14, 10, 2), deep(12, 8, 3)}) {
    const Code code(options);
    const Packets packets = encode_all(code, random_packets(code.source_packets(), 12, random));
    const Matrix generator = code.generator();
    for (unsigned trial = 0; trial < 3; ++trial) {
      Receiver receiver(code);
      if (trial == 0) {
        const Recoder recoder(generator, 3, 1);
        Packets recoded(3, Bytes(12));
        recoder.recode(inputs_of(packets), outputs_of(recoded), 12);
        for (unsigned i = 0; i < 3; ++i) receiver.offer(recoder.coefficients().row(i), recoded[i]);
      }
      const std::vector<unsigned> nodes = shuffled(code.n(), random);
      for (const unsigned node : std::span(nodes).first(code.k())) {
        for (const unsigned slot : shuffled(code.packets(), random)) {
          receiver.offer(generator.row(node * code.packets() + slot), packets[node * code.packets() + slot]);
        }
      }
      CHECK(receiver.restores(packets));
    }
  }
}

}  // namespace regrow::test
