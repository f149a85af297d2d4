// Compiled with the optimisation by which GCC 12.2 drops a variable's first value, if a call that throws was
// to replace it.

#include <doctest/doctest.h>

#include <array>

#include "shards/io/refusal.hpp"

namespace regrow::test {
namespace {

using Status = std::array<long, 18>;  // As large as `struct stat`, so that it is returned in memory.

volatile bool disk_fails = true;

[[gnu::noinline]] std::optional<Status> examine_failing_disk() {
  if (disk_fails) throw Error(ErrorKind::io, "the disk has failed");
  return Status{};
}

[[gnu::noinline]] void dirty_the_stack() {
  volatile unsigned char bytes[4096];
  for (auto& byte : bytes) byte = 1;
}

[[gnu::noinline]] bool is_examined() {
  std::optional<Status> status;
  medium_fault_of([&] { status = examine_failing_disk(); });
  return status.has_value();
}

TEST_CASE("a variable keeps its first value when a fault of the medium stops its assignment") {
  dirty_the_stack();
  const bool has_status = is_examined();
  CHECK_FALSE(has_status);
}

}  // namespace
}  // namespace regrow::test
