#include <cerrno>
#include <climits>
#include <fstream>
#include <regrow/steps.hpp>
#include <set>
#include <utility>

#include "base/fail.hpp"
#include "store/commands.hpp"
#include "store/failing_calls.hpp"
#include "store/test_store.hpp"

namespace regrow::test {
namespace {

const RunOptions one_thread{1};

/// A (4,2) file of which only nodes 2 and 3 are left. Node 0 is gone, and node 1 has the version before.
class WornStore {
 public:
  WornStore()
      : store(disk(), {.code = {.n = 4, .k = 2, .packets = 2}, .size = 90, .root = folder / "store"}) {
    const Bytes older = store.read(1);
    store.data = random_bytes(80, 2);
    encode_to_store(disk(), store.code, *memory_source(store.data), store.root,
                    {.name = "f", .overwrite = true});
    store.write(1, 0, older);
    std::filesystem::remove_all(store.folder(0));
    start_ = snapshot(disk(), store.root);
    write_file(disk(), folder / "next", next);
  }

  void reset() const {
    if (snapshot(disk(), store.root) == start_ && disk().kind(store.folder(0)) == PathKind::missing) return;
    std::filesystem::remove_all(store.root);
    for (const auto& [path, bytes] : start_) write_file(disk(), path, bytes);
  }

  /// Nothing if it is removed.
  std::optional<Bytes> content() const {
    if (list_files(store.root).files.empty()) return {};
    return decode_from(disk(), {store.root}, {.name = "f", .run = one_thread});
  }

  TemporaryFolder folder;
  TestStore store;
  Bytes next = random_bytes(70, 3);

 private:
  std::map<std::string, Bytes> start_;
};

/// Fails each of the command's calls in turn, in each way, and returns the functions that it failed. `after`
/// is what the store holds once the command has succeeded; until then it may also hold what it did.
std::set<std::string> fail_every_call(const WornStore& worn, const std::function<void()>& command,
                                      const std::optional<Bytes>& after) {
  std::set<std::string> functions;
  using Fault = FailingCalls::Fault;
  for (const Fault& way : {Fault{EMFILE}, {ENOMEM}, {EIO}, {EROFS}, {EMFILE, 0, true}, {EIO, 0, true}}) {
    const int cause = way.cause;
    const bool persists = way.persists;
    for (unsigned call = 0;; ++call) {
      worn.reset();
      std::optional<Error> error;
      std::string function;
      {
        const FailingCalls calls({cause, call, persists});
        try {
          command();
        } catch (const Error& thrown) {
          error = thrown;
        }
        function = calls.failed();
      }
      INFO("call ", call, " (", function, "), errno ", cause, ", persists ", persists, ": ",
           std::string(error ? error->what() : "no error"));
      // A packet that cannot be read is lost. No other fault says anything about the data.
      const bool may_be_damage = function == "pread" && (cause == EIO || cause == EROFS);
      if (error)
        REQUIRE(
            (error->kind() == ErrorKind::io || (error->kind() == ErrorKind::unrecoverable && may_be_damage)));
      const std::optional<Bytes> content = worn.content();
      REQUIRE((content == after || (error && content == worn.store.data)));
      if (function.empty()) {
        REQUIRE_FALSE(error);
        break;
      }
      functions.insert(function);
    }
  }
  return functions;
}

}  // namespace

TEST_SUITE_BEGIN("long");

TEST_CASE("whatever call fails while a file is replaced one version stays whole") {
  const WornStore worn;
  const auto replace = [&] {
    encode_file(worn.store.code, worn.folder / "next", worn.store.root,
                {.name = "f", .overwrite = true, .run = one_thread});
  };
  const std::set<std::string> failed = fail_every_call(worn, replace, worn.next);
  for (const char* function :
       {"open", "opendir", "readdir", "stat", "flock", "fcntl", "fsync", "rename", "close"}) {
    CHECK_MESSAGE(failed.contains(function), function);
  }
}

TEST_CASE("whatever call fails during a repair nothing is lost") {
  const WornStore worn;
  const auto repair = [&] { repair_store(worn.store.root, {}, one_thread); };
  CHECK(fail_every_call(worn, repair, worn.store.data).contains("pwritev"));
}

TEST_CASE("whatever call fails while a node rebuilds nothing is lost") {
  const WornStore worn;
  Paths reports;
  Paths messages;
  for (const unsigned node : {1, 2, 3}) {
    steps::report(worn.store.folder(node), reports.emplace_back(worn.folder / concat("report-", node)));
  }
  const std::string plan = worn.folder / "plan";
  steps::plan(reports, plan);
  for (const unsigned node : {2, 3}) {
    steps::send(worn.store.folder(node), plan, messages.emplace_back(worn.folder / concat("message-", node)));
  }
  const auto rebuild = [&] { steps::rebuild(worn.store.folder(1), 1, plan, messages, {.run = one_thread}); };
  CHECK(fail_every_call(worn, rebuild, worn.store.data).contains("rename"));
}

TEST_CASE("whatever call fails while a file is removed it is whole or gone and never older") {
  const WornStore worn;
  CHECK(fail_every_call(worn, [&] { remove_file(worn.store.root, "f"); }, {}).contains("unlink"));
}

TEST_SUITE_END();

TEST_CASE("whatever call fails decode gives the right bytes or an error and verify no false verdict") {
  const WornStore worn;
  const std::string output = worn.folder / "out";
  const auto decode = [&] {
    decode_file(worn.store.root, output, {.name = "f", .overwrite = true, .run = one_thread});
    std::ifstream written(output, std::ios::binary);
    REQUIRE(Bytes(std::istreambuf_iterator<char>(written), {}) == worn.store.data);
    std::filesystem::remove(output);
  };
  CHECK(fail_every_call(worn, decode, worn.store.data).contains("pread"));
  const auto verify = [&] {
    const Condition condition = verify_store(worn.store.root, one_thread).condition;
    if (condition == Condition::unrecoverable) throw Error(ErrorKind::unrecoverable, "verify says so");
    REQUIRE(condition == Condition::repairable);
  };
  CHECK(fail_every_call(worn, verify, worn.store.data).contains("opendir"));
}

TEST_CASE("a signal that interrupts any call changes nothing") {
  const WornStore worn;
  const FailingCalls calls({.cause = EINTR, .each_once = true});
  CHECK(repair_store(worn.store.root, {}, one_thread).mended_nodes == std::vector<unsigned>{0, 1});
  encode_file(worn.store.code, worn.folder / "next", worn.store.root,
              {.name = "f", .overwrite = true, .run = one_thread});
  CHECK(decode_file(worn.store.root, worn.folder / "out", {.run = one_thread}).notes.empty());
  CHECK(read_file(disk(), worn.folder / "out") == worn.next);
  CHECK(remove_file(worn.store.root, "f").empty());
  for (const char* function : {"open", "opendir", "readdir", "stat", "fstat", "flock", "fcntl", "fsync",
                               "ftruncate", "mkdir", "rename", "unlink", "fchmod", "fchown", "getxattr"}) {
    CHECK_MESSAGE(calls.all_failed().contains(function), function);
  }
}

TEST_CASE("a store does without marks where they are refused and a verify of small files reads none") {
  const TemporaryFolder folder;
  for (const int cause : {ENOTSUP, ENOSPC}) {
    const FailingCalls calls({.cause = cause, .persists = true, .function = "fsetxattr"});
    const TestStore store(disk(), {.root = folder / concat("store-", cause)});
    CHECK(calls.failed() == "fsetxattr");
    CHECK(disk().mark(store.path(0)) == 0);
    store.check_whole();
  }
  const TestStore store(disk(), {.root = folder / "marked"});
  const FailingCalls calls({.cause = EIO, .persists = true, .function = "getxattr"});
  CHECK(store.verify().condition == Condition::healthy);
  CHECK(calls.failed().empty());
}

TEST_CASE("encode and repair say so when the mark cannot be written") {
  const TemporaryFolder folder;
  const TestStore store(disk(), {.root = folder / "store"});
  store.write(2, 0, store.read(2));
  REQUIRE(disk().mark(store.path(2)) == 0);
  const FailingCalls calls({.cause = ENOTSUP, .persists = true, .function = "fsetxattr"});
  CHECK(mentions(store.repair().notes, "mark cannot be written in " + store.folder(2)));
  const FileSummary encoded =
      encode_to_store(disk(), store.code, *memory_source(store.data), store.root, {.name = "g"});
  CHECK(mentions(encoded.notes, "and 5 more folders"));
}

TEST_CASE("an error carries the errno that caused it") {
  const WornStore worn;
  const auto cause_of = [&](const char* function, int cause, const std::function<void()>& command) {
    worn.reset();
    const FailingCalls calls({.cause = cause, .persists = true, .function = function});
    try {
      command();
    } catch (const Error& error) {
      return error.error_number();
    }
    return -1;
  };
  const std::string& root = worn.store.root;
  const auto replace = [&] {
    encode_file(worn.store.code, worn.folder / "next", root, {.name = "f", .overwrite = true});
  };
  CHECK(cause_of("pwritev", ENOSPC, replace) == ENOSPC);
  CHECK(cause_of("open", EACCES, [&] { verify_store(root); }) == EACCES);
  CHECK(cause_of("open", EACCES, [&] { decode_from(disk(), {root}, {.name = "f"}); }) == EACCES);
  CHECK(cause_of("unlink", EROFS, [&] { remove_file(root, "f"); }) == EROFS);
  CHECK(cause_of("unlink", EROFS, [&] { remove_file(root, "g"); }) == 0);
}

TEST_CASE("a disk that refuses its last rename stops no other and the old version stays gone when it dies") {
  const TemporaryFolder folder;
  const TestStore store(disk(), {.code = {.n = 6, .k = 4}, .root = folder / "store"});
  const Bytes next = random_bytes(70, 3);
  {
    const FailingCalls calls({.cause = EIO, .call = 6, .function = "rename"});
    check_error(ErrorKind::io, "the new version is stored", [&] {
      encode_to_store(disk(), store.code, *memory_source(next), store.root, {.name = "f", .overwrite = true});
    });
  }
  for (unsigned node = 1; node < 6; ++node) CHECK(disk().list(store.folder(node)) == Paths{"f.0.shard"});
  std::filesystem::remove_all(store.folder(0));
  CHECK(decode_from(disk(), {store.root}) == next);
  store.repair();
  CHECK(decode_from(disk(), {store.root}) == next);
}

TEST_CASE("with the locks of NFS or with none: no command takes another's files for abandoned") {
  for (const bool has_locks : {true, false}) {
    CAPTURE(has_locks);
    const WornStore worn;
    const NfsLocks nfs;
    const FailingCalls calls(
        {.cause = ENOLCK, .call = has_locks ? UINT_MAX : 0, .persists = true, .function = "flock"});
    const std::string abandoned = worn.store.folder(2) + "/.regrow-encode-2-1.part";
    write_file(disk(), abandoned, worn.next);
    bool has_run = false;
    const auto meanwhile = [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
      if (std::exchange(has_run, true)) return true;
      repair_store(worn.store.root);
      encode_to_store(disk(), worn.store.code, *memory_source(Bytes(500)), worn.store.root,
                      {.name = "f", .overwrite = true});
      return true;
    };
    encode_file(worn.store.code, worn.folder / "next", worn.store.root,
                {.name = "f", .overwrite = true, .run = {1, meanwhile}});
    CHECK(has_run);
    CHECK(worn.content() == worn.next);
    CHECK(worn.store.verify().condition == Condition::healthy);
    CHECK((disk().kind(abandoned) == PathKind::missing) == has_locks);
  }
}

TEST_CASE("a hidden file that another command has replaced is neither published nor deleted") {
  const TemporaryFolder folder;
  auto first = file_sink(folder / "out", true);
  first->write_bytes(Bytes{1});
  // As a client would that does not see this one's locks.
  disk().remove(folder / disk().list(folder / "").at(0));
  const auto second = file_sink(folder / "out", true);
  second->write_bytes(Bytes{2});
  check_error(ErrorKind::io, "another command deleted", [&] { first->commit(); });
  first.reset();
  CHECK(disk().kind(folder / "out") == PathKind::missing);
  second->commit();
  CHECK(read_file(disk(), folder / "out") == Bytes{2});
}

TEST_CASE("an output whose sync or close fails is an error be it a file or a device") {
  const WornStore worn;
  for (const std::string& output : {worn.folder / "out", std::string("/dev/null")}) {
    for (const char* function : {"fsync", "close"}) {
      const FailingCalls calls({.cause = EIO, .persists = true, .function = function});
      check_error(ErrorKind::io, "Input/output error", [&] { decode_file(worn.store.root, output); });
    }
  }
  CHECK(disk().list(worn.folder / "") == Paths{"next", "store"});
}

TEST_CASE("a drop box that cannot be opened still takes an output") {
  const WornStore worn;
  const auto sink = file_sink(worn.folder / "out", false);
  sink->write_bytes(worn.next);
  {
    // The first to be opened are the staged file and the process's status.
    const FailingCalls calls({.cause = EACCES, .call = 2, .function = "open"});
    sink->commit();
    CHECK(calls.failed() == "open");
  }
  CHECK(read_file(disk(), worn.folder / "out") == worn.next);
}

}  // namespace regrow::test
