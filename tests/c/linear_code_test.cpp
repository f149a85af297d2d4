// Whole buffers, transforms, updates and packets by their coefficients, each held against C++.
#include <array>
#include <regrow/regrow.hpp>

#include "c/support.hpp"

namespace regrow::test {
namespace {

constexpr std::size_t row_bytes = 40;

/// Random buffers, and their addresses.
struct CRows {
  explicit CRows(std::size_t count) : bytes(random_bytes(count * row_bytes, count)), at(count) {
    for (std::size_t i = 0; i < count; ++i) at[i] = &bytes[i * row_bytes];
  }
  CRows(const CRows&) = delete;
  CRows& operator=(const CRows&) = delete;
  Bytes row(std::size_t index) const { return {at[index], at[index] + row_bytes}; }

  Bytes bytes;
  std::vector<std::uint8_t*> at;
};

template <class Object>
using COwner = std::unique_ptr<Object, void (*)(Object*)>;

/// Calls a function whose last argument receives a new object.
template <class Object, class Make, class... Arguments>
COwner<Object> c_made(void (*destroy)(Object*), Make make, Arguments... arguments) {
  Object* object = nullptr;
  REQUIRE(make(arguments..., &object) == REGROW_OK);
  return {object, destroy};
}

std::vector<Element> flattened(const Matrix& matrix) {
  const Element* const first = matrix.row(0).data();
  return {first, first + matrix.rows() * matrix.columns()};
}

std::vector<Element> c_matrix(const regrow_transform* transform) {
  std::vector<Element> elements(regrow_transform_outputs(transform) * regrow_transform_inputs(transform));
  CHECK(regrow_transform_matrix(transform, elements.data()) == REGROW_OK);
  return elements;
}

TEST_CASE("C makes the same linear codes as C++") {
  const auto parity_of = [](auto make, auto... arguments) {
    const auto code = c_made(regrow_linear_code_destroy, make, arguments...);
    return c_matrix(c_made(regrow_transform_destroy, regrow_linear_code_encoding, code.get()).get());
  };
  const std::vector<Element> rows = {1, 2, 3, 4, 5, 600};
  CHECK(parity_of(regrow_linear_code_create, 5U, 3U, 16U, rows.data()) == rows);
  CHECK(parity_of(regrow_linear_code_zfec, 7U, 4U) == flattened(LinearCode::zfec(7, 4).encoding().matrix()));
  CHECK(parity_of(regrow_linear_code_vandermonde, 5U, 3U) == std::vector<Element>{1, 1, 1, 1, 2, 4});

  CHECK(parity_of(regrow_linear_code_create, 3U, 2U, 0U, rows.data()) == std::vector<Element>{1, 2});
  regrow_linear_code* code = nullptr;
  check_status(regrow_linear_code_create(2, 3, 8, rows.data(), &code), REGROW_INVALID, "k is 3");
  check_status(regrow_linear_code_create(5, 3, 8, nullptr, &code), REGROW_INVALID, "parity is null");
  check_status(regrow_linear_code_encode(nullptr, nullptr, nullptr, 0), REGROW_INVALID, "code is null");
}

TEST_CASE("C encodes and updates and repairs a local code from its reads") {
  const auto code = c_made(regrow_linear_code_destroy, regrow_linear_code_local, 4U, 2U, 1U);
  REQUIRE(regrow_linear_code_n(code.get()) == 7);
  REQUIRE(regrow_linear_code_k(code.get()) == 4);
  CRows rows(7);
  const auto agree = [&] {
    int answer = -1;
    CHECK(regrow_linear_code_verify(code.get(), rows.at.data(), row_bytes, &answer) == REGROW_OK);
    return answer;
  };
  CHECK(agree() == 0);
  CHECK(regrow_linear_code_encode(code.get(), rows.at.data(), &rows.at[4], row_bytes) == REGROW_OK);
  CHECK(agree() == 1);

  // Buffer 2 is taken out of the parity by an update, and put back by a part.
  const unsigned lost = 2;
  const Bytes old = rows.row(lost);
  std::fill_n(rows.at[lost], row_bytes, 0);
  CHECK(regrow_linear_code_update(code.get(), lost, old.data(), &rows.at[4], row_bytes) == REGROW_OK);
  CHECK(agree() == 1);
  const auto encoding = c_made(regrow_transform_destroy, regrow_linear_code_encoding, code.get());
  const auto part = c_made(regrow_transform_destroy, regrow_transform_part, encoding.get(), &lost, 1U);
  std::array<unsigned, 4> list = {};
  std::size_t count = 0;
  CHECK(regrow_transform_touched_outputs(part.get(), list.data(), &count) == REGROW_OK);
  CHECK((count == 2 && list[0] == 1 && list[1] == 2));
  const std::uint8_t* const change = old.data();
  CHECK(regrow_transform_accumulate(part.get(), &change, &rows.at[4], row_bytes) == REGROW_OK);

  CHECK(regrow_linear_code_reads(code.get(), &lost, 1, nullptr, 0, list.data(), &count) == REGROW_OK);
  CHECK((count == 2 && list[0] == 3 && list[1] == 5));
  const auto recovery = c_made(regrow_transform_destroy, regrow_linear_code_recovery, code.get(), list.data(),
                               count, &lost, 1U);
  CHECK(c_matrix(recovery.get()) == std::vector<Element>{1, 1});
  CHECK(regrow_linear_code_decode(code.get(), rows.at.data(), &lost, 1, row_bytes) == REGROW_OK);
  CHECK(rows.row(lost) == old);

  const unsigned away[] = {5, 6};
  check_status(regrow_linear_code_reads(code.get(), &lost, 1, away, 2, list.data(), &count),
               REGROW_UNRECOVERABLE, "buffer 2");
  CHECK(count == 0);
}

TEST_CASE("C has the trace plans of C++ and views Reed-Solomon buffers as a code") {
  const auto coder =
      c_made(regrow_reed_solomon_destroy, regrow_reed_solomon_create, 8U, 4U, REGROW_GENERATOR_BACKBLAZE, 0U);
  const ReedSolomon twin(8, 4, Generator::backblaze);
  CHECK(c_matrix(c_made(regrow_transform_destroy, regrow_reed_solomon_encoding, coder.get()).get()) ==
        flattened(twin.encoding().matrix()));
  CHECK(regrow_code_source_packets(
            c_made(regrow_code_destroy, regrow_reed_solomon_as_code, coder.get(), 4U).get()) == 16);

  const auto linear = c_made(regrow_linear_code_destroy, regrow_reed_solomon_as_linear_code, coder.get());
  const auto encoding = c_made(regrow_transform_destroy, regrow_linear_code_encoding, linear.get());
  CHECK(c_matrix(encoding.get()) == flattened(twin.encoding().matrix()));
  CHECK((regrow_linear_code_field(linear.get()) == 8 && regrow_transform_field(encoding.get()) == 8));

  const unsigned away[] = {0, 1, 2};
  for (const std::size_t count : {0, 3}) {
    const TracePlan expected = twin.plan_trace_repair(5, {away, count});
    const auto made = c_made(regrow_trace_plan_destroy, regrow_reed_solomon_plan_trace_repair, coder.get(),
                             5U, away, count);
    CBuffers bytes(1);
    CHECK(regrow_trace_plan_serialize(made.get(), bytes.data()) == REGROW_OK);
    CHECK(bytes.copy(0) == expected.serialize());
    const auto plan = c_made(regrow_trace_plan_destroy, regrow_trace_plan_deserialize, bytes.data());
    CHECK(regrow_trace_plan_lost(plan.get()) == 5);
    CHECK(regrow_trace_plan_bits(plan.get()) == expected.bits());
    CHECK(regrow_trace_plan_is_plain(plan.get()) == (count == 3 ? 1 : 0));
    CHECK(regrow_trace_plan_note(plan.get()) == expected.note());
    check_status(regrow_trace_plan_send(plan.get(), 3, bytes[0].data, 16, nullptr, 0), REGROW_INVALID,
                 "helper 3 has room for 0");
    check_status(regrow_trace_plan_rebuild(plan.get(), bytes.data(), 1, nullptr, 0), REGROW_INVALID,
                 "messages, not 1");
  }
  std::size_t count = 1;
  CHECK((regrow_trace_plan_helpers(nullptr, &count) == nullptr && count == 0));
}

/// A (4,2) code with two packets on each node, all encoded.
struct CSegment {
  CSegment() : options(c_code(4, 2)), packets(8) {
    options.packets = 2;
    regrow_code* made = nullptr;
    REQUIRE(regrow_code_create(&options, &made, nullptr) == REGROW_OK);
    code.reset(made);
    inventory = c_made(regrow_inventory_destroy, regrow_inventory_create, made);
    encode();
  }
  void encode() {
    CHECK(regrow_code_encode(code.get(), packets.at.data(), &packets.at[4], row_bytes) == REGROW_OK);
  }

  regrow_code_options options;
  Code twin{{.n = 4, .k = 2, .packets = 2}};
  CRows packets;
  COwner<regrow_code> code{nullptr, regrow_code_destroy};
  COwner<regrow_inventory> inventory{nullptr, regrow_inventory_destroy};
};

TEST_CASE("C updates packets by a plan and node by node") {
  CSegment segment;
  const Bytes before = segment.packets.bytes;
  const CRows change(1);
  const unsigned source = 1;
  const auto plan =
      c_made(regrow_update_plan_destroy, regrow_plan_update, segment.inventory.get(), &source, 1U);
  std::size_t count = 0;
  const regrow_place* const writes = regrow_update_plan_writes(plan.get(), &count);
  CHECK(regrow_transform_outputs(
            c_made(regrow_transform_destroy, regrow_update_plan_transform, plan.get()).get()) == count);
  std::vector<std::uint8_t*> fetched(count);
  for (std::size_t i = 0; i < count; ++i)
    fetched[i] = segment.packets.at[2 * writes[i].node + writes[i].slot];
  CHECK(regrow_update_plan_apply(plan.get(), change.at.data(), fetched.data(), row_bytes) == REGROW_OK);
  const Bytes updated = segment.packets.bytes;
  segment.encode();
  CHECK((updated == segment.packets.bytes && updated != before));

  for (unsigned node = 0; node < 4; ++node) {
    CHECK(regrow_update_packets(segment.inventory.get(), node, source, change.at[0],
                                &segment.packets.at[2 * node], row_bytes) == REGROW_OK);
  }
  CHECK(segment.packets.bytes == before);
}

TEST_CASE("C finds weak packets and shows a repair plan's matrices") {
  CSegment segment;
  regrow_inventory* const inventory = segment.inventory.get();
  CHECK(regrow_inventory_lose_node(inventory, 0) == REGROW_OK);
  CHECK(regrow_inventory_coefficients(inventory, 0, 0) == nullptr);
  regrow_repair_options options{};
  options.method = REGROW_METHOD_CONVENTIONAL;
  regrow_repair_plan* made = nullptr;
  REQUIRE(regrow_plan_repair(inventory, &options, &made, nullptr) == REGROW_OK);
  const COwner<regrow_repair_plan> plan(made, regrow_repair_plan_destroy);
  Inventory twin(segment.twin);
  twin.lose_node(0);
  const RepairPlan expected = plan_repair(twin, {.method = Method::conventional});
  const unsigned sender = expected.senders()[0];
  std::vector<Element> matrix(2 * 2);
  CHECK(regrow_repair_plan_send_matrix(made, sender, matrix.data()) == REGROW_OK);
  CHECK(matrix == flattened(expected.send_matrix(sender)));
  matrix.resize(2 * (4 + 2));
  CHECK(regrow_repair_plan_rebuild_matrix(made, 0, matrix.data()) == REGROW_OK);
  CHECK(matrix == flattened(expected.rebuild_matrix(0)));
  unsigned slot = 9;
  CHECK(regrow_repair_plan_slot_sent_unchanged(made, sender, 1, &slot) == 1);
  CHECK(expected.slot_sent_unchanged(sender, 1) == slot);
  CHECK(regrow_repair_plan_uses_method(made, REGROW_METHOD_CONVENTIONAL) == 1);
  CHECK(regrow_repair_plan_uses_method(made, REGROW_METHOD_SEARCH) == 0);
  CHECK(regrow_code_packets(c_made(regrow_code_destroy, regrow_repair_plan_code, made).get()) == 2);

  std::array<regrow_place, 8> weak = {};
  std::size_t count = 1;
  CHECK((regrow_inventory_weak_packets(inventory, weak.data(), &count, nullptr) == REGROW_OK && count == 0));
  CHECK(regrow_inventory_set(inventory, 3, 0, regrow_inventory_coefficients(inventory, 2, 0)) == REGROW_OK);
  twin.set(3, 0, segment.twin.coefficients(2, 0));
  CHECK(regrow_inventory_weak_packets(inventory, weak.data(), &count, nullptr) == REGROW_OK);
  REQUIRE((count > 0 && count == twin.weak_packets().size()));
  CHECK(twin.weak_packets()[0] == Place{weak[0].node, weak[0].slot});
}

TEST_CASE("C corrects and recodes and decodes packets") {
  CSegment segment;
  const std::vector<Element> rows = flattened(segment.twin.generator());
  Bytes whole = segment.packets.bytes;
  segment.packets.at[2][5] ^= 1;
  const auto is_right = [](void* context, size_t packet, const uint8_t* data, size_t bytes) {
    return std::equal(data, data + bytes, static_cast<uint8_t*>(context) + packet * bytes) ? 1 : 0;
  };
  std::array<std::size_t, 8> wrong = {};
  std::size_t count = 1;
  CHECK(regrow_correct_packets(8, 8, 4, rows.data(), segment.packets.at.data(), row_bytes, is_right,
                               whole.data(), wrong.data(), &count) == REGROW_OK);
  CHECK((count == 0 && segment.packets.bytes == whole));

  const auto recoder = c_made(regrow_recoder_destroy, regrow_recoder_create, 8U, 8U, 4U, rows.data(), 6U, 1U);
  const CRows recoded(6);
  CHECK(regrow_recoder_recode(recoder.get(), segment.packets.at.data(), recoded.at.data(), row_bytes) ==
        REGROW_OK);
  CHECK(regrow_recoder_coefficients(recoder.get(), 6) == nullptr);

  const auto decoder = c_made(regrow_decoder_destroy, regrow_decoder_create, segment.code.get());
  const CRows source(4);
  check_status(regrow_decoder_decode(decoder.get(), nullptr, source.at.data(), row_bytes),
               REGROW_UNRECOVERABLE, "rank 0");
  std::vector<const std::uint8_t*> accepted;
  for (std::size_t i = 0; i < 6; ++i) {
    int is_new = 0;
    CHECK(regrow_decoder_add(decoder.get(), regrow_recoder_coefficients(recoder.get(), i), &is_new) ==
          REGROW_OK);
    if (is_new != 0) accepted.push_back(recoded.at[i]);
  }
  REQUIRE((regrow_decoder_complete(decoder.get()) == 1 && regrow_decoder_rank(decoder.get()) == 4));
  std::array<unsigned, 4> missing = {};
  CHECK((regrow_decoder_missing(decoder.get(), missing.data(), &count) == REGROW_OK && count == 4));
  whole.resize(4 * row_bytes);
  for (const auto decode : {regrow_decoder_decode, regrow_decoder_decode_missing}) {
    const CRows decoded(4);
    CHECK(decode(decoder.get(), accepted.data(), decoded.at.data(), row_bytes) == REGROW_OK);
    CHECK(decoded.bytes == whole);
  }
  std::vector<Element> matrix(4 * 4);
  CHECK(regrow_decoder_matrix(decoder.get(), matrix.data()) == REGROW_OK);
  Transform(Matrix(Field(8), 4, 4, matrix)).apply(accepted, source.at, row_bytes);
  CHECK(source.bytes == whole);
}

}  // namespace
}  // namespace regrow::test
