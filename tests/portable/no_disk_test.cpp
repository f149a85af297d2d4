#include <doctest/doctest.h>
#include <regrow/regrow.h>

#include <regrow/regrow.hpp>
#include <regrow/steps.hpp>
#include <sstream>

namespace regrow::test {
namespace {

bool names_the_cause(std::string_view message) {
  return message.find("no disk store, which needs Linux") != std::string_view::npos;
}

bool is_refused(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.kind() == ErrorKind::io && names_the_cause(error.what());
  }
  return false;
}

}  // namespace

TEST_CASE("without the disk store: every call on a path says so") {
  const Code code({.n = 4, .k = 2});
  const std::vector<Bytes> shards = encode(code, Bytes(100, 1));
  const Bytes planned = plan({report(shards[1]), report(shards[2]), report(shards[3])}).plan;
  std::stringstream stream("data");

  CHECK(is_refused([&] { encode_file(code, "file", "store"); }));
  CHECK(is_refused([&] { encode_stream(code, stream, "store", {.name = "file"}); }));
  CHECK(is_refused([] { decode_file("store", "file"); }));
  CHECK(is_refused([&] { decode_stream("store", stream); }));
  CHECK(is_refused([] { verify_store("store"); }));
  CHECK(is_refused([] { verify_file("store", "file"); }));
  CHECK(is_refused([] { repair_store("store"); }));
  CHECK(is_refused([] { list_files("store"); }));
  CHECK(is_refused([] { remove_file("store", "file"); }));
  CHECK(is_refused([] { inspect_shard("shard"); }));
  CHECK(is_refused([] { report_node("node"); }));
  CHECK(is_refused([&] { send_node("node", planned, stream); }));
  CHECK(is_refused([&] { rebuild_node("node", 0, planned, "message"); }));
  CHECK(is_refused([] { steps::report("node", "report"); }));
  CHECK(is_refused([] { steps::plan("report", "plan"); }));
  CHECK(is_refused([] { steps::send("node", "plan", "message"); }));
  CHECK(is_refused([] { steps::rebuild("node", 0, "plan", "message"); }));
  CHECK(!std::filesystem::exists("store"));

  CHECK(regrow_remove_file("store", "file", nullptr) == REGROW_IO);
  CHECK(names_the_cause(regrow_last_error()));
}

}  // namespace regrow::test
