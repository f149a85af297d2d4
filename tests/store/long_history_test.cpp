// Long histories of losses and repairs through the front door. What the shards hold is read and judged by
// code that shares nothing with the library.

#include <filesystem>
#include <regrow/regrow.hpp>

#include "repair/cluster.hpp"
#include "store/shard_histories.hpp"
#include "store/test_store.hpp"

namespace regrow::test {
namespace {

struct Subject {
  CodeOptions code;
  Method method = Method::automatic;
  unsigned rounds_between_judgements = 1;
};

std::vector<Subject> all_subjects() {
  std::vector<Subject> subjects{{{.n = 4, .k = 2}, Method::explicit_k2}, {{.n = 14, .k = 10}}};
  for (const CodeOptions& code : {CodeOptions{.n = 6, .k = 4},
                                  {.n = 4, .k = 2},
                                  {.n = 7, .k = 4, .layout = Layout::dense},
                                  {.n = 7, .k = 4, .layout = Layout::layered},
                                  {.n = 6, .k = 3, .packets = 5, .lose = 5, .beta = 1}}) {
    for (const Method method : {Method::automatic, Method::search, Method::conventional, Method::exact}) {
      subjects.push_back({code, method});
    }
  }
  subjects.push_back({{.n = 6, .k = 4, .depth = 2}});
  subjects.push_back({{.n = 30, .k = 24, .sampled = true}, Method::automatic, 10});
  subjects.push_back({{.n = 60, .k = 56, .sampled = true}, Method::automatic, 10});
  return subjects;
}

// Mostly one whole node; now and then the end of one, or two nodes.
void suffer_loss(std::vector<Bytes>& shards, Method method, Random& random) {
  Bytes& shard = shards[random.below(shards.size())];
  const unsigned kind = random.below(8U);
  shard.resize(kind == 0 ? shard.size() * 3 / 5 : 0);
  if (kind == 1 && method != Method::explicit_k2) shards[random.below(shards.size())].clear();
}

void live_through(const Subject& subject, unsigned rounds, Random& random) {
  const Code code(subject.code);
  const Bytes data = random_bytes(std::size_t{code.source_packets()} * 256, 1);
  std::vector<Bytes> shards = encode(code, data, {.packet_size = 256});
  for (unsigned round = 1; round <= rounds; ++round) {
    INFO("(", code.n(), ",", code.k(), "), method ", static_cast<int>(subject.method), ", round ", round);
    suffer_loss(shards, subject.method, random);
    if (random.below(2) == 0) {
      repair(shards, {.method = subject.method});
    } else {
      repair_in_four_steps(shards, {.method = subject.method});
    }
    if (round % subject.rounds_between_judgements != 0 && round != rounds) continue;
    REQUIRE(failing_sets(code, stored_vectors(code, shards), 10 * subject.rounds_between_judgements,
                         random) == 0);
    std::vector<Bytes> some = shards;
    random.shuffle(some);
    some.resize(code.k());
    REQUIRE(decode(some) == data);
  }
}

TEST_CASE("any k nodes decode through a short history of every layout and method") {
  Random random(1);
  for (const Subject& subject : all_subjects()) live_through(subject, subject.code.sampled ? 5 : 12, random);
}

// scripts/check-histories runs this one.
TEST_CASE("any k nodes decode through a thousand repairs" * doctest::skip()) {
  Random random(2);
  for (const Subject& subject : all_subjects()) live_through(subject, 1000, random);
}

TEST_CASE("a store that released sampled repairs weakened is found and mended" *
          doctest::test_suite("long")) {
  const std::string frozen = REGROW_TEST_DATA "/weakened/";
  const TemporaryFolder folder;
  const std::string store = folder / "store";
  std::filesystem::copy(frozen + "store", store, std::filesystem::copy_options::recursive);
  const auto shards_but = [&](const std::vector<unsigned>& lost) {
    std::vector<Bytes> shards;
    for (unsigned node = 0; node < 30; ++node) {
      if (std::ranges::count(lost, node) > 0) continue;
      shards.push_back(read_file(disk(), store + "/node-" + std::to_string(node) + "/original.0.shard"));
    }
    return shards;
  };
  const Code code({.n = 30, .k = 24, .packets = 6, .sampled = true});
  const std::vector<unsigned> fatal{5, 9, 10, 14, 21, 26};
  Random random(3);
  REQUIRE(failing_sets(code, stored_vectors(code, shards_but({})), 100, random) > 10);
  check_error(ErrorKind::unrecoverable, "lost", [&] { decode(shards_but(fatal)); });

  CHECK(verify_store({store}).condition == Condition::repairable);
  CHECK_FALSE(repair_store(store).mended_nodes.empty());
  CHECK(verify_store({store}).condition == Condition::healthy);
  CHECK(decode(shards_but(fatal)) == read_file(disk(), frozen + "original"));
  CHECK(failing_sets(code, stored_vectors(code, shards_but({})), 2000, random) == 0);
}

}  // namespace
}  // namespace regrow::test
