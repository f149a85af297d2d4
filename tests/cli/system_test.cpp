// The store among other programs, users and limits.
#include <fcntl.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <regrow/store.hpp>
#include <utility>

#include "cli/workplace.hpp"

namespace regrow::test {

// The sanitizers need descriptors of their own.
TEST_CASE("with too few descriptors: a file that is being replaced stays whole" *
          doctest::test_suite("long")) {
  const Workplace box(5000);
  box.expect(0, "echo old >old && regrow encode old s -n 14 -k 10 --name f && rm s/node-[0-3]/f.0.shard");
  unsigned refusals = 0;
  for (unsigned limit = 16; limit < 40; limit += 2) {
    CAPTURE(limit);
    const Finished tried = box.run("rm -rf t; cp -r s t; ulimit -n " + std::to_string(limit) +
                                   "; regrow encode in t -n 14 -k 10 --name f --force");
    box.expect(0, std::string("regrow decode t -o out --force && (cmp out in") +
                      (tried.exit_code == 0 ? ")" : " || cmp out old)"));
    if (tried.exit_code == 0) continue;
    CHECK((tried.exit_code == 4 && contains(tried.err, "ulimit -n")));
    ++refusals;
  }
  CHECK((refusals > 0 && refusals < 12));
}

TEST_CASE("what macOS leaves beside shards is ignored") {
  const Workplace box(5000);
  box.encode();
  box.expect(0, "for folder in s/*; do head -c 4096 in >$folder/._in.0.shard; done");
  CHECK(box.expect(0, "regrow verify s && regrow repair s").err.empty());
}

TEST_CASE("repair reclaims what a killed encode left and not what a running one holds") {
  const Workplace box(5000);
  box.encode();
  box.expect(0, R"(set -e; mkfifo pipe
    parts() { find s -name '*.part' | wc -l; }
    regrow encode - s -n 6 -k 4 --name g <pipe & exec 3>pipe
    until [ $(parts) = 6 ] && [ $(find s -name '*.part' -size +0 | wc -l) = 6 ]; do sleep 0.01; done
    regrow repair s; test $(parts) = 6
    kill -9 $!; wait $! || true
    regrow repair s --dry-run; test $(parts) = 6
    regrow repair s)");
  box.check_no_hidden_file();
}

TEST_CASE("a repair of one file holds up no other and a wait is announced") {
  const Workplace box(5000);
  box.expect(0, "for name in f g; do regrow encode in s -n 3 -k 2 --name $name; done");
  bool is_tried = false;
  const auto meanwhile = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
    if (std::exchange(is_tried, true)) return true;
    CHECK(box.expect(0, "timeout 20 regrow decode s --name g -o - | cmp - in").err.empty());
    box.expect(0, "timeout 20 regrow encode in s -n 3 -k 2 --name h && timeout 20 regrow repair s --name g");
    box.expect(0, R"(regrow verify s --name f 2>said &
      timeout 20 sh -c 'until grep -q "waiting for another command" said; do sleep 0.01; done'
      found=$?; kill $!; wait; exit $found)");
    return true;
  };
  repair_store(box.path("s"), {}, {.threads = 1, .progress = meanwhile});
  CHECK(is_tried);
}

TEST_CASE("a folder that another program has locked is waited for and the wait can be cancelled") {
  const Workplace box(5000);
  box.encode();
  const int folder = open(box.path("s/node-2").c_str(), O_RDONLY);
  REQUIRE(flock(folder, LOCK_EX) == 0);
  check_error(ErrorKind::cancelled, "cancelled", [&] {
    verify_store(box.path("s"),
                 {.progress = [](std::uint64_t /*done*/, std::uint64_t /*total*/) { return false; }});
  });
  const auto let_go = [&](const std::string& /*reason*/) { close(folder); };
  CHECK(verify_store(box.path("s"), {.on_wait = let_go}).condition == Condition::healthy);
}

TEST_CASE("a child that was forked during a call does not keep its locks") {
  const Workplace box(5000);
  box.encode();
  pid_t child = 0;
  const auto start_child = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
    if (child != 0 || (child = fork()) != 0) return true;
    sleep(60);
    _exit(0);
  };
  repair_store(box.path("s"), {}, {.threads = 1, .progress = start_child});
  REQUIRE(child > 0);
  CHECK(box.run("flock -n s/node-0 true && timeout 10 regrow remove s --name in").exit_code == 0);
  kill(child, SIGKILL);
  waitpid(child, nullptr, 0);
}

TEST_CASE("shards are no more readable than the input nor what is made from them than the shards") {
  const Workplace box(5000);
  const auto modes = [&](const std::string& paths) {
    return box.expect(0, "stat -c %a " + paths + " | sort -u").out;
  };
  box.expect(0, "umask 022; chmod 644 in; regrow encode in open -n 3 -k 2 && regrow decode open -o plain");
  CHECK(modes("open/*/* plain") == "644\n");
  box.expect(0, R"(set -e; umask 022; chmod 600 in
    regrow encode in s -n 3 -k 2
    regrow decode s -o new; regrow decode s -o plain --force
    regrow encode in open -n 3 -k 2 --force
    chmod 750 s/*; rm -r s/node-1; regrow repair s)");
  CHECK(modes("s/*/* open/*/* new plain") == "600\n");
  CHECK(modes("s/*") == "750\n");
  box.expect(0, R"(set -e; umask 022; rm -r s/node-1
    for i in 0 2; do regrow report s/node-$i -o r$i; done
    regrow plan r? -o plan
    for i in 0 2; do regrow send s/node-$i --plan plan -o m$i; done
    regrow rebuild s/node-1 --node 1 --plan plan m?)");
  CHECK(modes("s/*/* m?") == "600\n");
}

TEST_CASE("an output is private until it is whole") {
  const Workplace box(5000);
  box.expect(0, "umask 022; chmod 644 in; regrow encode in s -n 3 -k 2");
  std::string staged;
  const auto look = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
    staged = box.expect(0, "stat -c %a .regrow-*.part").out;
    return true;
  };
  decode_file(box.path("s"), box.path("out"), {.run = {.progress = look}});
  CHECK(staged == "600\n");
}

TEST_CASE("an output that replaces a file keeps its access control list") {
  const Workplace box(5000);
  box.expect(0, "umask 022; chmod 644 in; regrow encode in s -n 3 -k 2; touch out; chmod 600 out");
  if (box.run("setfacl -m u:12345:r out").exit_code != 0) {
    MESSAGE("skipped: setfacl is missing, or this file system has no access control lists");
    return;
  }
  box.expect(0, "getfacl out >before && regrow decode s -o out --force && getfacl out | diff - before");
}

TEST_CASE("in a folder with a default access control list: new files get what cp would give them") {
  for (const std::string entries : {"o::---", "g::rwx,o::r", "u:12345:rw,g::---,o::---"}) {
    for (const std::string mask : {"022", "077"}) {
      const Workplace box(5000);
      if (box.run("mkdir d && setfacl -d -m " + entries + " d").exit_code != 0) {
        MESSAGE("skipped: setfacl is missing, or this file system has no access control lists");
        return;
      }
      box.expect(0, "set -e; umask 022; chmod 644 in; regrow encode in s -n 3 -k 2; umask " + mask + R"(
        cp in d/copy; getfacl -c d/copy >wanted
        regrow decode s -o d/out; getfacl -c d/out | diff - wanted
        regrow encode in d/s -n 3 -k 2; getfacl -c d/s/node-1/in.0.shard | diff - wanted)");
    }
  }
}

TEST_CASE("a folder as input is refused with the way through tar") {
  const Workplace box(5000);
  box.expect_error(3, "mkdir photos; regrow encode photos s -n 3 -k 2", "tar -c photos | regrow encode -");
}

}  // namespace regrow::test
