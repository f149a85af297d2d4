#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "store/commands.hpp"
#include "store/failing_disk.hpp"
#include "store/io/staged_file.hpp"
#include "store/test_store.hpp"

namespace regrow::test {
namespace {

const char* const crash_root = "top/store";

void require_healthy(FileSystem& files, const Bytes& data) {
  REQUIRE(verify_paths(files, {crash_root}, {}).condition == Condition::healthy);
  REQUIRE(decode_from(files, {crash_root}) == data);
  for (const auto& [path, bytes] : snapshot(files, crash_root)) {
    REQUIRE_FALSE(is_staged_name(base_name(path)));
  }
}

}  // namespace

TEST_CASE("a repair stopped at any write or sync or rename loses nothing and finishes when run again") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.size = 400, .packet_size = 16, .root = crash_root});
  // Each kind of writing: a new shard, a shifted one, and packets, tables and a header in place. Segment 0
  // has no packet to spare.
  store.lose(0, 0);
  store.lose(0, 1);
  for (unsigned slot = 0; slot < 4; ++slot) store.damage_packet(3, 0, slot);
  store.damage_table(4, 1, 1);
  store.flip(5, 0, 3);
  Bytes shifted = store.read(2, 1);
  shifted.insert(shifted.begin(), 7);
  store.write(2, 1, shifted);

  const auto repair = [](FileSystem& files) {
    require_complete(repair_in_process(files, crash_root, {}, {.threads = 1}));
  };
  stop_everywhere(snapshot(memory, "top"), repair, [&](FileSystem& files, bool finished) {
    REQUIRE(decode_from(files, {crash_root}) == store.data);
    if (!finished) repair(files);
    require_healthy(files, store.data);
  });
}

TEST_CASE("a stopped encode never passes for whole and finishes when run again") {
  const Bytes data = random_bytes(100, 1);
  const auto encode = [&](FileSystem& files) {
    encode_to_store(files, Code({.n = 3, .k = 2}), *memory_source(data), crash_root,
                    {.packet_size = 16, .run = {1}});
  };
  stop_everywhere({}, encode, [&](FileSystem& files, bool finished) {
    const auto shards = snapshot(files, "top");
    const bool all_there = 3 == std::count_if(shards.begin(), shards.end(), [](const auto& entry) {
                             return entry.first.ends_with(".shard");
                           });
    REQUIRE((all_there || !finished));
    if (!all_there) encode(files);
    require_healthy(files, data);
  });
}

TEST_CASE("while a file is replaced the old version or the new one decodes at every moment") {
  MemoryFileSystem memory;
  const TestStore old(memory, {.code = {.n = 4, .k = 3}, .size = 90, .packet_size = 16, .root = crash_root});
  const Bytes next = random_bytes(70, 2);
  const auto replace = [&](FileSystem& files) {
    encode_to_store(files, old.code, *memory_source(next), crash_root,
                    {.name = "f", .overwrite = true, .run = {1}});
  };
  stop_everywhere(snapshot(memory, "top"), replace, [&](FileSystem& files, bool finished) {
    const Bytes found = decode_from(files, {crash_root});
    REQUIRE((found == next || (found == old.data && !finished)));
    if (!finished) replace(files);
    require_healthy(files, next);
    REQUIRE(snapshot(files, crash_root).size() == 4);
  });
}

TEST_CASE("once a stopped replacement has been served no dead node brings the old version back") {
  MemoryFileSystem memory;
  const TestStore old(memory, {.code = {.n = 4, .k = 2}, .size = 90, .root = crash_root});
  const Bytes next = random_bytes(70, 2);
  const auto replace = [&](FileSystem& files) {
    encode_to_store(files, old.code, *memory_source(next), crash_root,
                    {.name = "f", .overwrite = true, .run = {1}});
  };
  stop_everywhere(snapshot(memory, "top"), replace, [&](FileSystem& files, bool /*finished*/) {
    const bool is_served = decode_from(files, {crash_root}) == next;
    for (unsigned dead = 0; dead < 4; ++dead) {
      const Bytes found = decode_from(
          files, {old.folder((dead + 1) % 4), old.folder((dead + 2) % 4), old.folder((dead + 3) % 4)});
      REQUIRE((found == next || (found == old.data && !is_served)));
    }
  });
}

TEST_CASE("a stopped decode leaves the old output or the whole new one") {
  MemoryFileSystem memory;
  const TestStore store(memory, {.size = 400, .packet_size = 16, .root = crash_root});
  const Bytes old_output{1, 2, 3};
  write_file(memory, "top/out", old_output);
  const auto decode = [](FileSystem& files) {
    decode_paths(files, {crash_root}, *staged_sink(files, "top/out", true), {.run = {1}});
  };
  stop_everywhere(snapshot(memory, "top"), decode, [&](FileSystem& files, bool finished) {
    const Bytes found = read_file(files, "top/out");
    REQUIRE((found == store.data || (found == old_output && !finished)));
    decode(files);
    REQUIRE(read_file(files, "top/out") == store.data);
    REQUIRE(files.list("top") == Paths{"out", "store"});
  });
}

}  // namespace regrow::test
