#include <fstream>
#include <iterator>

#include "c/support.hpp"
#include "support/temporary.hpp"

namespace regrow::test {
namespace {

namespace fs = std::filesystem;

/// Makes a new folder the current one, with the file "in" stored in "s" as "a" and as "b".
class SmallStore {
 public:
  SmallStore() {
    REQUIRE(mkdtemp(folder_.data()) != nullptr);
    fs::current_path(folder_);
    std::ofstream("in", std::ios::binary) << std::string(data.begin(), data.end());
    const regrow_code_options code = c_code(4, 2);
    regrow_encode_options options{};
    options.units = 2;
    for (const char* name : {"b", "a"}) {
      options.name = name;
      REQUIRE(regrow_encode_file(&code, "in", store, &options, nullptr) == REGROW_OK);
    }
  }
  SmallStore(const SmallStore&) = delete;
  SmallStore& operator=(const SmallStore&) = delete;
  ~SmallStore() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
    fs::remove_all(folder_, ignored);
  }

  regrow_health verify(const char* name) const {
    regrow_health health;
    REQUIRE(regrow_verify_store(&store, 1, name, &health, nullptr) == REGROW_OK);
    return health;
  }

  const Bytes data = random_bytes(5000, 5);
  const char* const store = "s";

 private:
  fs::path before_ = fs::current_path();
  std::string folder_ = quick_temporary_folder() / "regrow-test-XXXXXX";
};

TEST_CASE("every command on the files of a store works from C") {
  const SmallStore box;
  const auto listing = [&] {
    std::string text;
    const auto visit = [](void* into, const regrow_file_info* file) {
      *static_cast<std::string*>(into) += file->name + (" " + std::to_string(file->size)) + ";";
      CHECK((file->code.n == 4 && file->code.packet_size == 128 && file->units == 2));
      CHECK(file->code.layout == REGROW_LAYOUT_DENSE);
    };
    REQUIRE(regrow_list_files(&box.store, 1, visit, &text, nullptr) == REGROW_OK);
    return text;
  };
  CHECK(listing() == "a 5000;b 5000;");

  fs::remove_all("s/node-1");
  Heard heard;
  regrow_repair_summary summary;
  REQUIRE(regrow_repair_store("s", "a", nullptr, &summary, &heard.run) == REGROW_OK);
  CHECK(summary.lost_bytes >= 2500);
  CHECK(heard.notes.find("node") != std::string::npos);
  CHECK(box.verify("a").condition == REGROW_CONDITION_HEALTHY);
  CHECK(box.verify(nullptr).condition == REGROW_CONDITION_REPAIRABLE);
  CHECK(box.verify(nullptr).files == 2);

  const char* const two_nodes[] = {"s/node-1", "s/node-3"};
  regrow_decode_options options{};
  options.name = "a";
  REQUIRE(regrow_decode_file(two_nodes, 2, "out", &options, nullptr) == REGROW_OK);
  std::ifstream out("out", std::ios::binary);
  CHECK(Bytes(std::istreambuf_iterator<char>(out), {}) == box.data);
  check_status(regrow_decode_file(two_nodes, 2, "out", &options, nullptr), REGROW_INVALID, "exists");
  options.overwrite = 1;
  CHECK(regrow_decode_file(two_nodes, 2, "out", &options, nullptr) == REGROW_OK);

  check_status(regrow_remove_file("s", "", nullptr), REGROW_INVALID, "cannot be a stored file's name");
  check_status(regrow_remove_file("s", nullptr, nullptr), REGROW_INVALID, "name is null");
  REQUIRE(regrow_remove_file("s", "a", nullptr) == REGROW_OK);
  CHECK(listing() == "b 5000;");

  fs::remove_all("s/node-0");
  fs::remove_all("s/node-2");
  check_status(regrow_repair_store("s", nullptr, nullptr, &summary, &heard.run), REGROW_UNRECOVERABLE,
               "are lost");
  CHECK_FALSE(heard.lost.empty());
}

TEST_CASE("C repairs a node's folder in four steps") {
  const SmallStore box;
  fs::remove_all("s/node-3");
  const char* const folders[] = {"s/node-0", "s/node-1", "s/node-2"};
  const char* const carried[] = {"0", "1", "2"};
  for (int i = 0; i < 3; ++i)
    REQUIRE(regrow_steps_report(folders[i], carried[i], nullptr, nullptr) == REGROW_OK);
  regrow_repair_summary summary;
  REQUIRE(regrow_steps_plan(carried, 3, "plan", nullptr, nullptr, &summary, nullptr) == REGROW_OK);
  CHECK(2 * summary.sent_bytes == 3 * summary.lost_bytes);

  check_status(regrow_steps_send(folders[0], "plan", carried[0], nullptr, nullptr), REGROW_INVALID, "exists");
  regrow_step_options options{};
  options.overwrite = 1;
  for (int i = 0; i < 3; ++i)
    REQUIRE(regrow_steps_send(folders[i], "plan", carried[i], &options, nullptr) == REGROW_OK);
  REQUIRE(regrow_steps_rebuild("s/node-3", 3, "plan", carried, 3, nullptr) == REGROW_OK);
  CHECK(box.verify(nullptr).condition == REGROW_CONDITION_HEALTHY);
}

}  // namespace
}  // namespace regrow::test
