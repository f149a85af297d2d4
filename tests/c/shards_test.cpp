#include <regrow/regrow.h>

#include <regrow/shards.hpp>

#include "support/helpers.hpp"

namespace regrow::test {
namespace {

/// Frees its buffers.
struct CBuffers : std::vector<regrow_buffer> {
  explicit CBuffers(std::size_t count) : vector(count) {}
  CBuffers(const CBuffers&) = delete;
  CBuffers& operator=(const CBuffers&) = delete;
  ~CBuffers() {
    for (regrow_buffer& buffer : *this) regrow_buffer_free(&buffer);
  }
  Bytes copy(std::size_t index) const { return {at(index).data, at(index).data + at(index).size}; }
};

void check_status(regrow_status status, regrow_status expected, const char* words) {
  const std::string text = regrow_last_error();
  INFO(text);
  CHECK(status == expected);
  CHECK(text.find(words) != std::string::npos);
}

regrow_code_options c_code(unsigned n, unsigned k) {
  regrow_code_options code{};
  code.n = n;
  code.k = k;
  code.packet_size = 128;
  return code;
}

}  // namespace

TEST_CASE("the C functions give the bytes of the C++ ones, and take every option") {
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
  const regrow_repair_options options{REGROW_METHOD_CONVENTIONAL, &skipped, 1, 0, {}};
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

TEST_CASE("a C function that fails says why, and leaves its output empty") {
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
  const regrow_run_options cancel{
      1, [](void* /*context*/, uint64_t /*done*/, uint64_t /*total*/) { return 0; }, nullptr, {}};
  check_status(regrow_encode(&code, data.data(), data.size(), shards.data(), &cancel), REGROW_CANCELLED,
               "cancelled");
  CHECK(shards[0].data == nullptr);

  REQUIRE(regrow_encode(&code, data.data(), data.size(), shards.data(), nullptr) == REGROW_OK);
  outputs[0].size = 7;
  check_status(regrow_decode(shards.data(), 1, &outputs[0], nullptr), REGROW_UNRECOVERABLE, "bytes 0-4999");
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

}  // namespace regrow::test
