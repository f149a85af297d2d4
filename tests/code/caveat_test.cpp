// What a code says, when it is made, of repairs that will cost more than it was designed for.

#include <regrow/repair.hpp>
#include <regrow/tradeoff.hpp>

#include "support/helpers.hpp"

namespace regrow::test {
namespace {

bool says(const std::string& text, std::string_view words) { return text.find(words) != std::string::npos; }

}  // namespace

TEST_CASE("a caveat blames the losses or the sets of nodes as is true") {
  CodeOptions options{.n = 7, .k = 5, .packets = 8, .r = 3, .lose = 2, .beta = 1};
  // 35 choices of three nodes, and 28 of two packets on each.
  const std::string caveat = Code(options).caveat();
  CHECK(says(caveat, "768320 ways in which 3 nodes can lose 2 of 8 packets"));
  CHECK(says(caveat, "`sampled`"));
  CHECK_FALSE(says(caveat, "sets of nodes"));
  const Tradeoff curve({.n = 7, .k = 5, .r = 3, .rho = {3, 4}});
  CHECK(curve.caveat(curve.minimum_bandwidth()) == caveat);
  CHECK(curve.caveat(curve.minimum_storage()).empty());
  options.sampled = true;
  CHECK(Code(options).caveat().empty());

  CHECK(says(Code({.n = 40, .k = 30}).caveat(), "too many sets of nodes"));
  CHECK(says(Code({.n = 20, .k = 10, .field = 8}).caveat(), "a larger field"));
  CHECK(Code({.n = 14, .k = 10}).caveat().empty());
  CHECK(Code({.n = 104, .k = 100, .depth = 1}).caveat().empty());
}

TEST_CASE("a corner with no caveat is repaired at its traffic and one with a caveat is not") {
  unsigned with_caveat = 0;
  for (const TradeoffOptions& options :
       {TradeoffOptions{7, 5, 3, {3, 4}}, {6, 5, 2, {2, 3}}, {6, 4, 3, {3, 4}}, {5, 3, 1, {1, 2}}}) {
    const Tradeoff curve(options);
    for (const TradeoffPoint& corner : curve.corners()) {
      INFO("n ", options.n, ", k ", options.k, ", storage ", corner.storage.to_string());
      const PacketCounts counts = curve.smallest_code(corner);
      const auto narrow = [](std::uint64_t count) { return static_cast<unsigned>(count); };
      Inventory inventory(Code({.n = options.n,
                                .k = options.k,
                                .packets = narrow(counts.packets),
                                .r = options.r,
                                .lose = narrow(counts.lose),
                                .beta = narrow(counts.beta)}));
      for (unsigned lost = 0; lost < options.r * counts.lose; ++lost)
        inventory.lose(lost % options.r, lost / options.r);
      const bool as_designed = plan_repair(inventory).sent_packets() <= curve.helpers() * counts.beta;
      CHECK(as_designed == curve.caveat(corner).empty());
      with_caveat += as_designed ? 0 : 1;
    }
  }
  CHECK(with_caveat > 0);
}

TEST_CASE("the advice for a Backblaze code of over 256 nodes warns of klauspost's other bytes") {
  CHECK(says(Code({.n = 300, .k = 200, .generator = Generator::backblaze}).caveat(), "Leopard's bytes"));
  CHECK_FALSE(says(Code({.n = 256, .k = 200, .generator = Generator::backblaze}).caveat(), "Leopard"));
  check_error(ErrorKind::invalid, "Leopard's bytes",
              [] { return Code({.n = 300, .k = 290, .field = 8, .generator = Generator::backblaze}); });
}

TEST_CASE("a point that has no code says why") {
  const Tradeoff curve({.n = 4, .k = 2, .rho = {1, 2}});
  CHECK(says(curve.caveat({1, 0}), "no code for this point: beta is 0, but a node that repairs itself"));
  CHECK(says(curve.caveat({{1001, 2000}, 1}), "the limit"));
  check_error(ErrorKind::invalid, "below the bound", [&] { curve.caveat({{1, 2}, {1, 4}}); });
}

}  // namespace regrow::test
