#include <algorithm>
#include <regrow/shards.hpp>

#include "c/support.hpp"

namespace regrow::test {

TEST_CASE("the C functions give the bytes of the C++ ones and take every option") {
  const Bytes data = random_bytes(5000, 1);
  regrow_code_options code = c_code(5, 3);
  code.packets = 2;
  code.field = 16;
  code.generator = REGROW_GENERATOR_JERASURE;
  CBuffers shards(5);
  REQUIRE(regrow_encode(&code, data.data(), data.size(), shards.data(), nullptr) == REGROW_OK);
  const Code same({.n = 5, .k = 3, .packets = 2, .field = 16, .generator = Generator::jerasure});
  const std::vector<Bytes> expected = encode(same, data, {.packet_size = 128});
  for (unsigned node = 0; node < 5; ++node) CHECK(shards.copy(node) == expected[node]);

  regrow_buffer_free(&shards[1]);
  regrow_buffer_free(&shards[4]);
  CBuffers reports(5);
  CBuffers messages(5);
  CBuffers outputs(3);
  for (unsigned node = 0; node < 5; ++node)
    REQUIRE(regrow_report(&shards[node], &reports[node], nullptr) == REGROW_OK);
  const unsigned skipped = 4;
  regrow_repair_options options{};
  options.method = REGROW_METHOD_CONVENTIONAL;
  options.skip = &skipped;
  options.skip_count = 1;
  regrow_repair_summary summary{};
  REQUIRE(regrow_plan(reports.data(), 5, &options, &outputs[0], &summary, nullptr) == REGROW_OK);
  CHECK(summary.sent_bytes == 3 * summary.lost_bytes);
  for (unsigned node = 0; node < 5; ++node)
    REQUIRE(regrow_send(&shards[node], &outputs[0], &messages[node], nullptr) == REGROW_OK);
  REQUIRE(regrow_rebuild(&shards[1], 1, &outputs[0], messages.data(), 5, &outputs[1], nullptr) == REGROW_OK);
  CHECK(outputs.copy(1) == expected[1]);
  REQUIRE(regrow_decode(shards.data(), 5, &outputs[2], nullptr) == REGROW_OK);
  CHECK(outputs.copy(2) == data);
}

TEST_CASE("a C function that fails says why and leaves its output empty") {
  const Bytes data = random_bytes(5000, 2);
  CBuffers shards(4);
  CBuffers outputs(2);
  regrow_code_options code = c_code(4, 5);
  check_status(regrow_encode(&code, data.data(), data.size(), shards.data(), nullptr), REGROW_INVALID, "k");
  code.k = 2;
  code.reserved[3] = 1;
  check_status(regrow_encode(&code, data.data(), 1, shards.data(), nullptr), REGROW_INVALID, "must be zero");
  code.reserved[3] = 0;
  check_status(regrow_encode(nullptr, data.data(), 1, shards.data(), nullptr), REGROW_INVALID,
               "code is null");
  check_status(regrow_encode(&code, nullptr, 1, shards.data(), nullptr), REGROW_INVALID, "data is null");
  regrow_run_options cancel{};
  cancel.progress = [](void* /*context*/, uint64_t /*done*/, uint64_t /*total*/) { return 0; };
  check_status(regrow_encode(&code, data.data(), data.size(), shards.data(), &cancel), REGROW_CANCELLED,
               "cancelled");
  CHECK(shards[0].data == nullptr);

  REQUIRE(regrow_encode(&code, data.data(), data.size(), shards.data(), nullptr) == REGROW_OK);
  outputs[0].size = 7;
  check_status(regrow_decode(shards.data(), 1, &outputs[0], nullptr), REGROW_UNRECOVERABLE, "bytes 512-1023");
  CHECK(outputs[0].size == 0);
  check_status(regrow_decode(nullptr, 1, &outputs[0], nullptr), REGROW_INVALID, "shards is null");
  check_status(regrow_plan(shards.data(), 1, nullptr, &outputs[0], nullptr, nullptr), REGROW_INVALID,
               "not a regrow report");
  check_status(regrow_send(&shards[0], &shards[1], &outputs[0], nullptr), REGROW_INVALID,
               "not a regrow plan");
  check_status(regrow_rebuild(&shards[0], 0, &shards[1], nullptr, 0, &shards[0], nullptr), REGROW_INVALID,
               "another buffer");
  REQUIRE(regrow_report(&shards[0], &outputs[0], nullptr) == REGROW_OK);
  check_status(regrow_plan(outputs.data(), 1, nullptr, &outputs[1], nullptr, nullptr), REGROW_UNRECOVERABLE,
               "more packets");
}

TEST_CASE("C repairs a layered code by search and exactly and refreshes it") {
  const Bytes data = random_bytes(5000, 3);
  regrow_code_options code = c_code(6, 4);
  code.layout = REGROW_LAYOUT_LAYERED;
  CBuffers shards(6);
  REQUIRE(regrow_encode(&code, data.data(), data.size(), shards.data(), nullptr) == REGROW_OK);
  const Bytes original = shards.copy(1);
  const auto condition = [&] {
    regrow_health health;
    REQUIRE(regrow_verify(shards.data(), 6, &health, nullptr) == REGROW_OK);
    return health.condition;
  };
  regrow_repair_options options{};
  const auto repair = [&] {
    CBuffers repaired(6);
    regrow_repair_summary summary;
    REQUIRE(regrow_repair(shards.data(), 6, &options, repaired.data(), &summary, nullptr) == REGROW_OK);
    CHECK(repaired[0].size == 0);
    std::swap(shards[1], repaired[1]);
    return summary;
  };

  regrow_buffer_free(&shards[1]);
  options.method = REGROW_METHOD_EXACT;
  options.dry_run = 1;
  const regrow_repair_summary planned = repair();
  CHECK(planned.sent_bytes < planned.conventional_bytes);
  CHECK(condition() == REGROW_CONDITION_REPAIRABLE);
  options.dry_run = 0;
  CHECK(repair().sent_bytes == planned.sent_bytes);
  CHECK(shards.copy(1) == original);

  regrow_buffer_free(&shards[1]);
  options.method = REGROW_METHOD_SEARCH;
  options.quick = 1;
  CHECK(repair().unchecked_bytes > 0);
  CHECK(shards.copy(1) != original);
  CHECK(condition() == REGROW_CONDITION_HEALTHY);

  options = {};
  options.refresh = 1;
  CHECK(repair().checked_bytes > 0);
  CHECK(shards.copy(1) == original);

  CBuffers repaired(6);
  check_status(regrow_repair(shards.data(), 5, nullptr, repaired.data(), nullptr, nullptr), REGROW_INVALID,
               "n is 6");
  check_status(regrow_repair(shards.data(), 6, nullptr, shards.data(), nullptr, nullptr), REGROW_INVALID,
               "another array");
}

TEST_CASE("C is told which nodes a repair mends and that its count is wrong before any work") {
  const Bytes data = random_bytes(5000, 5);
  for (const unsigned depth : {0, 2}) {
    regrow_code_options code = c_code(7, 4);
    code.depth = depth;
    if (depth == 0) code.generator = REGROW_GENERATOR_BACKBLAZE;
    CBuffers shards(7);
    REQUIRE(regrow_encode(&code, data.data(), data.size(), shards.data(), nullptr) == REGROW_OK);
    const EncodeOptions encoding = {.packet_size = 128};
    const Code same(depth == 0 ? CodeOptions{.n = 7, .k = 4, .generator = Generator::backblaze}
                               : CodeOptions{.n = 7, .k = 4, .depth = depth});
    CHECK((shards.copy(6) == encode(same, data, encoding)[6]));
    regrow_buffer_free(&shards[1]);
    shards[5].size /= 2;

    std::vector<unsigned> mended;
    regrow_run_options run{};
    run.context = &mended;
    run.node = [](void* list, unsigned node, regrow_node_outcome outcome) {
      if (outcome == REGROW_NODE_MENDED) static_cast<std::vector<unsigned>*>(list)->push_back(node);
    };
    CBuffers repaired(7);
    regrow_repair_summary summary;
    REQUIRE(regrow_repair(shards.data(), 7, nullptr, repaired.data(), &summary, &run) == REGROW_OK);
    CHECK(summary.mended_nodes == 2);
    CHECK((mended == std::vector<unsigned>{1, 5}));

    // Any work would be cancelled.
    run.progress = [](void* /*context*/, uint64_t /*done*/, uint64_t /*total*/) { return 0; };
    CBuffers unused(6);
    check_status(regrow_repair(shards.data(), 6, nullptr, unused.data(), nullptr, &run), REGROW_INVALID,
                 "count is 6 and n is 7");
  }
}

TEST_CASE("C decodes a range or all that survives and is told what is lost") {
  const Bytes data = random_bytes(5000, 4);
  const regrow_code_options code = c_code(4, 2);
  CBuffers shards(4);
  REQUIRE(regrow_encode(&code, data.data(), data.size(), shards.data(), nullptr) == REGROW_OK);
  for (regrow_buffer& shard : shards) shard.size /= 2;

  CBuffers outputs(2);
  regrow_decode_options options{};
  options.offset = 100;
  options.length = 50;
  REQUIRE(regrow_decode_part(shards.data(), 4, &options, &outputs[0], nullptr) == REGROW_OK);
  CHECK(outputs.copy(0) == Bytes(data.begin() + 100, data.begin() + 150));

  options = {};
  options.partial = 1;
  Heard heard;
  check_status(regrow_decode_part(shards.data(), 4, &options, &outputs[1], &heard.run), REGROW_UNRECOVERABLE,
               "are lost");
  REQUIRE_FALSE(heard.lost.empty());
  Bytes expected = data;
  for (const auto& [offset, length] : heard.lost) std::fill_n(expected.data() + offset, length, 0);
  CHECK(outputs.copy(1) == expected);
  CHECK(heard.lost[0].first > 1000);
}

TEST_CASE("the C repair of shards is verified against a node that is away only if its shard is given") {
  const Bytes data = random_bytes(5000, 1);
  const regrow_code_options code = c_code(7, 4);
  CBuffers shards(7);
  REQUIRE(regrow_encode(&code, data.data(), data.size(), shards.data(), nullptr) == REGROW_OK);
  regrow_buffer_free(&shards[1]);
  const unsigned away = 5;
  regrow_repair_options options{};
  options.away = &away;
  options.away_count = 1;
  for (const unsigned unknown_nodes : {0U, 1U}) {
    CBuffers repaired(7);
    regrow_repair_summary summary{};
    REQUIRE(regrow_repair(shards.data(), 7, &options, repaired.data(), &summary, nullptr) == REGROW_OK);
    CHECK(summary.assumed_nodes == unknown_nodes);
    CHECK((repaired[1].size > 0 && repaired[away].size == 0));
    CHECK((summary.sent_bytes < summary.conventional_bytes) == (unknown_nodes == 0));
    regrow_buffer_free(&shards[away]);
  }
}

}  // namespace regrow::test
