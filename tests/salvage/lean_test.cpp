// Wide and deep codes, whose records have neither coefficients nor tables.
#include <regrow/shards.hpp>

#include "salvage/damaged_store.hpp"
#include "shards/format/record.hpp"

namespace regrow::test {
namespace {

const std::vector<CodeOptions> lean_codes{{.n = 30, .k = 24, .units = 2, .packets = 2},
                                          {.n = 40, .k = 20, .packets = 1, .generator = Generator::backblaze},
                                          {.n = 6, .k = 4, .depth = 3},
                                          {.n = 9, .k = 6, .units = 2, .field = 16, .depth = 2}};

/// Two segments and a part, of which the last packets are padding.
StoreOptions lean_store(const CodeOptions& code, std::uint64_t seed = 1) {
  const std::size_t sources = Code(code).source_packets();
  return {.code = code, .size = 2 * sources * 400 + sources + 1, .packet_size = 400, .seed = seed};
}

Bytes record_of(const TestStore& store, unsigned node, std::uint64_t segment) {
  const Bytes shard = store.read(node);
  const auto record =
      ByteView(shard).subspan(record_start(store, segment, 0), store.geometry.record_bytes(0, 1));
  return {record.begin(), record.end()};
}

void lose_parity(const TestStore& store) {
  for (unsigned node = store.code.k(); node < store.code.n(); ++node) store.lose_node(node);
}

}  // namespace

TEST_CASE("with default packets: wide and deep codes take within 3% of n/k") {
  for (const CodeOptions& options : std::vector<CodeOptions>{{.n = 14, .k = 10, .depth = 4},
                                                             {.n = 16, .k = 10, .depth = 3},
                                                             {.n = 20, .k = 16, .depth = 4},
                                                             {.n = 104, .k = 100, .depth = 2},
                                                             {.n = 64, .k = 32},
                                                             {.n = 104, .k = 100},
                                                             {.n = 256, .k = 128},
                                                             {.n = 256, .k = 200, .units = 2},
                                                             {.n = 1024, .k = 512},
                                                             {.n = 40, .k = 36},
                                                             {.n = 30, .k = 24, .sampled = true}}) {
    const Code code(options);
    for (const std::uint64_t mebibytes : {50, 128, 1000}) {
      CAPTURE(options.n);
      const Geometry geometry(code, Geometry::default_packet_size(code), mebibytes << 20);
      CHECK(geometry.shard_bytes() * code.units() * code.k() < geometry.size() / 100 * 103);
    }
  }
}

TEST_CASE("lean shards decode without any n - k nodes and are repaired to the very bytes") {
  Random random(3);
  for (const CodeOptions& code : lean_codes) {
    CAPTURE(code.n);
    MemoryFileSystem files;
    const TestStore store(files, lean_store(code));
    REQUIRE(store.geometry.is_lean());
    const auto whole = snapshot(files, store.root);
    for (const unsigned lost : {1U, 2U, code.n - code.k}) {
      const unsigned first = random.below(code.n);
      for (unsigned i = 0; i < lost; ++i) store.lose_node((first + i) % code.n);
      const std::size_t offset = random.below(store.data.size() - 900);
      CHECK(std::ranges::equal(decode_from(files, {store.root}, {.offset = offset, .length = 900}),
                               ByteView(store.data).subspan(offset, 900)));
      CHECK(check_salvage(store, {.method = lost == 2 ? Method::search : Method::automatic}).empty());
      CHECK((snapshot(files, store.root) == whole));
    }
  }
}

TEST_CASE("errors are located in lean records also in their stamps and heads and moved neighbours") {
  for (const CodeOptions& code : lean_codes) {
    CAPTURE(code.n);
    MemoryFileSystem files;
    const TestStore store(files, lean_store(code));
    const auto whole = snapshot(files, store.root);
    for (unsigned node = 0; node < code.n; ++node) {
      for (unsigned slot = 0; slot < store.code.packets(); ++slot)
        spoil(store, node, 1, slot, 400 - 9 * node, 8);
    }
    overwrite(store, 2, 0, record_start(store, 1, 0), Bytes(record_head_bytes, 7));
    Bytes longer = store.read(3);
    longer.insert(longer.begin() + shard_header_bytes + 100, 1);
    store.write(3, 0, longer);
    CHECK(check_salvage(store).empty());
    CHECK((snapshot(files, store.root) == whole));
  }
}

TEST_CASE("a wrong lean packet with right checksums is found by its stamp") {
  for (const CodeOptions& code : lean_codes) {
    MemoryFileSystem files;
    const TestStore store(files, lean_store(code));
    const auto whole = snapshot(files, store.root);
    store.falsify_packet(0, 0, 0);

    // Bytes that are right in another segment, on another node, or for any packet of zeros.
    const auto put_behind_own_head = [&](unsigned node, const Bytes& record) {
      const ByteView payload = ByteView(record).subspan(record_head_bytes);
      RecordHead head = RecordHead::parse(record_of(store, node, 1)).value();
      head.payload_checksum = hash64(payload);
      overwrite(store, node, 0, record_start(store, 1, 0), head.serialize());
      overwrite(store, node, 0, payload_start(store, 1, 0), payload);
    };
    for (const Bytes& record :
         {record_of(store, 1, 0), record_of(store, 2, 1), Bytes(record_of(store, 1, 0).size())}) {
      put_behind_own_head(1, record);
      CHECK(store.verify().lost_packets >= 1);
      CHECK(std::ranges::equal(decode_from(files, {store.root}, {.offset = 1}),
                               ByteView(store.data).subspan(1)));
      CHECK(check_salvage(store).empty());
      CHECK((snapshot(files, store.root) == whole));
    }
  }
}

TEST_CASE("a lean record with no head counts if it is this file's and not if it is another's") {
  MemoryFileSystem files;
  const TestStore store(files, lean_store(lean_codes[0]));
  lose_parity(store);
  overwrite(store, 0, 0, record_start(store, 0, 0), Bytes(record_head_bytes, 7));
  CHECK(store.decodes());

  MemoryFileSystem other_files;
  const Bytes other = TestStore(other_files, lean_store(lean_codes[0], 2)).read(0);
  overwrite(store, 0, 0, payload_start(store, 0, 0),
            ByteView(other).subspan(payload_start(store, 0, 0), 512));
  check_error(ErrorKind::unrecoverable, "bytes 0-9",
              [&] { decode_from(files, {store.root}, {.length = 10}); });
}

TEST_CASE("lean buffers are repaired in one call and in four steps") {
  std::vector<CodeOptions> codes = lean_codes;
  codes.push_back({.n = 14, .k = 10, .depth = 4});
  for (const CodeOptions& options : codes) {
    if (options.units > 1) continue;
    const Bytes data = random_bytes(30'001, 4);
    const std::vector<Bytes> whole = encode(Code(options), data, {.packet_size = 300});
    std::vector<Bytes> shards = whole;
    shards[1].clear();
    repair(shards);
    CHECK((shards == whole));

    std::vector<Bytes> reports;
    std::vector<Bytes> messages;
    for (const Bytes& shard : std::span(whole).subspan(1)) reports.push_back(report(shard));
    const Bytes planned = plan(reports).plan;
    for (const Bytes& shard : std::span(whole).subspan(1)) messages.push_back(send(shard, planned));
    Bytes rebuilt;
    rebuild(rebuilt, 0, planned, messages);
    CHECK((rebuilt == whole[0]));
  }
}

}  // namespace regrow::test
