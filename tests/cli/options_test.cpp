// What the tool says of reads, guarantees and partial work, and the flags that choose them.
#include "cli/workplace.hpp"

namespace regrow::test {

TEST_CASE("standard output carries the data alone, under any of its names") {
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

TEST_CASE("an empty name never stands for every file") {
  const Workplace box;
  box.encode();
  for (const std::string command : {"repair s", "encode in s -n 3 -k 2"}) {
    box.expect_error(3, "regrow " + command + " --name ''", "cannot be a stored file's name");
  }
}

}  // namespace regrow::test
