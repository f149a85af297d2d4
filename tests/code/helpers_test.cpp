// Codes that are made for fewer helpers than all the other nodes.

#include <regrow/tradeoff.hpp>

#include "code/deep_checks.hpp"
#include "code/design.hpp"
#include "code/encoded.hpp"
#include "code/wire.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

CodeOptions helped(unsigned n, unsigned k, unsigned helpers, unsigned depth) {
  return {.n = n, .k = k, .depth = depth, .helpers = helpers};
}

std::vector<CodeOptions> helped_codes() {
  return {helped(9, 6, 7, 5),    helped(12, 8, 10, 4),  helped(14, 10, 12, 2),
          helped(14, 10, 12, 3), helped(14, 10, 12, 5), helped(16, 10, 13, 2),
          helped(16, 10, 13, 4), helped(20, 10, 13, 3), helped(30, 10, 12, 4)};
}

void check_all_sets_decode(const CodeOptions& options) {
  INFO("(", options.n, ",", options.k, ") at depth ", options.depth.value());
  const Code code(options);
  const NodeSets sets = code.depth() == 1 ? check_node_sets(code) : check_deep_node_sets(code);
  CHECK(sets.checked == ways_to_choose(options.n, options.k));
  CHECK(sets.undecodable == 0);
}

void check_sampled_sets_decode(unsigned sets) {
  Random random(sets);
  for (const CodeOptions& options : helped_codes()) {
    INFO("(", options.n, ",", options.k, ") at depth ", options.depth.value());
    const NodeSets found = sample_deep_node_sets(Code(options), sets, random);
    CHECK(found.checked == sets);
    CHECK(found.undecodable == 0);
  }
}

}  // namespace

TEST_CASE("the parity of a deep code for fewer helpers meets the definition") {
  Random random(1);
  for (const CodeOptions& options : helped_codes()) {
    INFO("(", options.n, ",", options.k, ") at depth ", options.depth.value());
    const Code code(options);
    CHECK(satisfies_deep_checks(code, encode_all(code, random_packets(code.source_packets(), 4, random)), 0));
  }
}

TEST_CASE("every k nodes of a layered code for fewer helpers decode") {
  for (const CodeOptions& options :
       {helped(9, 6, 7, 1), helped(14, 10, 12, 1), helped(14, 10, 11, 1), helped(12, 6, 8, 1),
        helped(9, 6, 7, 5), helped(14, 10, 12, 2), helped(14, 10, 12, 3), helped(10, 3, 4, 3)}) {
    check_all_sets_decode(options);
  }
}

TEST_CASE("random sets of k nodes decode in the largest codes for fewer helpers" *
          doctest::test_suite("long")) {
  check_sampled_sets_decode(6);
}

// For scripts/check-layered.
TEST_CASE("every k nodes of the larger codes for fewer helpers decode or else a sample does" *
          doctest::skip()) {
  for (const CodeOptions& options : {helped(12, 8, 10, 4), helped(14, 10, 12, 5), helped(16, 10, 13, 2)}) {
    check_all_sets_decode(options);
  }
  check_sampled_sets_decode(100);
}

TEST_CASE("for fewer helpers too a constant is accepted exactly if every k nodes decode") {
  unsigned accepted = 0;
  unsigned refused = 0;
  for (unsigned constant = 2; constant < 24; ++constant) {
    CAPTURE(constant);
    const CodeOptions options{
        .n = 12, .k = 7, .field = 8, .layer_constant = constant, .depth = 2, .helpers = 8};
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

TEST_CASE("naming all the whole nodes as helpers gives the code that names none") {
  for (const CodeOptions& unset :
       {CodeOptions{.n = 14, .k = 10}, CodeOptions{.n = 14, .k = 10, .r = 2},
        CodeOptions{.n = 14, .k = 10, .depth = 1}, CodeOptions{.n = 14, .k = 10, .depth = 3},
        CodeOptions{.n = 4, .k = 3, .packets = 2, .r = 2, .lose = 1, .beta = 1}}) {
    CodeOptions options = unset;
    options.helpers = unset.n - unset.r;
    CHECK(Code(options) == Code(unset));
    CHECK(Code(unset).helpers() == options.helpers);
    CHECK(wire_of(Code(options)) == wire_of(Code(unset)));
  }
}

TEST_CASE("helpers imply no layout but set the packets and the ranks of each") {
  const Code searched({.n = 14, .k = 10, .helpers = 12});
  CHECK(searched.layout() == Layout::interleaved);
  CHECK(searched.helpers() == 12);
  CHECK(searched.packets() == 6);
  CHECK(Code({.n = 14, .k = 10, .units = 4, .helpers = 12}).packets() == 12);
  CHECK(Code({.n = 14, .k = 10, .r = 2, .helpers = 11}).packets() == 6);
  CHECK(Code({.n = 14, .k = 10, .layout = Layout::layered, .helpers = 12}) == Code(helped(14, 10, 12, 1)));
  CHECK(Code(helped(14, 10, 12, 1)).packets() == 3);
  CHECK(Code({.n = 14, .k = 10, .r = 2, .depth = 2, .helpers = 12}).packets() == 9);

  const Tradeoff curve({.n = 8, .k = 4, .rho = {1, 2}, .helpers = 5});
  for (const TradeoffPoint& corner : curve.corners()) {
    const PacketCounts counts = curve.smallest_code(corner);
    const auto narrow = [](std::uint64_t count) { return static_cast<unsigned>(count); };
    const Code code({.n = 8,
                     .k = 4,
                     .packets = narrow(counts.packets),
                     .lose = narrow(counts.lose),
                     .beta = narrow(counts.beta),
                     .helpers = 5});
    CHECK(code.source_packets() == counts.source_packets);
    CHECK(Code(code.options()) == code);
  }
}

TEST_CASE("helpers stand above n and k in the 16 bytes of a code") {
  const Code code(helped(14, 10, 12, 2));
  CHECK(wire_of(code) == Bytes{14, 12 << 3, 10, 0, 1, 0, 9, 0, 1, 0, 9, 0, 2, 0, 8, 0x28});
  const Code wide({.n = 1000, .k = 990, .packets = 2, .helpers = 993});
  const Bytes wire = wire_of(wide);
  CHECK(Bytes(wire.begin(), wire.begin() + 4) == Bytes{0xe8, 3 | 1 << 3, 0xde, 3 | 31 << 3});
  CHECK(code_of(wire) == wide);
  CHECK(code_of(wire_of(code)) == code);

  Bytes forged = wire_of(Code({.n = 14, .k = 10}));
  forged[1] = 13 << 3;
  check_error(ErrorKind::invalid, "helpers that change nothing", [&] { code_of(forged); });
}

TEST_CASE("a number of helpers that cannot serve is refused with one that would") {
  const auto refused = [](CodeOptions options, std::string_view cause, unsigned advised) {
    const auto make = [&] { return Code(options); };
    check_error(ErrorKind::invalid, cause, make);
    check_error(ErrorKind::invalid, "; helpers = " + std::to_string(advised) + " would work", make);
    options.helpers = advised;
    CHECK(make().helpers() == advised);
  };
  refused({.n = 14, .k = 10, .helpers = 14}, "only n - r = 13 nodes", 13);
  refused({.n = 14, .k = 10, .r = 2, .helpers = 4'000'000'000}, "only n - r = 12 nodes", 12);
  refused({.n = 14, .k = 10, .helpers = 9}, "minimum storage needs at least k = 10", 10);
  refused({.n = 14, .k = 10, .helpers = 0}, "helpers is 0", 10);
  refused(helped(14, 10, 10, 2), "only with more than k = 10", 11);
  refused(helped(14, 10, 13, 5), "use depth 4", 12);
  refused(helped(14, 10, 20, 5), "only n - r = 13 nodes", 12);
  refused({.n = 14, .k = 10, .packets = 16, .depth = 2, .helpers = 12}, "(helpers - k + 1)^depth = 9", 13);
  refused({.n = 8, .k = 4, .packets = 4, .lose = 2, .beta = 1, .helpers = 2}, "may not hold all the data", 4);
  check_error(ErrorKind::invalid, "units is 0",
              [] { return Code({.n = 14, .k = 10, .units = 0, .helpers = 12}); });
}

}  // namespace regrow::test
