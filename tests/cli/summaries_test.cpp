// What the tool claims after a repair or a check must be true.
#include <sys/xattr.h>

#include "cli/workplace.hpp"

namespace regrow::test {
namespace {

std::string shard_of(unsigned node) { return "s/node-" + std::to_string(node) + "/in.0.shard"; }

void strip_mark(const Workplace& box, unsigned node) {
  REQUIRE(removexattr(box.path(shard_of(node)).c_str(), "user.regrow.mark") == 0);
}

std::uint64_t mark_of(const Workplace& box, unsigned node) {
  return box.json(0, "regrow inspect " + shard_of(node))["mark"].number();
}

}  // namespace

TEST_CASE("a repair beside an absent node is assumed and leaves the store healthy") {
  for (const std::string flag : {"--skip", "--away"}) {
    const Workplace box(5000);
    box.expect(0, "regrow encode in s -n 14 -k 10 && rm -r s/node-0 && regrow repair s");
    box.expect(0, "mv s/node-0 absent && rm -r s/node-1");
    const std::string said = box.expect(0, "regrow repair s --dry-run " + flag + " 0").out;
    CHECK((contains(said, "Run repair again") && !contains(said, "Verified")));
    CHECK(box.json(0, "regrow repair s " + flag + " 0")["guarantee"].text() == "assumed");
    box.expect(0, "mv absent s/node-0 && regrow verify s");
  }
}

TEST_CASE("a plan is verified against the last report of a node that is away") {
  const Workplace box(5000);
  box.expect(0, "regrow encode in s -n 14 -k 10 && rm -r s/node-0 && regrow repair s");
  box.expect(0, "regrow report s/node-0 -o last && mv s/node-0 absent && rm -r s/node-1");
  box.expect(0, "for i in $(seq 2 13); do regrow report s/node-$i -o r$i; done");
  CHECK(box.json(0, "regrow plan r* --away 0 --dry-run -o plan")["guarantee"].text() == "assumed");
  const JsonReader planned = box.json(0, "regrow plan last r* --away 0 -o plan");
  CHECK(planned["guarantee"].text() == "verified");
  CHECK(planned["sent_bytes"].number() < planned["conventional_bytes"].number());
  box.expect(0, "for i in $(seq 2 13); do regrow send s/node-$i --plan plan -o m$i; done");
  box.expect(0, "regrow rebuild s/node-1 --node 1 --plan plan m* && mv absent s/node-0 && regrow verify s");
}

TEST_CASE("verify calls a packet weak if it is whole and only spoils a set of nodes") {
  const Workplace box(5000);
  box.expect(0, "regrow encode in s -n 14 -k 10 && rm -r s/node-0 && regrow repair s");
  box.expect(0, "mv s/node-0 absent && rm -r s/node-1 && regrow repair s --skip 0 --method search");
  const std::string said = box.expect(1, "mv absent s/node-0 && regrow verify s").out;
  CHECK((contains(said, " weak\n") && !contains(said, "packet lost") && !contains(said, "packets lost")));
  CHECK_FALSE(box.json(1, "regrow verify s")["files"].items().at(0)["weak"].items().empty());
  CHECK(box.json(0, "regrow repair s --away 0 --away 1")["guarantee"].text() == "decodable");
  box.expect(0, "regrow repair s && regrow verify s");
}

TEST_CASE("a repair that cannot finish is never called verified and only a true loss is called one") {
  const Workplace box(5000);
  box.expect(0, "regrow encode in s -n 6 -k 4 && rm -r s/node-0");
  const JsonReader waiting = box.json(4, "regrow repair s --away 1 --away 2");
  CHECK((waiting["guarantee"].text() == "decodable" && waiting["lost_ranges"].items().empty()));
  CHECK(box.json(2, "rm -r s/node-[12] && regrow repair s")["guarantee"].text() == "none");
}

TEST_CASE("a search says that it ends the compatibility which a generator gave") {
  for (const std::string generator : {"backblaze", "jerasure"}) {
    const Workplace box(5000);
    box.expect(0, "regrow encode in s -n 6 -k 4 --generator " + generator + " && rm -r s/node-0");
    CHECK_FALSE(contains(box.expect(0, "regrow repair s --method exact --dry-run").err, "no longer"));
    box.expect_error(0, "regrow repair s", "--method exact");
  }
}

TEST_CASE("inspect and list tell the helpers that a code is designed for") {
  const Workplace box(5000);
  CHECK(box.json(0, "regrow encode in all -n 6 -k 3")["helpers"].number() == 5);
  box.expect(0, "regrow encode in s -n 6 -k 3 --depth 2 --helpers 4");
  const JsonReader shard = box.json(0, "regrow inspect " + shard_of(0));
  CHECK((shard["helpers"].number() == 4 && shard["format"].number() == 4));
  CHECK(contains(box.expect(0, "regrow list s").out, "for 4 helpers"));
}

TEST_CASE("a repair hands the mark on so that a removed file stays removed") {
  const std::string four_steps = R"(set -e
    for i in 0 1 2; do regrow report s/node-$i -o r$i --force; done
    regrow plan r? -o plan --force 2>&1 | grep -q "lacks the store's mark"
    for i in 0 1 2; do regrow rebuild s/node-$i --node $i --plan plan; done)";
  for (const std::string& repair : {std::string("regrow repair s"), four_steps}) {
    const Workplace box(5000);
    box.expect(0, "regrow encode in s -n 3 -k 1 && cp -a s/node-0 old");
    const std::uint64_t mark = mark_of(box, 0);
    REQUIRE(mark != 0);
    for (unsigned node = 0; node < 3; ++node) {
      strip_mark(box, node);
      box.expect(0, "regrow repair s --dry-run && regrow repair s --away " + std::to_string(node));
      CHECK(mark_of(box, node) == 0);
      box.expect(0, repair);
      CHECK(mark_of(box, node) == mark);
    }
    box.expect(0, "regrow remove s --name in && rm -r s/node-0 && cp -a old s/node-0");
    box.expect_error(3, "regrow decode s --name in -o out", "was removed");
  }
}

}  // namespace regrow::test
