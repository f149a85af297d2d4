#include <algorithm>

#include "repair/rank_oracle.hpp"
#include "salvage/damaged_store.hpp"
#include "store/commands.hpp"

namespace regrow::test {
namespace {

/// For each byte of the file, whether the packet records that still equal those in `before` determine it. It
/// reads their coefficients from the shards' bytes, and takes ranks with the tests' own arithmetic.
std::vector<bool> bytes_within_reach(const TestStore& store, const std::map<std::string, Bytes>& before) {
  const std::map<std::string, Bytes> after = snapshot(store.files, store.root);
  const Code& code = store.code;
  const std::size_t word = code.field().word_bytes();
  std::vector<bool> reach;
  for (std::uint64_t segment = 0; segment < store.geometry.segments(); ++segment) {
    std::vector<Vector> vectors;
    for (unsigned packet = 0; packet < code.n() * code.packets(); ++packet) {
      const unsigned slot = packet % code.packets();
      const std::string path = store.path(packet / code.packets(), store.geometry.unit_of(slot));
      const std::uint8_t* const record = &before.at(path)[record_start(store, segment, slot)];
      if (!after.contains(path) || !std::equal(record, record + store.geometry.record_bytes(segment, 1),
                                               &after.at(path)[record_start(store, segment, slot)])) {
        continue;
      }
      Vector& vector = vectors.emplace_back(code.source_packets());
      for (std::size_t i = 0; i < vector.size() * word; ++i) {
        vector[i / word] |= std::uint32_t{record[record_head_bytes + i]} << (8 * (i % word));
      }
    }
    std::vector<bool> chosen(vectors.size(), true);
    for (unsigned source = 0; source < code.source_packets(); ++source) {
      vectors.emplace_back(code.source_packets())[source] = 1;
    }
    chosen.resize(vectors.size());
    const RankOracle oracle(code.field().width(), vectors);
    for (std::size_t unit = vectors.size() - code.source_packets(); unit < vectors.size(); ++unit) {
      std::vector<bool> with_unit = chosen;
      with_unit[unit] = true;
      reach.insert(reach.end(), store.geometry.packet_bytes(segment),
                   oracle.rank(with_unit) == oracle.rank(chosen));
    }
  }
  reach.resize(store.data.size());
  return reach;
}

enum class Filling { random, zeros, repetitive };

void refill(TestStore& store, Filling filling) {
  if (filling == Filling::random) return;
  for (std::size_t i = 0; i < store.data.size(); ++i)
    store.data[i] = filling == Filling::zeros ? 0 : "abc\0"[i % 4];
  encode_to_store(store.files, store.code, *memory_source(store.data), store.root,
                  {.name = store.name, .packet_size = store.geometry.packet_size(), .overwrite = true});
}

/// Sectors of 64 bytes become zeros, ones or noise; the headers are spared, so that the file is still found.
void damage_at_random(const TestStore& store, Random& random) {
  const std::uint64_t one_in = 4 + random.below(30);
  const std::uint64_t kind = random.below(3);
  for (unsigned node = 0; node < store.code.n(); ++node) {
    for (unsigned unit = 0; unit < store.code.units(); ++unit) {
      if (node > 0 && random.below(12) == 0) {
        store.lose(node, unit);
        continue;
      }
      for (std::uint64_t offset = shard_header_bytes; offset < store.geometry.shard_bytes(); offset += 64) {
        if (random.below(one_in) != 0) continue;
        overwrite(store, node, unit, offset,
                  kind == 2 ? random_bytes(64, random.next()) : Bytes(64, kind == 0 ? 0 : 0xff));
      }
    }
  }
}

}  // namespace

TEST_CASE("random damage loses no more than the ranks of the intact packets say and no byte is wrong") {
  const std::vector<CodeOptions> codes{{.n = 6, .k = 4, .units = 2},
                                       {.n = 7, .k = 4, .field = 16},
                                       {.n = 5, .k = 3, .layout = Layout::dense},
                                       {.n = 6, .k = 4, .packets = 4, .layout = Layout::layered},
                                       {.n = 4, .k = 3, .packets = 3, .field = 16, .lose = 3, .beta = 1}};
  std::uint64_t allowed = 0;
  std::uint64_t lost = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    MemoryFileSystem files;
    TestStore store(
        files,
        {.code = codes[seed % 5], .size = 2000 + random.below(9000U), .packet_size = 256, .seed = seed});
    refill(store, static_cast<Filling>(seed % 3));
    for (unsigned node = 0; node < seed % 4; ++node) {
      store.lose(node, 0);
      store.repair({.method = Method::search, .seed = seed});
    }
    const auto before = snapshot(files, store.root);
    damage_at_random(store, random);
    const std::vector<bool> reach = bytes_within_reach(store, before);
    allowed += std::ranges::count(reach, false);
    for (const LostRange& range : check_salvage(store)) {
      const auto first = reach.begin() + static_cast<std::ptrdiff_t>(range.offset);
      REQUIRE(std::count(first, first + static_cast<std::ptrdiff_t>(range.length), true) == 0);
      lost += range.length;
    }
  }
  // The damage is heavy enough for both locating and its failure to be common.
  CHECK(lost > allowed / 10);
  CHECK(lost < allowed * 9 / 10);
}

TEST_CASE(
    "five data packets of a stripe that are wholly gone cost those five and all else is read and repaired") {
  MemoryFileSystem files;
  constexpr std::size_t packet = 65536;
  const TestStore store(files,
                        {.code = {.n = 14, .k = 10, .units = 4}, .size = 10 << 20, .packet_size = packet});
  for (unsigned node = 0; node < 5; ++node) {
    overwrite(store, node, 0, record_start(store, 0, 2), Bytes(store.geometry.record_bytes(0, 1)));
  }
  store.lose(7, 3);
  store.damage_packet(8, 0, 1);

  const auto range = [&](std::uint64_t offset, std::uint64_t length) {
    const Bytes read = decode_from(files, {store.root}, {.offset = offset, .length = length});
    return std::ranges::equal(read, ByteView(store.data).subspan(offset, length));
  };
  CHECK(range(0, 2 * packet));
  CHECK(range(3 * packet, 15 * packet));
  CHECK(range(67 * packet, 93 * packet));
  check_error(ErrorKind::unrecoverable, "(range 131072:1)", [&] { range(0, 2 * packet + 1); });

  const std::vector<LostRange> lost = check_salvage(store);
  REQUIRE(lost.size() == 5);
  for (unsigned node = 0; node < 5; ++node) {
    CHECK(lost[node].offset == (16 * node + 2) * packet);
    CHECK(lost[node].length == packet);
    CHECK(lost[node].packets_needed == 1);
  }
  CHECK(store.verify().lost_packets == 5);
}

TEST_CASE("a partial decode of a range names the zeros that it wrote and no others") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 6, .k = 4, .packets = 1}, .size = 1000, .packet_size = 100});
  for (const unsigned node : {1, 4, 5}) store.lose_node(node);
  Bytes output;
  const FileSummary summary = decode_paths(files, {store.root}, *memory_sink(output),
                                           {.offset = 150, .length = 400, .partial = true});
  Bytes expected(400);
  std::copy_n(&store.data[200], 300, &expected[50]);
  CHECK(output == expected);
  REQUIRE(summary.lost_ranges.size() == 2);
  CHECK(summary.lost_ranges[0].to_string() ==
        "'f', segment 0, bytes 150-199 (range 150:50): 1 more packet would do");
  CHECK(summary.lost_ranges[1].to_string() ==
        "'f', segment 1, bytes 500-549 (range 500:50): 1 more packet would do");
}

TEST_CASE("packets of padding are known without their records") {
  MemoryFileSystem files;
  const TestStore store(files, {.code = {.n = 6, .k = 4, .packets = 2}, .size = 3});
  const auto whole = snapshot(files, store.root);
  for (const unsigned node : {0, 2, 3}) store.lose_node(node);
  CHECK(check_salvage(store, {.method = Method::conventional}).empty());
  CHECK(snapshot(files, store.root) == whole);
}

}  // namespace regrow::test
