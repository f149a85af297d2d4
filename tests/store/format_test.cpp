#include "base/fail.hpp"
#include "shards/format/fingerprint.hpp"
#include "shards/io/path.hpp"
#include "store/commands.hpp"
#include "store/plain_reader.hpp"
#include "store/test_store.hpp"

namespace regrow::test {
namespace {

/// Sets a field of both copies of a shard's header, and seals them again.
Bytes with_header_field(Bytes shard, std::size_t offset, ByteView value) {
  std::copy(value.begin(), value.end(), &shard[offset]);
  store(&shard[312], hash64(ByteView(shard).first(312)));
  std::copy_n(shard.begin(), shard_header_bytes, shard.end() - shard_header_bytes);
  return shard;
}

PlainGenerator generator_of(const Code& code) {
  return [code](unsigned node, unsigned slot) {
    const std::span<const Element> row = code.coefficients(node, slot);
    return std::vector(row.begin(), row.end());
  };
}

/// Returns the number of stores.
unsigned check_frozen(const std::string& frozen_root) {
  const Bytes original = read_file(disk(), join(frozen_root, "original"));
  unsigned stores = 0;
  for (const std::string& name : disk().list(frozen_root)) {
    const std::string root = join(frozen_root, name);
    if (disk().kind(root) != PathKind::folder || name == "histories") continue;
    CAPTURE(name);
    ++stores;
    const auto frozen = snapshot(disk(), root);
    const ShardHeader header = require_shard_header(disk(), frozen.begin()->first);
    MemoryFileSystem files;
    TestStore store(files,
                    {header.file.code.options(), 0, header.file.geometry.packet_size(), "original", root});
    store.data = original;
    for (const auto& [path, bytes] : frozen) write_file(files, path, bytes);
    check_against(read_plainly(frozen.begin()->second), original, generator_of(store.code));
    store.check_whole();
    for (unsigned node = 0; node < store.code.n(); ++node) {
      store.lose_node(node);
      store.repair();
    }
    store.check_whole();
    CHECK(read_plainly(store.read(0)).version == header.file.version.number);
    if (name.ends_with("repaired")) continue;

    // The same parameters must go on giving the same packets.
    encode_to_store(files, store.code, *memory_source(original), root,
                    {.name = "original", .packet_size = store.geometry.packet_size(), .overwrite = true});
    REQUIRE(snapshot(files, root).size() == frozen.size());
    for (const auto& [path, bytes] : frozen) {
      const PlainShard before = read_plainly(bytes);
      const PlainShard after = read_plainly(read_file(files, path));
      CHECK((after.list == before.list && after.tables == before.tables));
      CHECK(after.version == 1);
    }
  }
  return stores;
}

}  // namespace

TEST_CASE("shards are as the format's page says both fresh and repaired") {
  for (const unsigned field : {8, 16, 32}) {
    MemoryFileSystem files;
    const TestStore store(
        files, {.code = {.n = 5, .k = 3, .units = 2, .field = field}, .size = 15'001, .packet_size = 700});
    store.lose(0, 1);
    REQUIRE(store.repair().methods == std::vector{Method::search});
    for (const auto& [node, unit] : {std::pair(0U, 1U), {1, 0}, {4, 1}}) {
      const PlainShard shard = read_plainly(store.read(node, unit));
      CHECK(std::tuple(shard.node, shard.unit, shard.n, shard.k, shard.name) ==
            std::tuple(node, unit, 5U, 3U, "f"));
      check_against(shard, store.data);
    }
  }
}

TEST_CASE("lean shards are as the format's page says in every field") {
  for (const CodeOptions& code : std::vector<CodeOptions>{{.n = 30, .k = 20, .units = 2, .packets = 2},
                                                          {.n = 6, .k = 4, .field = 16, .depth = 2},
                                                          {.n = 5, .k = 3, .field = 32, .depth = 2}}) {
    MemoryFileSystem files;
    const TestStore store(files, {.code = code, .size = 5'001, .packet_size = 100});
    for (const unsigned node : {1U, code.n - 1}) {
      const PlainShard shard = read_plainly(store.read(node, code.units - 1));
      CHECK((shard.format == 3 && shard.is_lean));
      check_against(shard, store.data, generator_of(store.code));
    }
  }
}

TEST_CASE("only a code that sets a number of helpers has format 4") {
  const std::vector<std::pair<CodeOptions, unsigned>> cases{
      {{.n = 6, .k = 3, .helpers = 4}, 4},
      {{.n = 6, .k = 3, .depth = 2, .helpers = 4}, 4},
      {{.n = 40, .k = 36, .packets = 3, .helpers = 38}, 4},
      {{.n = 6, .k = 3, .depth = 2, .helpers = 5}, 3}};
  for (const auto& [code, format] : cases) {
    MemoryFileSystem files;
    const TestStore store(files, {.code = code, .name = std::string(247, 'x')});
    const PlainShard shard = read_plainly(store.read(code.n - 1));
    CHECK(std::tuple(shard.format, shard.n, shard.k, shard.helpers) ==
          std::tuple(format, code.n, code.k, format == 4 ? *code.helpers : 0));
    check_against(shard, store.data, generator_of(store.code));
    CHECK(require_shard_header(files, store.path(0)).file.code == store.code);
  }
}

TEST_CASE("versions of formats 3 and 4 replace one another in one history") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 6, .k = 3}});
  const Bytes oldest = store.read(0);
  for (const unsigned helpers : {4, 5, 3}) {
    const Bytes data = random_bytes(2000, helpers);
    encode_to_store(files, Code({.n = 6, .k = 3, .helpers = helpers}), *memory_source(data), store.root,
                    {.name = store.name, .overwrite = true});
    store.write(0, 0, oldest);
    CHECK(store.repair().mended_nodes == std::vector{0U});
    CHECK(snapshot(files, store.root).size() == 6);
    CHECK(decode_from(files, {store.folder(0), store.folder(4), store.folder(5)}) == data);
  }
  const Bytes last = store.read(0);
  remove_from_store(files, store.root, store.name, {});
  store.write(0, 0, last);
  check_error(ErrorKind::invalid, "was removed",
              [&] { decode_from(files, {store.root}, {.name = store.name}); });
}

TEST_CASE("a history takes the room that the name leaves") {
  for (const auto& [name_bytes, bits] : {std::pair(1, 63), {241, 63}, {244, 39}, {247, 15}}) {
    const Code code({.n = 2, .k = 1});
    const StoredFile file(code, std::string(name_bytes, 'x'), Geometry(code, 1, 0), {},
                          Version{.history = UINT64_MAX});
    const Bytes header = write_shard_header(file, 0, 0);
    Bytes shard = header;
    shard.insert(shard.end(), header.begin(), header.end());
    CHECK(read_plainly(shard).history == (std::uint64_t{1} << bits) - 1);
    CHECK(read_shard_header(header).value().file.version == file.version);
  }
}

TEST_CASE("a mark makes another store's versions foreign in the room that the name leaves") {
  for (const std::size_t name_bytes : {1, 241, 244, 245, 247}) {
    const Code code({.n = 2, .k = 1});
    const StoredFile plain(code, std::string(name_bytes, 'x'), Geometry(code, 1, 0), {0x0123456789abcdef, 1});
    StoredFile ours = plain;
    StoredFile theirs = plain;
    ours.version.mark = 0xfedcba98;
    theirs.version.mark = 0x76543210;
    CHECK(write_shard_header(ours, 0, 0) == write_shard_header(plain, 0, 0));
    const StoredFile second = ours.tombstone();
    CHECK((second.is_later_than(ours) && second.is_later_than(plain)));
    CHECK((second.tombstone().is_later_than(ours) && second.tombstone().is_later_than(second)));
    CHECK(second.is_later_than(theirs) == (name_bytes > 244));
    CHECK(second.tombstone().is_later_than(theirs.tombstone()) == (name_bytes > 244));
  }
}

TEST_CASE("the frozen shards of every format decode and repair") {
  CHECK(check_frozen(REGROW_TEST_DATA "/format-1") == 16);
  CHECK(check_frozen(REGROW_TEST_DATA "/format-2") == 8);
  CHECK(check_frozen(REGROW_TEST_DATA "/format-3") == 9);
  CHECK(check_frozen(REGROW_TEST_DATA "/format-4") == 7);
}

TEST_CASE("the frozen versions and tombstones still outrank the node that was away") {
  for (const std::string root : {REGROW_TEST_DATA "/format-2/", REGROW_TEST_DATA "/format-3/"}) {
    CHECK(decode_from(disk(), {root + "histories/replaced"}) == read_file(disk(), root + "original"));
    check_error(ErrorKind::invalid, "was removed",
                [&] { decode_from(disk(), {root + "histories/removed"}, {.name = "original"}); });
  }
}

TEST_CASE("a fingerprint changes with any one bit at every length") {
  for (const unsigned width : {8, 16, 32}) {
    Fingerprinter fingerprinter((Field(width)));
    for (std::size_t length = 4; length < 1200; length += length / 16 * 4 + 4) {
      Bytes packet = random_bytes(length, length);
      const Fingerprint whole = fingerprinter.of(packet);
      for (std::size_t offset = 0; offset < length; ++offset) {
        packet[offset] ^= 1 << offset % 8;
        REQUIRE(fingerprinter.of(packet) != whole);
        packet[offset] ^= 1 << offset % 8;
      }
    }
  }
}

TEST_CASE("a header past a limit or of a later version or with a name that leads elsewhere is refused") {
  struct Case {
    std::size_t offset;
    Bytes value;
    const char* words;
  };
  const std::vector<Case> cases{{8, {5, 0}, "format version 5"},
                                {8, {4, 0}, "of another format"},
                                {8, {2, 0}, "of another format"},
                                {60, {0}, "version is 0"},
                                {65, {0x80}, "no tombstone"},
                                {10, {6, 0}, "node is not below n"},
                                {14, {0xff, 0x07}, "2047"},
                                {20, {0xfe, 0xff}, "65534"},
                                {30, {0, 0, 0, 0x80}, "limit of 64 MiB"},
                                {30, {0, 0, 0, 0}, "packet size is 0"},
                                {34, Bytes(8, 0xff), "limit is 2^56"},
                                {39, {0x80}, "segments"},
                                {58, {4, '.', '.', '/', 'x'}, "holds a '/'"},
                                {58, {2, '.', '.'}, "cannot be a stored file's name"}};
  for (const Case& bad : cases) {
    CAPTURE(bad.offset);
    MemoryFileSystem files;
    const TestStore store(files, {.size = 100, .packet_size = 1});
    const Bytes forged = with_header_field(store.read(0), bad.offset, bad.value);
    store.write(0, 0, forged);
    check_error(ErrorKind::invalid, bad.words, [&] { require_shard_header(files, store.path(0)); });
    CHECK(mentions(store.repair().notes, bad.words));
    CHECK(store.read(0) == forged);
    CHECK(store.verify().condition == Condition::healthy);
  }
}

TEST_CASE("a header that claims a vast file costs no time and no memory") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 3, .k = 1}, .packet_size = 1 << 20});
  const Bytes petabyte{0, 0, 0, 0, 0, 0, 4};
  write_file(files, "vast/node-0/f.0.shard", with_header_field(store.read(0), 34, petabyte));
  CHECK(verify_paths(files, {"vast"}, {}).files.at(0).lost_ranges.at(0).length == std::uint64_t{1} << 50);
  CHECK(repair_in_process(files, "vast", {}, {}).mended_nodes.empty());
  check_error(ErrorKind::unrecoverable, "segments 0-", [&] { decode_from(files, {"vast"}); });
}

TEST_CASE("a packet size or a name past a limit is refused before anything is made") {
  MemoryFileSystem files;
  const auto check_refusal = [&](const EncodeOptions& options, const char* words) {
    check_error(ErrorKind::invalid, words, [&] {
      encode_to_store(files, Code({.n = 14, .k = 10, .field = 16}), *memory_source({}), "store", options);
    });
    CHECK(files.kind("store") == PathKind::missing);
  };
  check_refusal({.packet_size = 0}, "from 1 to");
  check_refusal({.packet_size = 1001}, "multiple of 2");
  check_refusal({.packet_size = 32 << 20}, "fit in 1 GiB");
  check_refusal({.name = "a/b"}, "holds a '/'");
  check_refusal({.name = std::string(248, 'x')}, "the limit is 247");
}

}  // namespace regrow::test
