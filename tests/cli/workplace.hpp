#pragma once

#include "cli/process.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

/// A sandbox with the file `in`.
struct Workplace : Sandbox {
  explicit Workplace(std::size_t size = 300'000) {
    const Bytes bytes = random_bytes(size, size);
    write("in", {bytes.begin(), bytes.end()});
  }
  JsonReader json(int exit_code, const std::string& line) const {
    return expect(exit_code, line + " --json").json();
  }
  void encode() const { expect(0, "regrow encode in s -n 6 -k 4 --units 2 --packet-size 4K"); }
  void check_no_hidden_file() const { CHECK(expect(0, "find . -name '.regrow*'").out.empty()); }
};

}  // namespace regrow::test
