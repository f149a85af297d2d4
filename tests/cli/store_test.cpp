#include "cli/workplace.hpp"

namespace regrow::test {

TEST_CASE("encode and verify and repair and decode give the keys and exit codes of the contract") {
  const Workplace box;
  const JsonReader made = box.json(0, "regrow encode in s -n 4 -k 2 --units 2 --packet-size 1KiB");
  for (const auto& [key, value] : {std::pair("n", 4),
                                   {"k", 2},
                                   {"units", 2},
                                   {"packets", 4},
                                   {"source_packets", 8},
                                   {"field", 8},
                                   {"size", 300'000}}) {
    CHECK(made[key].number() == value);
  }
  CHECK(made["layout"].text() == "dense");
  CHECK(box.json(0, "regrow verify s")["status"].text() == "healthy");

  box.expect(0, "mv s/node-2/in.1.shard whole");
  const JsonReader damaged = box.json(1, "regrow verify s");
  CHECK(damaged["status"].text() == "repairable");
  CHECK(damaged["lost_packets"].number() == 74);
  CHECK(contains(box.expect(1, "regrow verify s").out,
                 "node 2  " + std::string(37, '+') + "  74 packets lost"));
  const JsonReader planned = box.json(0, "regrow repair s --dry-run --method conventional");
  CHECK(planned["sent_bytes"].number() == planned["conventional_bytes"].number());
  box.expect(1, "regrow verify s");

  const JsonReader repaired = box.json(0, "regrow repair s");
  CHECK(repaired["methods"].items().at(0).text() == "explicit");
  CHECK(repaired["guarantee"].text() == "verified");
  CHECK(repaired["lost_bytes"].number() == 75'000);
  CHECK(repaired["sent_packets"].number() == 111);
  CHECK(repaired["sent_bytes"].number() == 112'500);
  CHECK(repaired["read_bytes"].number() == 450'000);
  CHECK(repaired["control_bytes"].number() > 0);
  box.expect(0, "cmp whole s/node-2/in.1.shard");
  CHECK(box.expect(0, "regrow repair s").out == "Nothing to repair.\n");

  box.expect(0, "regrow decode s/node-2 s/node-3/in.0.shard s/node-3/in.1.shard -o out && cmp in out");
  box.expect(0, "rm -r s/node-0 s/node-1 s/node-3/in.0.shard");
  CHECK(box.json(2, "regrow verify s")["status"].text() == "unrecoverable");
  box.expect_error(2, "regrow repair s", "bytes 0-299999");
  box.expect_error(2, "regrow decode s -o lost", "2 more packets would do");
  box.expect(1, "test -e lost");
  box.check_no_hidden_file();
}

TEST_CASE("inspect locates each payload and gives its coefficients") {
  const Workplace box;
  box.encode();
  const JsonReader shard = box.json(0, "regrow inspect s/node-1/in.1.shard --list-packets");
  CHECK(shard["node"].number() == 1);
  CHECK(shard["unit"].number() == 1);
  const JsonReader packet = shard["list"].items().at(3);
  CHECK(packet["segment"].number() == 1);
  CHECK(packet["slot"].number() == 3);
  CHECK(packet["ok"].boolean());
  CHECK(packet["coefficients"].items().size() == 16);
  CHECK(packet["coefficients"].items().at(7).number() == 1);
  std::string bytes = box.read("s/node-1/in.1.shard");
  CHECK(bytes.substr(packet["offset"].number(), packet["length"].number()) ==
        box.read("in").substr((16 + 7) * 4096, 4096));
  bytes[packet["offset"].number()] ^= 1;
  box.write("s/node-1/in.1.shard", bytes);
  CHECK_FALSE(
      box.json(0, "regrow inspect s/node-1/in.1.shard --list-packets")["list"].items().at(3)["ok"].boolean());
  box.expect_error(3, "regrow inspect in", "not a regrow shard");
}

TEST_CASE("the four steps repair nodes whose folders lie apart") {
  const Workplace box;
  box.encode();
  box.expect(0, R"(set -e
    for i in 0 1 2 3 4 5; do mv s/node-$i disk$i; done
    rm -r disk4 disk1/in.0.shard
    for i in 0 1 2 3 5; do regrow report disk$i -o r$i; done
    regrow plan r? -o plan
    for i in 0 1 2 3 5; do regrow send disk$i --plan plan -o - > m$i; done)");
  box.expect_error(3, "regrow rebuild disk3 --node 4 --plan plan m?", "holds node 3");
  box.expect_error(3, "regrow rebuild disk4 --node 4 --plan r0 m?", "r0: this is not a regrow plan");
  box.expect_error(3, "regrow rebuild disk4 --node 6 --plan plan m?", "node 6");
  box.expect_error(3, "regrow plan r? -o plan", "exists already");
  box.expect_error(2, "regrow plan r0 r0 r1 r2 -o short", "too little survives");
  box.expect(0, "set -e; for i in 0 1 2 3 4 5; do regrow rebuild disk$i --node $i --plan plan m?; done");
  box.expect(0, "regrow verify disk? && regrow decode disk1 disk3 disk4 disk5 -o - | cmp - in");
}

TEST_CASE("pipes carry a file in and out and a range is read as people type it") {
  const Workplace box;
  box.expect(0, "cat in | regrow encode - s -n 5 -k 3 --packet-size 1K && regrow decode s -o - | cmp - in");
  box.expect(0, "regrow encode in t -n 5 -k 3 --packet-size 1024 --name data --threads 3 && diff -r s t");
  CHECK(box.expect(0, "regrow decode s --range 64K:1.5KiB -o - --json").out ==
        box.read("in").substr(65536, 1536));
  box.expect(0, "regrow decode s -o - | regrow encode - s -n 3 -k 2 --name again && regrow verify s");
  box.expect_error(3, "regrow decode s --name data --range 5 -o -", "OFFSET:LENGTH");
  box.expect_error(3, "regrow decode s --name data --range 1M:1 -o -", "past the end");
}

TEST_CASE("an existing output is overwritten only with --force") {
  const Workplace box;
  box.encode();
  box.write("out", "precious");
  box.expect_error(3, "regrow decode s -o out", "--force");
  CHECK(box.read("out") == "precious");
  box.expect(0, "ln -s out link && regrow decode s -o link --force && test -L link && cmp in out");
  box.expect_error(3, "regrow encode in s -n 6 -k 4 --units 2", "--force");
  box.expect(0, "echo new > in && regrow encode in s -n 6 -k 4 --force && regrow decode s -o - | cmp - in");
}

TEST_CASE("bad paths are refused with their cause") {
  const Workplace box;
  box.expect_error(3, "regrow encode absent s -n 4 -k 2", "absent does not exist");
  box.expect_error(3, "regrow encode . s -n 4 -k 2", "is a folder");
  box.expect_error(3, "regrow encode in in -n 4 -k 2", "is not a folder");
  box.expect_error(3, "regrow encode in s -n 4 -k 2 --name ../x", "holds a '/'");
  box.expect_error(3, "regrow verify s", "s does not exist");
  box.expect_error(2, "mkdir e && regrow decode e -o out", "no usable shard");
  CHECK(box.json(2, "regrow verify e")["status"].text() == "unrecoverable");
  box.expect_error(3, "mkdir -p t/node-0 && ln -s node-0 t/node-1 && regrow encode in t -n 4 -k 2",
                   "same folder");
  box.encode();
  box.expect_error(3, "regrow repair s/node-0", "is not a store");
  box.expect_error(4, "regrow decode s -o absent/out", "No such file");
  box.expect_error(4, "rm -r s/node-3 && ln -s unmounted s/node-3 && regrow repair s", "s/node-3 is a link");
  box.expect(0, "mkdir s/../disk && ln -sfn ../disk s/node-3 && regrow repair s && test -f disk/in.0.shard");
}

TEST_CASE("with no room: the exit code is 4 and nothing is lost and no half file is left") {
  const Workplace box;
  box.encode();
  const std::string cramped = "ulimit -f 40; regrow ";
  box.expect_error(4, "cat in | (" + cramped + "encode - t -n 6 -k 4)", "File too large");
  CHECK(box.expect(0, "find t -type f").out.empty());
  box.expect_error(4, cramped + "encode in s -n 5 -k 4 --force", "File too large");
  box.expect_error(4, cramped + "decode s -o out", "File too large");
  box.expect_error(4, "regrow decode s -o - > /dev/full", "No space left");
  box.expect_error(4, "rm s/node-0/in.0.shard; " + cramped + "repair s", "File too large");
  box.expect(0, "test ! -e out && test ! -e s/node-0/in.0.shard");
  box.check_no_hidden_file();
  box.expect(0, "regrow repair s && regrow decode s -o - | cmp - in");
}

TEST_CASE("an interrupted encode removes its unfinished files") {
  const Workplace box;
  const Finished finished = box.run(R"(
    yes | regrow encode - s -n 4 -k 2 --packet-size 16 & encoder=$!
    until find s -name '.regrow*' -size +1 | grep -q .; do sleep 0.01; done
    kill -TERM $encoder; wait $encoder)");
  CHECK(finished.exit_code == 128 + 15);
  box.check_no_hidden_file();
}

TEST_CASE("odd file names work and stay text in JSON") {
  for (const std::string name :
       {"a b", "résumé", "写真", "-dash", "bad\xff\xfe", "new\nline", "in.0.shard"}) {
    CAPTURE(name);
    const Workplace box(100);
    box.write(name, box.read("in"));
    const std::string quoted = "'" + name + "'";
    CHECK(box.expect(0, "regrow encode -n 3 -k 2 --json -- " + quoted + " s").json().has("name"));
    box.expect(0, "rm s/node-1/" + quoted + ".0.shard");
    CHECK(box.json(1, "regrow verify s")["notes"].items().size() == 1);
    box.expect(0, "regrow repair s && test -f s/node-1/" + quoted + ".0.shard");
    box.expect(0, "regrow decode s --name=" + quoted + " -o - | cmp - in");
  }
}

TEST_CASE("a shard that is a link to another disk is repaired on that disk") {
  const Workplace box;
  box.encode();
  const std::string repair = " && regrow repair s && regrow verify s";
  const std::string still_linked = " && test -L s/node-0/in.1.shard";
  box.expect(0, "mkdir disk && mv s/node-0/in.1.shard disk && ln -s ../../disk/in.1.shard s/node-0");
  box.expect(0, "rm disk/in.1.shard" + repair + still_linked);
  box.expect(
      0, "{ echo; cat disk/in.1.shard; } > shifted && mv shifted disk/in.1.shard" + repair + still_linked);
  box.expect_error(0, "rm -r disk" + repair, "it is now a plain file");
  // What a link leads to is not ours to replace, unless it is the shard.
  box.expect(0, "echo precious > other && ln -sf ../../other s/node-0/in.1.shard" + repair);
  CHECK(box.read("other") == "precious\n");
}

TEST_CASE("a file that is replaced keeps its mode") {
  const Workplace box;
  box.encode();
  box.expect(0, "{ echo; cat s/node-0/in.1.shard; } > shifted && mv shifted s/node-0/in.1.shard");
  box.expect(0, "touch out && chmod 600 out s/node-0/in.1.shard");
  box.expect(0, "regrow repair s && regrow decode s -o out --force");
  CHECK(box.expect(0, "stat -c %a out s/node-0/in.1.shard").out == "600\n600\n");
}

TEST_CASE("a wide code is said to repair conventionally unless it is layered") {
  const Workplace box(5000);
  box.expect_error(0, "regrow encode in s -n 104 -k 100", "repairs will be conventional");
  CHECK(box.expect(0, "regrow encode in t -n 104 -k 100 --layout layered").err.empty());
}

TEST_CASE("a damaged node that is skipped is named") {
  const Workplace box;
  box.encode();
  box.expect_error(0, "rm -r s/node-2 && regrow repair s --skip 2", "node 2 is skipped, and stays damaged");
}

}  // namespace regrow::test
