#include "cli/workplace.hpp"

namespace regrow::test {
namespace {

/// The file `f` is replaced by `in` while nodes 0 and 1 are away, and they come back with `old`.
void replace_while_away(const Workplace& box, const std::string& code) {
  box.expect(0, "echo old >old && regrow encode old s --name f " + code +
                    " && mkdir away && mv s/node-0 s/node-1 away && regrow encode in s --name f --force " +
                    code + " && rm -r s/node-0 s/node-1 && mv away/* s");
}

}  // namespace

TEST_CASE("the newest version wins and repair brings it to the nodes that were away") {
  for (const std::string code : {"-n 6 -k 2", "-n 4 -k 2"}) {
    const Workplace box(5000);
    replace_while_away(box, code);
    box.expect(1, "regrow verify s");
    box.expect(0, "regrow repair s && regrow verify s && regrow decode s -o - | cmp - in");
    box.expect(0, "rm -r s/node-[2-5] && regrow decode s -o - | cmp - in");
    CHECK(box.expect(0, "ls -A s/node-0").out == "f.0.shard\n");
  }
}

TEST_CASE("the four steps bring the newest version or its removal to a node that was away") {
  const Workplace box(5000);
  const std::string steps = R"(for i in 0 1 2 3; do regrow report s/node-$i -o r$i --force; done
    regrow plan r? -o plan --force
    for i in 0 1 2 3; do regrow send s/node-$i --plan plan -o m$i --force; done
    for i in 0 1 2 3; do regrow rebuild s/node-$i --node $i --plan plan m?; done)";
  replace_while_away(box, "-n 4 -k 2");
  box.expect(0, "set -e; " + steps + "; regrow decode s/node-0 s/node-1 -o - | cmp - in");
  box.expect(0, "set -e; mv s/node-1 .; regrow remove s --name f; mv node-1 s; " + steps);
  CHECK(box.expect(0, "find s -name '*.shard'").out.empty());
}

TEST_CASE("if only an older version survives then decode says so and repair does not overwrite it") {
  const Workplace box(5000);
  replace_while_away(box, "-n 6 -k 2");
  box.expect(0, "rm -r s/node-[3-5] && cp -r s before");
  box.expect_error(2, "regrow decode s -o out", "only an older version of 'f' survives");
  box.expect(2, "regrow verify s");
  box.expect(2, "regrow repair s");
  box.expect(0, "diff -r s before && regrow decode s/node-0 s/node-1 -o - | cmp - old");
}

TEST_CASE("versions that nothing tells apart are not healthy until one is stored again") {
  const Workplace box(5000);
  box.expect(
      0, "echo other >other && regrow encode in s -n 4 -k 2 && regrow encode other t -n 4 -k 2 --name in");
  box.expect(0, "cp -r t/node-0 t/node-1 s");
  box.expect_error(3, "regrow repair s", "nothing says which is newer");
  box.expect(3, "regrow decode s -o out");
  box.expect(2, "regrow verify s");
  box.expect(0, "regrow encode in s -n 4 -k 2 --force && regrow verify s && regrow decode s -o - | cmp - in");
  CHECK(box.expect(0, "ls -A s/node-0").out == "in.0.shard\n");
}

TEST_CASE("a higher number from another history neither outranks a file nor gets it deleted") {
  for (const std::string there : {"remove t --name in", "encode newer t -n 4 -k 2 --name in --force"}) {
    const Workplace box(5000);
    box.expect(
        0, "echo other >other && echo newer >newer && regrow encode other t -n 4 -k 2 --name in && regrow " +
               there);
    box.expect(0, "regrow encode in s -n 4 -k 2 && rm -r s/node-3 && cp -r t/node-3 s");
    box.expect(0, "regrow repair s && regrow verify s && regrow decode s -o - | cmp - in");
  }
}

TEST_CASE(
    "of two files that nothing orders: the one that repair preferred still wins on the nodes that hold "
    "both") {
  const Workplace box(5000);
  box.expect(0, "echo old >old && regrow encode old t -n 6 -k 2 --name in && regrow encode in s -n 6 -k 2");
  box.expect(0, "cp -r t/node-0 t/node-1 s && regrow repair s && rm -r s/node-[2-5]");
  box.expect(0, "regrow decode s -o - | cmp - in");
}

TEST_CASE("storing the same content again keeps its version so its other shards still count") {
  const Workplace box(5000);
  box.expect(
      0, "regrow encode in s -n 6 -k 4 && cp -r s t && regrow encode in t -n 6 -k 4 --force && diff -r s t");
}

TEST_CASE("replacing or removing a file warns when most of its nodes are away") {
  for (const std::string command : {"remove s --name in", "encode in s -n 6 -k 2 --force"}) {
    const Workplace box(5000);
    box.expect(0, "regrow encode in s -n 6 -k 2 && rm -r s/node-[0-3]");
    box.expect_error(0, "regrow " + command, "at most half of the nodes");
  }
}

TEST_CASE("a file that is removed while a node is away stays removed") {
  const Workplace box(5000);
  box.expect(
      0, "regrow encode in s -n 3 -k 1 --name f && regrow encode in s -n 3 -k 1 --name g && mv s/node-1 .");
  box.expect_error(0, "regrow remove s --name f", "node 1 is away");
  box.expect(0, "mv node-1 s && regrow verify s && regrow decode s -o - | cmp - in");
  CHECK(box.json(0, "regrow list s")["files"].items().size() == 1);
  box.expect_error(3, "regrow decode s --name f -o out", "it was removed");
  // That one shard restores the file, so only another removal deletes it.
  box.expect_error(0, "regrow repair s && test -e s/node-1/f.0.shard", "regrow remove STORE --name 'f'");
  box.expect(0, "regrow remove s --name f && test ! -e s/node-1/f.0.shard");
  box.expect_error(3, "regrow remove s --name f", "it was removed");
  box.expect(0, "regrow encode in s -n 3 -k 1 --name f && regrow decode s --name f -o - | cmp - in");
  box.check_no_hidden_file();
}

TEST_CASE("files of both formats share a store and each is repaired in its own") {
  const Workplace box(5000);
  box.expect(0, "cp -r '" REGROW_TEST_DATA "/format-1/interleaved-8-fresh' s && chmod -R u+w s");
  box.expect(0, "regrow encode in s -n 3 -k 2 && rm -r s/node-1 && regrow repair s && regrow verify s");
  CHECK(box.json(0, "regrow inspect s/node-1/original.0.shard")["format"].number() == 1);
  CHECK(box.json(0, "regrow inspect s/node-1/in.0.shard")["format"].number() == 3);
  box.expect(0, "regrow decode s --name original -o - | cmp - '" REGROW_TEST_DATA "/format-1/original'");
}

TEST_CASE("the frozen reports and plans and messages of every format still repair a node") {
  for (const std::string format : {"1", "2", "3", "4"}) {
    const Workplace box(5000);
    const std::string store = format + (format >= "3" ? "/deep-8-fresh" : "/interleaved-8-fresh");
    box.expect(0, "cp -r '" REGROW_TEST_DATA "'/format-" + store + " s");
    box.expect(0, "cp '" REGROW_TEST_DATA "'/steps-" + format + "/* . && chmod -R u+w s && rm -r s/node-0");
    CHECK(box.json(0, "regrow plan report-? --dry-run -o new")["mended_nodes"].items().size() == 1);
    box.expect(0, "regrow send s/node-2 --plan plan -o - | cmp - message-2");
    box.expect(0, "regrow rebuild s/node-0 --node 0 --plan plan message-? && regrow verify s");
  }
}

}  // namespace regrow::test
