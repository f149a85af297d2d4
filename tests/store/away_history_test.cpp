// Long histories in which one or two nodes are away during every repair. What the shards hold is read, and
// every set of k nodes is judged, by code that shares nothing with the library.

#include <numeric>

#include "base/lists.hpp"
#include "repair/cluster.hpp"
#include "store/shard_histories.hpp"
#include "store/test_store.hpp"

namespace regrow::test {
namespace {

constexpr std::size_t history_packet_size = 32;

enum class Door { buffers, four_steps, store };

/// One file of one segment, whose shards are repaired through any door.
class AwayHistory {
 public:
  AwayHistory(const CodeOptions& options, Method method, std::uint64_t seed)
      : code_(options), method_(method), random_(seed) {}

  /// Returns whether the shards were still weak when the absent nodes came back.
  bool run_round(bool is_known, Door door) {
    std::vector<unsigned> nodes(code_.n());
    std::iota(nodes.begin(), nodes.end(), 0U);
    random_.shuffle(nodes);
    const unsigned lost = nodes.back();
    nodes.resize(1 + random_.below(std::min(2U, code_.n() - code_.k() - 1)));
    std::ranges::sort(nodes);
    const bool is_whole_loss = random_.below(4U) != 0;
    shards_[lost].resize(is_whole_loss ? 0 : shards_[lost].size() * 3 / 5);

    const std::vector<Bytes> before = shards_;
    RepairOptions options{.method = method_, .seed = random_.next()};
    (is_known || random_.below(2U) == 0 ? options.away : options.skip) = nodes;
    for (const unsigned node : nodes) shards_[node].resize(is_known ? before[node].size() : 0);
    const RepairSummary summary = repair_through(door, options);
    REQUIRE(summary.mended_nodes.size() >= 1);
    for (const unsigned node : nodes) {
      REQUIRE(shards_[node] == (is_known ? before[node] : Bytes()));
      shards_[node] = before[node];
    }
    REQUIRE(summary.assumed_nodes == (is_known ? std::vector<unsigned>() : nodes));
    const bool was_weak = !is_whole();
    REQUIRE(verify(shards_).condition == (was_weak ? Condition::repairable : Condition::healthy));
    if (is_known) {
      REQUIRE_FALSE(was_weak);
      if (is_whole_loss && method_ == Method::search) check_traffic(summary, nodes.size());
    } else {
      REQUIRE(repair_through(door, {}).assumed_nodes.empty());
      REQUIRE(is_whole());
    }
    std::vector<Bytes> some = shards_;
    random_.shuffle(some);
    some.resize(code_.k());
    REQUIRE(decode(some) == data_);
    return was_weak;
  }

 private:
  bool is_whole() const { return keeps_least_ranks(code_, stored_vectors(code_, shards_)); }

  // Any k - 1 of the d helpers may decode with the new node, so the d - k + 1 that send least must together
  // send all of its packets.
  void check_traffic(const RepairSummary& summary, std::size_t away) const {
    if (code_.depth() > 1 || code_.source_packets() < code_.k() * code_.packets()) return;
    const std::size_t helpers = code_.n() - 1 - away;
    CHECK(summary.sent_packets ==
          code_.packets() + (code_.k() - 1) * divide_up(code_.packets(), helpers - code_.k() + 1));
  }

  RepairSummary repair_through(Door door, const RepairOptions& options) {
    if (door == Door::buffers) return repair(shards_, options);
    if (door == Door::four_steps) return repair_in_four_steps(shards_, options);
    MemoryFileSystem files;
    const auto path = [](unsigned node) { return concat("store/node-", node, "/data.0.shard"); };
    for (unsigned node = 0; node < code_.n(); ++node) {
      if (!shards_[node].empty()) write_file(files, path(node), shards_[node]);
    }
    RepairSummary summary = require_complete(repair_in_process(files, "store", options, {}));
    for (unsigned node = 0; node < code_.n(); ++node)
      shards_[node] = files.kind(path(node)) == PathKind::file ? read_file(files, path(node)) : Bytes();
    return summary;
  }

  Code code_;
  Method method_;
  Random random_;
  Bytes data_ = random_bytes(code_.source_packets() * history_packet_size, 1);
  std::vector<Bytes> shards_ = encode(code_, data_, {.packet_size = history_packet_size});
};

/// Returns how many rounds left the shards weak.
unsigned live_with_absences(bool is_known, unsigned rounds, std::uint64_t seed) {
  std::vector<std::pair<CodeOptions, Method>> subjects{
      {{.n = 7, .k = 4, .depth = 2}, Method::automatic},
      {{.n = 7, .k = 4, .depth = 2, .helpers = 5}, Method::automatic},
      {{.n = 7, .k = 4, .helpers = 5}, Method::search},
      {{.n = 7, .k = 2}, Method::explicit_k2},
      // This one has so many sets of nodes that a blind search often weakens one.
      {{.n = 11, .k = 7, .packets = 3}, Method::search}};
  for (const CodeOptions& code : {CodeOptions{.n = 7, .k = 4},
                                  {.n = 6, .k = 2},
                                  {.n = 7, .k = 4, .layout = Layout::dense},
                                  {.n = 7, .k = 4, .layout = Layout::layered},
                                  {.n = 6, .k = 3, .packets = 5, .lose = 5, .beta = 1}}) {
    for (const Method method : {Method::automatic, Method::search, Method::conventional, Method::exact})
      subjects.emplace_back(code, method);
  }
  unsigned weak_rounds = 0;
  for (const auto& subject : subjects) {
    const Code code(subject.first);
    AwayHistory history(subject.first, subject.second, ++seed);
    for (unsigned round = 0; round < rounds; ++round) {
      INFO("n=", code.n(), " k=", code.k(), " layout ", static_cast<int>(code.layout()), " method ",
           static_cast<int>(subject.second), " round ", round);
      weak_rounds += history.run_round(is_known, static_cast<Door>(round % 3)) ? 1 : 0;
    }
  }
  return weak_rounds;
}

TEST_CASE("every k shards stay whole while nodes whose packets are known are away") {
  CHECK(live_with_absences(true, 12, 100) == 0);
}

TEST_CASE("a repair beside unknown nodes is called assumed and one more mends what it weakened") {
  CHECK(live_with_absences(false, 12, 200) > 0);
}

// scripts/check-histories runs this one.
TEST_CASE("any k nodes decode through hundreds of repairs with nodes away" * doctest::skip()) {
  CHECK(live_with_absences(true, 300, 300) == 0);
  MESSAGE(live_with_absences(false, 300, 400), " assumed repairs were weak, and were mended");
}

}  // namespace
}  // namespace regrow::test
