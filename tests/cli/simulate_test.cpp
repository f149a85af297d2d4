#include "cli/process.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

TEST_CASE("simulate reports traffic beside the bound and Reed-Solomon's") {
  const Sandbox sandbox;
  const JsonReader result = sandbox.expect(0, "regrow simulate -n 6 -k 4 --rounds 20 --seed 3 --json").json();
  CHECK(result["rounds"].number() == 20);
  CHECK(result["failures"].number() == 0);
  CHECK(result["sent_packets"].number() == 100);
  CHECK(result["read_packets"].number() >= 100);
  CHECK(result["bound_packets"].number() == 100);
  CHECK(result["conventional_packets"].number() == 160);
  CHECK(result["field"].number() == 8);
  CHECK(result["plan_ms_median"].real() >= 0);

  const Finished text = sandbox.expect(
      0, "regrow simulate -n 4 -k 3 --packets 2 -r 2 --lose 1 --beta 1 --rounds 10 --pattern kept");
  CHECK(contains(text.out, "10 rounds, 0 failures"));
  CHECK(text.err.empty());
}

TEST_CASE("simulate says how a wide code is repaired") {
  const Sandbox sandbox;
  const std::string wide = "regrow simulate -n 30 -k 20 --packets 4 --rounds 1";
  CHECK(contains(sandbox.expect(0, wide).err, "repaired conventionally"));
  CHECK(contains(sandbox.expect(0, wide + " --sampled").out, "Ranks were sampled"));
}

TEST_CASE("simulate repairs from as many helpers as it is told") {
  const Sandbox sandbox;
  const std::string command = "regrow simulate -n 8 -k 4 --helpers 5 --packets 2 --lose 2 --rounds 20";
  const JsonReader result = sandbox.expect(0, command + " --json").json();
  CHECK(result["helpers"].number() == 5);
  CHECK(result["sent_packets"].number() == 100);
  CHECK(result["bound_packets"].number() == 100);
  CHECK(contains(sandbox.expect(0, command).out, "5 helpers drawn at random"));
}

TEST_CASE("simulate blames the losses to check where the sets of nodes are few") {
  const Sandbox sandbox;
  const Finished run =
      sandbox.expect(0, "regrow simulate -n 7 -k 5 --packets 8 -r 3 --lose 2 --beta 1 --rounds 1");
  CHECK(contains(run.err, "losses"));
  CHECK_FALSE(contains(run.err, "too many sets"));
}

TEST_CASE("simulate refuses bad parameters") {
  const Sandbox sandbox;
  sandbox.expect_error(3, "regrow simulate -n 4 -k 2", "--rounds is required");
  sandbox.expect_error(3, "regrow simulate -n 4 -k 5 --rounds 1", "k is 5");
  sandbox.expect_error(3, "regrow simulate -n 4 -k 2 --rounds 1 --pattern worst", "worst");
}

}  // namespace
}  // namespace regrow::test
