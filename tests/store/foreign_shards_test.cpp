#include "store/commands.hpp"
#include "store/test_store.hpp"

namespace regrow::test {
namespace {

const StoreOptions one_unit{.code = {.n = 4, .k = 2}};

StoreOptions elsewhere(const std::string& name) {
  return {.code = one_unit.code, .name = name, .root = "elsewhere", .seed = 2};
}

}  // namespace

TEST_CASE("a copy of a shard is never counted twice") {
  MemoryFileSystem files;
  const TestStore store(files, one_unit);
  write_file(files, store.folder(0) + "/backup", store.read(0));
  check_error(ErrorKind::unrecoverable, "4 more packets would do", [&] {
    decode_from(files, {store.folder(0), store.path(0)});
  });
}

TEST_CASE("a copy that took another node's place is kept aside and that node is repaired") {
  MemoryFileSystem files;
  const TestStore store(files, one_unit);
  store.write(1, 0, store.read(0));
  const Health health = store.verify();
  CHECK(health.lost_packets == 4 * store.geometry.segments());
  CHECK(mentions(health.notes, "node-1/f.0.shard is a duplicate"));
  store.repair();
  CHECK(read_file(files, store.folder(1) + "/f.copy.1.shard") == store.read(0));
  files.remove(store.folder(1) + "/f.copy.1.shard");
  store.check_whole();
}

TEST_CASE("two copies that are damaged in different places make one whole shard") {
  MemoryFileSystem files;
  const TestStore store(files, one_unit);
  const Bytes whole = store.read(2);
  store.damage_packet(2, 0, 0);
  files.rename(store.path(2), store.folder(2) + "/old");
  store.write(2, 0, whole);
  store.damage_packet(2, 1, 1);
  CHECK(store.repair().sent_packets == 0);
  CHECK(store.read(2) == whole);
}

TEST_CASE("a foreign shard is named never mixed in and never overwritten") {
  for (const std::string name : {"f", "other"}) {
    CAPTURE(name);
    MemoryFileSystem files;
    const TestStore store(files, one_unit);
    const Bytes foreign = TestStore(files, elsewhere(name)).read(1);
    store.write(1, 0, foreign);
    const Health health = store.verify();
    CHECK(health.condition == Condition::repairable);
    CHECK(mentions(health.notes, "node-1/f.0.shard is a foreign shard"));
    CHECK(decode_from(files, {store.root}) == store.data);
    check_error(ErrorKind::unrecoverable, "too little survives", [&] {
      decode_from(files, {store.folder(0), store.folder(1)});
    });
    store.repair();
    CHECK(store.read(1) == foreign);
    store.check_whole();
  }
}

TEST_CASE("a shard whose second half is another version's loses just that half") {
  MemoryFileSystem files;
  const TestStore store(files, one_unit);
  Bytes spliced = TestStore(files, elsewhere("f")).read(0);
  const Bytes own = store.read(0);
  std::copy_n(own.begin(), store.geometry.record_offset(2, 0), spliced.begin());
  store.write(0, 0, spliced);
  CHECK(store.verify().lost_packets == 4 * (store.geometry.segments() - 2));
  CHECK(store.decodes());
  store.repair();
  store.check_whole();
}

TEST_CASE("decode does not guess between versions or between files") {
  MemoryFileSystem files;
  const TestStore store(files, one_unit);
  const TestStore version(files, elsewhere("f"));
  check_error(ErrorKind::invalid, "equally complete versions", [&] {
    decode_from(files, {store.root, version.root});
  });
  const TestStore second(files, {.name = "g", .seed = 3});
  check_error(ErrorKind::invalid, "the option `name` must choose one: 'f', 'g'",
              [&] { decode_from(files, {store.root}); });
  check_error(ErrorKind::invalid, "no file called 'h'",
              [&] { decode_from(files, {store.root}, {.name = "h"}); });
  store.lose_node(0);
  second.lose(5, 1);
  CHECK(store.repair().mended_nodes == std::vector<unsigned>{0, 5});
  store.check_whole();
  second.check_whole();
}

TEST_CASE("folders may be swapped and shards renamed and a shard in another node's folder is copied home") {
  MemoryFileSystem files;
  const TestStore store(files, one_unit);
  files.rename(store.path(0), store.folder(1) + "/renamed");
  files.rename(store.path(1), store.path(0));
  CHECK(store.verify().condition == Condition::healthy);
  const Bytes moved = store.read(3);
  files.rename(store.path(3), store.folder(2) + "/guest.shard");
  CHECK(store.verify().condition == Condition::repairable);
  CHECK(store.repair().sent_packets == 0);
  CHECK(store.read(3) == moved);
  store.check_whole();
}

TEST_CASE("nodes from an old backup are checked by rank and repair restores the ranks") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 6, .k = 4}, .size = 200, .packet_size = 16});
  Random random(5);
  std::vector<std::map<std::string, Bytes>> backups;
  unsigned weakened = 0;
  for (unsigned round = 0; round < 150; ++round) {
    backups.push_back(snapshot(files, store.root));
    store.lose_node(random.below(6U));
    store.repair({.seed = round});
    const std::string restored = store.path(random.below(6U));
    write_file(files, restored, backups[random.below(backups.size())][restored]);
    if (store.verify().condition == Condition::healthy) {
      if (round % 10 == 0) store.check_whole();
      continue;
    }
    ++weakened;
    CHECK(store.repair().lost_packets > 0);
    store.check_whole();
  }
  CHECK(weakened > 0);
}

TEST_CASE("an existing file is replaced only on request and then leaves nothing behind") {
  MemoryFileSystem files;
  const TestStore store(files);
  const auto before = snapshot(files, store.root);
  const Bytes next = random_bytes(500, 9);
  const Code smaller({.n = 3, .k = 2});
  const auto encode_next = [&](bool overwrite) {
    encode_to_store(files, smaller, *memory_source(next), store.root, {.name = "f", .overwrite = overwrite});
  };
  check_error(ErrorKind::invalid, "exists already", [&] { encode_next(false); });
  CHECK(snapshot(files, store.root) == before);
  store.lose_node(0);
  check_error(ErrorKind::invalid, "exists already", [&] { encode_next(false); });
  encode_next(true);
  CHECK(snapshot(files, store.root).size() == 3);
  CHECK(decode_from(files, {store.root}) == next);
}

TEST_CASE("overwriting a name never destroys another file that has taken it") {
  MemoryFileSystem files;
  const TestStore store(files, one_unit);
  files.rename(store.path(1), store.folder(1) + "/h.0.shard");
  const auto before = snapshot(files, store.root);
  check_error(ErrorKind::invalid, "h.0.shard is a foreign shard, of 'f'", [&] {
    encode_to_store(files, store.code, *memory_source({}), store.root, {.name = "h", .overwrite = true});
  });
  CHECK(snapshot(files, store.root) == before);
}

TEST_CASE("a file with no usable shard left is not hidden by healthy neighbours and litter is no file") {
  MemoryFileSystem files;
  const TestStore store(files, one_unit);
  write_file(files, store.folder(0) + "/litter.0.shard", Bytes(1000));
  CHECK(store.verify().condition == Condition::healthy);

  const TestStore destroyed(files, {.code = one_unit.code, .name = "g"});
  for (unsigned node = 0; node < 4; ++node) destroyed.write(node, 0, {});
  CHECK(store.verify().condition == Condition::unrecoverable);
  CHECK(mentions(store.verify().notes, "all of 'g'"));
  store.lose_node(2);
  const RepairSummary summary = store.repair();
  CHECK(summary.mended_nodes == std::vector<unsigned>{2});
  CHECK(summary.lost_ranges.at(0).name == "g");
}

TEST_CASE("the user is told of two versions that could each be restored") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 5, .k = 2}});
  const TestStore other(files, {.code = {.n = 5, .k = 2}, .root = "elsewhere", .seed = 2});
  store.write(0, 0, other.read(0));
  CHECK(!mentions(store.verify().notes, "two versions"));
  store.write(1, 0, other.read(1));
  CHECK(mentions(store.verify().notes, "two versions of 'f'"));
  CHECK(store.decodes());
}

}  // namespace regrow::test
