// What may delete a shard, and what must.
#include "cli/workplace.hpp"

namespace regrow::test {
namespace {

const std::string four_steps_on_six = R"(
  for i in 0 1 2 3 4 5; do regrow report s/node-$i -o r$i --force; done
  regrow plan r? -o plan --force
  for i in 0 1 2 3 4 5; do regrow send s/node-$i --plan plan -o m$i --force; done
  for i in 0 1 2 3 4 5; do regrow rebuild s/node-$i --node $i --plan plan m?; done
)";

/// Each makes a later version of `in` in the store t.
const std::vector<std::string> ends_of_in{"regrow remove t --name in",
                                          "seq 999 | regrow encode - t -n 6 -k 4 --name in --force"};

}  // namespace

TEST_CASE("a disk from another store of the same file replaces nothing even once every shard is regrown") {
  for (const std::string& repair : {std::string("regrow repair s\n"), four_steps_on_six}) {
    for (const std::string& end : ends_of_in) {
      for (const bool is_regrown : {false, true}) {
        INFO(repair, end, is_regrown);
        const Workplace box(5000);
        box.expect(0, "for store in s t; do regrow encode in $store -n 6 -k 4; done; diff -r s t && " + end);
        if (is_regrown)
          box.expect(0, "set -e; for lost in 01 23 45; do rm s/node-[$lost]/*; " + repair + "done");
        box.expect(0, "rm -r s/node-3 && cp -a t/node-3 s && regrow decode s -o - | cmp - in");
        box.expect(0, "set -e; " + repair + "regrow verify s");
        box.expect(0, "regrow decode s/node-[0-3] -o - | cmp - in");
      }
    }
  }
}

TEST_CASE("a repair of a later version leaves the first version of another store as it is") {
  for (const std::string& repair : {std::string("regrow repair s\n"), four_steps_on_six}) {
    const Workplace box(5000);
    box.expect(0, "for store in s t; do regrow encode in $store -n 6 -k 2; done; echo other >other");
    box.expect(0, "regrow encode other s -n 6 -k 2 --name in --force && cp -a t/node-[01] s");
    box.expect(0, "set -e; " + repair + "regrow decode s -o - | cmp - other");
    box.expect(0, "regrow decode s/node-[01]/in.0.shard -o - | cmp - in");
  }
}

TEST_CASE("a backup of a first version is the older one whether or not it has kept its attributes") {
  for (const std::string copy : {"cp -r", "cp -a"}) {
    for (const std::string& end : ends_of_in) {
      INFO(copy, end);
      const Workplace box(5000);
      box.expect(0, "regrow encode in t -n 6 -k 4 && " + copy + " t backup");
      box.expect(0, end);
      box.expect(0, "rm -r t/node-[0-3] && " + copy + " backup/node-[0-3] t");
      if (end == ends_of_in[0]) {
        box.expect_error(3, "regrow decode t --name in -o out", "it was removed");
      } else {
        box.expect_error(2, "regrow decode t -o out", "only an older version of 'in' survives");
      }
    }
  }
}

TEST_CASE("a store that has lost its marks cannot replace the file of one that has them") {
  for (const std::string& end : ends_of_in) {
    const Workplace box(5000);
    box.expect(0, "for store in s u; do regrow encode in $store -n 6 -k 4; done; cp -r u t && " + end);
    box.expect(0, "rm -r s/node-3 && cp -r t/node-3 s && regrow repair s && regrow verify s");
    box.expect(0, "regrow decode s -o - | cmp - in");
  }
}

TEST_CASE("two stores that a release made of one file part ways when it is next replaced") {
  for (const std::string format : {"1", "2"}) {
    const Workplace box(5000);
    const std::string frozen = "'" REGROW_TEST_DATA "'/format-" + format + "/interleaved-8-fresh";
    box.expect(0,
               "for store in s t; do cp -r " + frozen + " $store; done; chmod -R u+w s t && cp -r s backup");
    box.expect(0, "for store in s t; do regrow encode in $store -n 3 -k 1 --name original --force; done");
    box.expect(0, "seq 999 | regrow encode - t -n 3 -k 1 --name original --force");
    box.expect(0, "rm -r s/node-0 && cp -a t/node-0 s && regrow repair s && regrow decode s -o - | cmp - in");
    // Its own earlier version is still the older one.
    box.expect(0, "rm -r s/node-[01] && cp -r backup/node-[01] s && regrow decode s -o - | cmp - in");
  }
}

TEST_CASE("a tiny file that decodes from one node is not said to be lost") {
  const Workplace box(5000);
  box.expect(0, "regrow encode in s -n 6 -k 4 && cp -a s before && printf abcd >tiny");
  box.expect(0, "regrow encode tiny s -n 6 -k 4 --name in --force && cp -a before/node-[1-5] s");
  box.expect(0, "regrow decode s -o out 2>notes && cmp out tiny && ! grep 'only an older version' notes");
}

TEST_CASE("a tombstone does not delete a tiny file that one parity node restores") {
  const Workplace box(2);
  box.expect(0, "regrow encode in s -n 6 -k 4 && cp -a s before && regrow remove s --name in");
  box.expect(0, "rm -r s/node-5 && cp -a before/node-5 s && regrow repair s");
  box.expect(0, "regrow decode s/node-5/in.0.shard -o - | cmp - in");
}

TEST_CASE("a tombstone does not delete a file that needs a shard that was put aside") {
  for (const std::string& repair : {std::string("regrow repair s --name in\n"), four_steps_on_six}) {
    const Workplace box(5000);
    box.expect(0, "regrow encode in s -n 6 -k 2 && cp -a s before && regrow remove s --name in");
    box.expect(0,
               "rm -r s/node-2 && cp -a before/node-2 s && cp -a before/node-0/* s/node-2/in.copy.1.shard");
    box.expect(0, "set -e; " + repair + "regrow decode s/node-2/*.shard -o - | cmp - in");
  }
}

TEST_CASE("a store's mark is the commonest among its shards") {
  const Workplace box(5000);
  box.expect(0, "for store in s t; do regrow encode in $store -n 6 -k 4; done");
  box.expect(0, "cp -a t/node-[05] s && regrow remove t --name in && rm -r s/node-3 && cp -a t/node-3 s");
  box.expect(0, "set -e" + four_steps_on_six + "regrow verify s && regrow decode s -o - | cmp - in");
}

TEST_CASE("the tombstones of a store that was made apart neither delete nor hide a file") {
  for (const std::string wander :
       {"rm -r s/node-3 && cp -r t/node-3 s", "rm -r s/node-[0-3] && cp -r t/node-[0-3] s", "cp -r t/* s"}) {
    const Workplace box(5000);
    box.expect(0, "for store in s t; do regrow encode in $store -n 6 -k 2; done; regrow remove t --name in");
    box.expect(0, wander + " && regrow repair s && regrow verify s");
    box.expect(0, "regrow decode s/node-0 s/node-3 -o - | cmp - in");
  }
}

TEST_CASE("two stores of the same bytes may trade half of their disks") {
  const Workplace box(5000);
  box.expect(0, "for store in s t; do regrow encode in $store -n 4 -k 2; done; cp -r t/node-[01] s");
  box.expect(0, "regrow decode s -o - | cmp - in && regrow repair s && regrow verify s");
}

TEST_CASE("a tombstone of the file's own history deletes nothing that may decode until remove is run") {
  for (const std::string wander : {"rm -r s/node-3 && cp -r t/node-3 s", "cp -r t/* s"}) {
    const Workplace box(5000);
    box.expect(0, "regrow encode in s -n 6 -k 4 && cp -a s t && regrow remove t --name in && " + wander);
    box.expect(0, "cp -r s before && echo other >other");
    box.expect_error(0, "regrow repair s", "regrow remove STORE --name 'in'");
    box.expect_error(0, "set -e" + four_steps_on_six, "regrow remove STORE --name 'in'");
    box.expect_error(0, "regrow list s", "regrow remove STORE --name 'in'");
    box.expect(0, "regrow report t/node-3 -o lone && regrow plan lone -o plan --force");
    box.expect(0, "regrow rebuild s/node-0 --node 0 --plan plan");
    box.expect_error(3, "regrow decode s -o out", "decode its shards alone");
    box.expect_error(3, "regrow encode other s -n 6 -k 4 --name in", "exists already");
    // Nor while the nodes that would complete it are away.
    box.expect(0, "mkdir away && mv s/node-[0-2] away && regrow repair s && mv away/* s");
    box.expect(0, "diff -r s before && regrow decode s/*/in.0.shard -o - | cmp - in");
    CHECK(box.expect(0, "regrow remove s --name in >&2 && find s -name '*.shard'").out.empty());
  }
}

TEST_CASE("the copies that a repair puts aside go with their file") {
  for (const std::string command : {"remove s --name in", "encode other s -n 6 -k 4 --name in --force"}) {
    const Workplace box(100'000);
    box.expect(0, R"(set -e; echo other >other; regrow encode in s -n 6 -k 4 --packet-size 1K
      for shard in s/node-[12]/in.0.shard; do
        for offset in 0 $(($(stat -c %s $shard) - 4096)); do
          dd if=/dev/zero of=$shard bs=4K count=1 seek=$offset oflag=seek_bytes conv=notrunc
        done
        cp $shard ${shard%0.shard}copy.1.shard
      done)" + four_steps_on_six);
    box.expect(0, "regrow encode other s -n 3 -k 2 --name kept && cp -r s before && regrow " + command);
    CHECK(box.expect(0, "regrow verify s >&2 && find s -name '*.copy.*'").out.empty());
    // So do those on a disk that was away, or that a release left behind.
    box.expect(0, "cd before && cp --parents */*.copy.* ../s");
    CHECK(box.expect(0, "regrow verify s >&2 && regrow " + command + " >&2 && find s -name '*.copy.*'")
              .out.empty());
  }
}

TEST_CASE("a file that is called like a copy stays and one of which only scraps are left can be removed") {
  const Workplace box(5000);
  box.expect(0, "for name in f f.copy; do regrow encode in s -n 3 -k 2 --units 2 --name $name; done");
  box.expect(
      0,
      "truncate -s 9 s/node-0/f.copy.1.shard && regrow remove s --name f && test -e s/node-0/f.copy.1.shard");
  box.expect(2, "truncate -s 9 s/*/f.copy.* && regrow verify s");
  box.expect(0, "regrow remove s --name f.copy && regrow verify s");
}

}  // namespace regrow::test
