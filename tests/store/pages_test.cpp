// What a repair takes from the disks, counted in pages and in calls.

#include <set>

#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

struct DiskCost {
  RepairSummary summary;
  double page_bytes = 0;
  std::uint64_t calls = 0;
};

DiskCost measure_repair(const TestStore& store, const RepairOptions& options) {
  DiskCost cost;
  std::set<std::pair<std::string, std::uint64_t>> pages;
  WatchedFiles watched(store.files);
  watched.watcher = [&](const Event& event) {
    if (event.action != Action::read) return;
    ++cost.calls;
    for (std::uint64_t page = event.offset / 4096; page * 4096 < event.offset + event.size; ++page)
      pages.emplace(event.path, page);
  };
  cost.summary = repair_in_process(watched, store.root, options, {});
  cost.page_bytes = 4096.0 * static_cast<double>(pages.size());
  return cost;
}

StoreOptions of_segments(const CodeOptions& options, std::size_t packet_size, unsigned segments) {
  return {.code = options,
          .size = Code(options).source_packets() * packet_size * segments,
          .packet_size = packet_size};
}

TEST_CASE("a quick repair at depth 4 touches under half of the pages that Reed-Solomon reads" *
          doctest::test_suite("long")) {
  const CodeOptions deep{.n = 14, .k = 10, .depth = 4};
  MemoryFileSystem files;
  const TestStore store(files, of_segments(deep, Geometry::default_packet_size(Code(deep)), 1));
  std::uint64_t fewest_calls = UINT64_MAX;
  for (const unsigned node : {0, 1, 2, 3}) {
    store.lose_node(node);
    const DiskCost cost = measure_repair(store, {.quick = true});
    CHECK(cost.page_bytes < 5.0 * static_cast<double>(cost.summary.lost_bytes));
    fewest_calls = std::min(fewest_calls, cost.calls);
  }
  // For one of these nodes, what each helper sends lies in one piece. The other calls are for headers.
  CHECK(fewest_calls <= 13 * 7);
  CHECK(store.decodes());
}

TEST_CASE("the summary of a repair tells the pages that it touches") {
  for (const CodeOptions& code : {CodeOptions{.n = 6, .k = 4, .units = 2},
                                  {.n = 6, .k = 4, .units = 2, .layout = Layout::layered},
                                  {.n = 6, .k = 4, .depth = 3}}) {
    for (const bool quick : {true, false}) {
      MemoryFileSystem files;
      const TestStore store(files, of_segments(code, 10'000, 12));
      store.lose(1, 0);
      const DiskCost cost = measure_repair(store, {.quick = quick});
      CHECK(static_cast<double>(cost.summary.touched_bytes) ==
            doctest::Approx(cost.page_bytes).epsilon(0.06));
    }
  }
}

TEST_CASE("a quick repair of lean records finds a bad packet among the neighbours that it reads") {
  unsigned planned_again = 0;
  for (unsigned slot = 0; slot < 8; ++slot) {
    MemoryFileSystem files;
    const TestStore store(files, {.code = {.n = 6, .k = 4, .depth = 3}});
    store.lose_node(0);
    store.damage_packet(3, 0, slot);
    planned_again += mentions(store.repair({.quick = true}).notes, "checked in full") ? 1 : 0;
    store.repair();
    store.check_whole();
  }
  CHECK(planned_again == 4);
}

}  // namespace
}  // namespace regrow::test
