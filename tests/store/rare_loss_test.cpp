// Bad sectors must not split a file into segments that every later repair has to plan apart.

#include <set>

#include "store/plain_reader.hpp"
#include "store/test_store.hpp"

namespace regrow::test {
namespace {

constexpr unsigned sectored_segments = 8;
const StoreOptions sectored_store{.code = {.n = 9, .k = 5}, .size = sectored_segments * 40 * 64};

/// In how many ways the segments' coefficients differ.
std::size_t count_states(const TestStore& store) {
  std::vector<std::vector<Element>> by_segment(sectored_segments);
  for (unsigned node = 0; node < store.code.n(); ++node) {
    for (const PlainPacket& packet : read_plainly(store.read(node)).list)
      std::ranges::copy(packet.coefficients, std::back_inserter(by_segment[packet.segment]));
  }
  return std::set(by_segment.begin(), by_segment.end()).size();
}

/// Spoils two packets of one node, and one of another, in each of the first segments.
void scatter_damage(const TestStore& store, unsigned segments) {
  for (unsigned segment = 0; segment < segments; ++segment) {
    for (const unsigned slot : {segment, (segment + 3) % 8}) store.damage_packet(segment, segment, slot);
    store.damage_packet(segment + 1, segment, (segment + 5) % 8);
  }
}

TEST_CASE("bad sectors get the packets that the rest of the file has in fresh and in searched stores") {
  for (const unsigned searched_nodes : {0, 1, 9}) {
    MemoryFileSystem files;
    const TestStore store(files, sectored_store);
    for (unsigned node = 0; node < searched_nodes; ++node) {
      store.lose_node(node);
      store.repair();
    }
    const auto before = snapshot(files, store.root);
    scatter_damage(store, sectored_segments);
    const RepairSummary summary = store.repair();
    CHECK(summary.lost_packets == 3 * sectored_segments);
    CHECK(summary.sent_packets <= summary.lost_packets * (store.code.n() - 1));
    CHECK((snapshot(files, store.root) == before));
  }
}

TEST_CASE("a node that dies beside bad sectors is searched once for the whole file") {
  MemoryFileSystem files;
  const TestStore store(files, sectored_store);
  scatter_damage(store, 3);
  store.lose_node(7);
  const RepairSummary summary = store.repair();
  CHECK(summary.methods == std::vector{Method::search, Method::conventional});
  CHECK(summary.sent_bytes < summary.conventional_bytes);
  CHECK(count_states(store) == 1);
  store.check_whole();
}

TEST_CASE("a search that is asked for serves rare losses too") {
  MemoryFileSystem files;
  const TestStore store(files, sectored_store);
  scatter_damage(store, sectored_segments);
  CHECK(store.repair({.method = Method::search}).methods == std::vector{Method::search});
  CHECK(count_states(store) == sectored_segments);
}

}  // namespace
}  // namespace regrow::test
