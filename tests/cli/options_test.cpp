// What the tool says of reads, guarantees and partial work, and the flags that choose them.
#include <regrow/store.hpp>

#include "cli/workplace.hpp"

namespace regrow::test {

TEST_CASE("standard output carries the data alone under any of its names") {
  const Workplace box;
  box.encode();
  box.expect(0, "ln -s /dev/stdout link");
  for (const std::string name : {"/dev/stdout", "/dev/fd/1", "link"}) {
    box.expect(0, "regrow decode s -o " + name + " | cmp - in");
    CHECK(contains(box.expect(0, "regrow decode s --json -o " + name + " | cmp - in").err, "written_bytes"));
    box.expect(0, "regrow report s/node-0 -o " + name +
                      " | regrow plan - -o unused --dry-run 2>&1 | grep -q survives");
  }
  box.expect(0,
             "echo head > log && regrow decode s -o /dev/fd/1 >> log && { echo head; cat in; } | cmp - log");
  CHECK(box.expect(0, "regrow tradeoff -n 4 -k 2 --svg /dev/stdout | tail -n 1").out == "</svg>\n");
}

TEST_CASE("a depth and a generator are stored and shown") {
  const Workplace box;
  CHECK(box.json(0, "regrow encode in deep -n 6 -k 4 --depth 3")["depth"].number() == 3);
  const JsonReader repaired = box.json(0, "cp -r deep fresh && rm -r deep/node-1 && regrow repair deep");
  CHECK(2 * repaired["read_bytes"].number() == 5 * repaired["lost_bytes"].number());
  box.expect(0, "diff -r deep fresh && regrow inspect deep/node-1/in.0.shard | grep -q 'layered at depth 3'");
  CHECK(box.json(0, "regrow inspect deep/node-1/in.0.shard --list-packets")["list"].items().size() == 8);
  CHECK(box.json(0, "regrow simulate -n 6 -k 4 --depth 2 --rounds 5")["failures"].number() == 0);

  // klauspost's library gives the data 0, 4, 2, 6, 8 the parity 12, 10, 14, 90, 94.
  box.write("five", std::string{0, 4, 2, 6, 8});
  const std::string encode = "regrow encode five s -n 10 -k 5 --packets 1 --field 8 --generator backblaze";
  CHECK(box.json(0, encode)["depth"].number() == 1);
  const std::string payloads = "for i in 5 6 7 8 9; do tail -c 321 s/node-$i/five.0.shard | head -c 1; done";
  CHECK(box.expect(0, payloads).out == std::string{12, 10, 14, 90, 94});
  box.expect(0, "rm -r s/node-[0-4] && regrow decode s -o - | cmp - five");
}

TEST_CASE("where the library names an option the tool names its flag") {
  const Workplace box;
  box.encode();
  box.expect(0, "regrow encode in s -n 3 -k 2 --name other");
  box.expect_error(3, "regrow decode s -o out", "so --name must choose");
  CHECK(contains(box.expect(3, "regrow encode in s -n 3 -k 2 --json").out, "exists already; --force"));
  CHECK(contains(box.expect(0, "regrow encode in wide -n 30 -k 24 --json").out, "made with --sampled"));
  check_error(ErrorKind::invalid, "the option `overwrite`",
              [&] { encode_file(Code({.n = 3, .k = 2}), box.path("in"), box.path("s")); });
}

TEST_CASE("an empty name never stands for every file") {
  const Workplace box;
  box.encode();
  for (const std::string command : {"repair s", "verify s", "remove s", "encode in s -n 3 -k 2"}) {
    box.expect_error(3, "regrow " + command + " --name ''", "cannot be a stored file's name");
  }
}

TEST_CASE("files are listed and checked and repaired and removed by name") {
  const Workplace box;
  box.encode();
  const Finished made = box.expect(0, "echo small | regrow encode - s -n 3 -k 2 --name a --json");
  const std::string entry = made.out.substr(0, made.out.find(",\"notes\""));
  CHECK(box.expect(0, "regrow list s --json").out.starts_with("{\"files\":[" + entry));
  CHECK(box.expect(0, "regrow list s | cut -d' ' -f1").out == "a\nin\n");

  box.expect(0, "mv s/node-0 away && regrow repair s --name a && regrow verify s --name a");
  CHECK(box.json(1, "regrow verify s --name in")["files"].items().size() == 1);
  box.expect_error(3, "regrow verify s --name absent", "absent");
  box.expect_error(3, "regrow remove s", "--name is required");

  box.expect(0, "regrow remove s --name in && cp away/in.* s/node-0");
  CHECK(box.json(0, "regrow list s")["files"].items().size() == 1);
  box.expect(0, "regrow verify s");
}

TEST_CASE("a repair says what a full check read and what a quick one trusted") {
  const Workplace box;
  box.encode();
  box.expect(0, "rm s/node-2/in.1.shard");
  const JsonReader full = box.json(0, "regrow repair s --dry-run");
  CHECK(full["checked_bytes"].number() == 11 * full["lost_bytes"].number());
  CHECK(full["unchecked_bytes"].number() == 0);
  CHECK(contains(box.expect(0, "regrow repair s --dry-run").out, "read to find the damage"));

  const JsonReader quick = box.json(0, "regrow repair s --dry-run --quick");
  CHECK(quick["unchecked_bytes"].number() > 0);
  CHECK(contains(box.expect(0, "regrow report s/node-0 -o report --quick").out, "not checked"));
  CHECK(contains(box.expect(0, "regrow repair s --quick").out, "Not checked: "));
  box.expect(0, "regrow verify s");
}

TEST_CASE("a layered store is repaired exactly or by a search that a refresh undoes") {
  const Workplace box;
  CHECK(box.json(0, "regrow encode in s -n 6 -k 4 --layout layered")["layout"].text() == "layered");
  const JsonReader exact = box.json(0, "cp -r s fresh && rm -r s/node-1 && regrow repair s --method exact");
  CHECK(exact["sent_bytes"].number() < exact["conventional_bytes"].number());
  box.expect(0, "diff -r s fresh && rm -r s/node-1 && regrow repair s --method search");
  box.expect(1, "diff -r s fresh");
  box.expect(0, "regrow repair s --refresh && diff -r s fresh");

  const JsonReader rounds =
      box.json(0, "regrow simulate -n 6 -k 4 --layout layered --method exact --rounds 20");
  CHECK(rounds["read_packets"].number() == rounds["sent_packets"].number());
  CHECK(rounds["sent_packets"].number() > rounds["bound_packets"].number());
}

TEST_CASE("a partial decode writes what survives and exits 2 only if some is lost") {
  const Workplace box;
  box.encode();
  box.expect(0, "regrow decode s --partial -o - | cmp - in && truncate -s 20K s/*/*.shard");
  const JsonReader result = box.json(2, "regrow decode s --partial -o out");
  std::string expected = box.read("in");
  for (const JsonReader& range : result["lost_ranges"].items()) {
    expected.replace(range["offset"].number(), range["length"].number(), range["length"].number(), '\0');
  }
  CHECK(box.read("out") == expected);
  CHECK(expected.starts_with(box.read("in").substr(0, 100'000)));
  box.expect_error(2, "regrow decode s --partial -o out --force", "these bytes are lost");
}

TEST_CASE("the guarantee names the nodes that were not seen") {
  const Workplace box;
  box.encode();
  box.expect(0, "rm -r s/node-0/in.0.shard s/node-5");
  const std::string repair = "regrow repair s --skip 5 --method search --dry-run";
  CHECK(box.json(0, repair)["assumed_nodes"].items().at(0).number() == 5);
  const std::string text = box.expect(0, repair).out;
  CHECK(contains(text, "Not seen: node 5"));
  CHECK_FALSE(contains(text, "Verified in full"));
}

TEST_CASE("a node that cannot be written is named and the others are repaired") {
  const Workplace box;
  box.encode();
  const Finished finished =
      box.expect(4, "rm -r s/node-1 s/node-4 && ln -s unmounted s/node-1 && regrow repair s --json");
  CHECK(finished.json()["failed_nodes"].items().at(0).number() == 1);
  CHECK(finished.json()["exit_code"].number() == 4);
  CHECK(contains(finished.err, "node 1 could not be repaired"));
  box.expect(0, "regrow decode s/node-0 s/node-2 s/node-3 s/node-4 -o - | cmp - in");
}

TEST_CASE("a command that must wait for another says so") {
  const Workplace box;
  box.encode();
  std::optional<Finished> waiter;
  const auto while_repairing = [&](std::uint64_t, std::uint64_t) {
    if (waiter) return true;
    waiter = box.run(R"(
      regrow remove s --name in 2> said & remover=$!
      timeout 20 sh -c 'until grep -qs waiting said; do sleep 0.01; done'
      kill $remover; wait $remover)");
    return true;
  };
  repair_store(box.path("s"), {}, {.threads = 1, .progress = while_repairing});
  CHECK(contains(box.read("said"), "regrow: waiting for another command"));
  CHECK(waiter.value().exit_code == 128 + 15);
  box.expect(0, "regrow verify s");
}

}  // namespace regrow::test
