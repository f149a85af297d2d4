#include "cli/process.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

TEST_CASE("tradeoff gives the corners as JSON as a table and as CSV") {
  const Sandbox sandbox;
  const auto corners =
      sandbox.expect(0, "regrow tradeoff -n 4 -k 2 --rho 0.5 --json").json()["corners"].items();
  REQUIRE(corners.size() == 2);
  CHECK(corners[0]["traffic"].text() == "3/8");
  CHECK(corners[1]["storage"].text() == "6/11");
  CHECK(corners[1]["packets"].number() == 6);
  CHECK(corners[1]["lose"].number() == 3);
  CHECK(corners[1]["beta"].number() == 1);
  CHECK(corners[1]["source_packets"].number() == 11);

  CHECK(contains(sandbox.expect(0, "regrow tradeoff -n 4 -k 2").out,
                 "-n 4 -k 2 --packets 6 -r 1 --lose 3 --beta 1"));
  CHECK(contains(sandbox.expect(0, "regrow tradeoff -n 4 -k 3 -r 2").out, "Reed-Solomon can lose data"));
  CHECK(sandbox.expect(0, "regrow tradeoff -n 4 -k 3 -r 2 --compare 7:2:3:1/3 --csv").out ==
        "n,k,r,rho,storage,traffic,packets,lose,beta,source_packets\n"
        "4,3,2,1/2,2/5,2/5,2,1,1,5\n"
        "7,2,3,1/3,1/2,2/3,3,2,1,6\n");
}

TEST_CASE("tradeoff answers for a chosen point or names the nearest") {
  const Sandbox sandbox;
  CHECK(sandbox.expect(0, "regrow tradeoff -n4 -k2 --storage 2/3 --json").json()["point"]["traffic"].text() ==
        "1/5");
  CHECK(sandbox.expect(0, "regrow tradeoff -n4 -k2 --traffic 0.2 --json").json()["point"]["storage"].text() ==
        "2/3");
  sandbox.expect_error(3, "regrow tradeoff -n 4 -k 3 -r 2 --storage 1/3", "storage 2/5 with traffic 2/5");
  sandbox.expect_error(3, "regrow tradeoff -n 4 -k 2 --storage 1/2 --traffic 1/4", "below the bound");
}

TEST_CASE("tradeoff gives the curve for fewer helpers with flags that name them") {
  const Sandbox sandbox;
  const auto curve = sandbox.expect(0, "regrow tradeoff -n 14 -k 10 --rho 0 --helpers 12 --json").json();
  CHECK(curve["helpers"].number() == 12);
  CHECK(curve["corners"].items()[0]["traffic"].text() == "2/5");
  CHECK(curve["corners"].items()[0]["flags"].text() ==
        "-n 14 -k 10 --packets 3 -r 1 --lose 3 --beta 1 --helpers 12");
  CHECK(sandbox.expect(0, "regrow tradeoff -n 3 -k 1 --rho 0 --compare 5:2:2:0:2 --csv").out ==
        "n,k,r,rho,storage,traffic,packets,lose,beta,source_packets,helpers\n"
        "3,1,1,0,1,1,2,2,1,2,2\n"
        "5,2,2,0,1/2,1,1,1,1,2,2\n");
  CHECK(contains(sandbox.expect(0, "regrow tradeoff -n 6 -k 4 --helpers 3").out, "fewer than k helpers"));
  CHECK(contains(sandbox.expect(0, "regrow tradeoff -n 6 -k 4 --helpers 4 --svg -").out, "d=4"));
  sandbox.expect_error(3, "regrow tradeoff -n 14 -k 10 --helpers 14", "from 1 to n - r = 13");
}

TEST_CASE("tradeoff says why a point's code needs --sampled or cannot be made") {
  const Sandbox sandbox;
  const std::string command = "regrow tradeoff -n 7 -k 5 -r 3 --rho 3/4 --traffic 0";
  const std::string text = sandbox.expect(0, command).out;
  CHECK(contains(text, "768320 ways in which 3 nodes can lose 2 of 8 packets"));
  CHECK(contains(text, "beta is 0, but a node that repairs itself"));
  CHECK(contains(sandbox.expect(0, command + " --json").json()["corners"].items()[1]["caveat"].text(),
                 "--sampled"));
}

TEST_CASE("tradeoff refuses bad parameters") {
  const Sandbox sandbox;
  sandbox.expect_error(3, "regrow tradeoff -n 4", "-k is required");
  sandbox.expect_error(3, "regrow tradeoff -n 4 -k 5", "k is 5");
  sandbox.expect_error(3, "regrow tradeoff -n 4 -k 2 --rho 3/2", "rho is 3/2");
  sandbox.expect_error(3, "regrow tradeoff -n 4 -k 2 --compare 4:2", "N:K:R:RHO");
  sandbox.expect_error(3, "regrow tradeoff -n 4 -k 2 --csv --json", "--csv and --json");
  sandbox.expect_error(3, "REGROW_BACKEND=abacus regrow tradeoff -n 4 -k 2", "abacus");
}

TEST_CASE("a plot overwrites a file only with --force and leaves no half file") {
  const Sandbox sandbox;
  sandbox.write("plot.svg", "mine");
  sandbox.expect_error(3, "regrow tradeoff -n 4 -k 2 --svg plot.svg", "--force");
  CHECK(sandbox.read("plot.svg") == "mine");
  sandbox.expect(0, "regrow tradeoff -n 4 -k 2 --svg plot.svg --force");
  CHECK(contains(sandbox.read("plot.svg"), "Reed-Solomon"));
  CHECK(sandbox.expect(0, "regrow tradeoff -n 4 -k 2 --svg -").out == sandbox.read("plot.svg"));

  sandbox.expect_error(4, "regrow tradeoff -n 4 -k 2 --svg missing/plot.svg", "No such file");
  sandbox.expect_error(4, "ulimit -f 1; regrow tradeoff -n 4 -k 2 --svg big.svg", "File too large");
  sandbox.expect(1, "test -e big.svg");
}

TEST_CASE("the figure in the docs is what its documented command draws") {
  const Sandbox sandbox;
  sandbox.expect(0, "docs='" REGROW_TEST_DATA R"(/../../docs'
      mkdir docs && sed -n '/^regrow tradeoff .*docs.tradeoff.svg/,/^```/p' "$docs/theory.md" | sed '$d' | sh -e &&
      cmp docs/tradeoff.svg "$docs/tradeoff.svg")");
}

}  // namespace
TEST_CASE("tradeoff marks the codes that encode refuses or repairs at the bound only if sampled") {
  const Sandbox box;
  const std::string usual = box.expect(0, "regrow tradeoff -n 14 -k 10").out;
  CHECK(!contains(usual, "limits"));
  CHECK(!contains(usual, "--sampled"));
  CHECK(contains(box.expect(0, "regrow tradeoff -n 14 -k 10 --rho 0.33").out, "past encode's limits"));
  CHECK(contains(box.expect(0, "regrow tradeoff -n 24 -k 16 --rho 0").out, "--beta 1 --sampled"));
  box.expect_error(0, "regrow encode - s -n 24 -k 16", "its repairs will be conventional");
}

}  // namespace regrow::test
