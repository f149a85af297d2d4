#include <jerasure.h>
#include <reed_sol.h>
#ifdef REGROW_HAVE_ISAL
#include <isa-l.h>
#endif

#include <cstdlib>
#include <regrow/reed_solomon.hpp>
#include <regrow/repair.hpp>

#include "code/encoded.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

constexpr std::size_t buffer_bytes = 960;
constexpr std::pair<unsigned, unsigned> shapes[] = {{3, 2}, {4, 2}, {6, 1}, {9, 6}, {14, 10}, {40, 28}};

Packets data_and_room(unsigned n, unsigned k) {
  Random random(n);
  Packets buffers = random_packets(k, buffer_bytes, random);
  buffers.resize(n, Bytes(buffer_bytes, 0xA5));
  return buffers;
}

Packets encoded_by_jerasure(int n, int k, int width) {
  Packets buffers = data_and_room(n, k);
  std::vector<char*> pointers;
  for (Bytes& buffer : buffers) pointers.push_back(reinterpret_cast<char*>(buffer.data()));
  int* matrix = reed_sol_vandermonde_coding_matrix(k, n - k, width);
  jerasure_matrix_encode(k, n - k, width, matrix, pointers.data(), pointers.data() + k, buffer_bytes);
  std::free(matrix);
  return buffers;
}

void check_same_bytes(const LinearCode& coder, const Packets& theirs) {
  Packets ours = data_and_room(coder.n(), coder.k());
  const auto inputs = inputs_of(ours);
  const auto outputs = outputs_of(ours);
  coder.encode(Inputs(inputs).first(coder.k()), Outputs(outputs).subspan(coder.k()), buffer_bytes);
  CHECK(ours == theirs);

  Random random(coder.n());
  for (unsigned count = 0; count <= coder.n() - coder.k(); ++count) {
    Packets buffers = theirs;
    std::vector<unsigned> lost = shuffled(coder.n(), random);
    lost.resize(count);
    for (const unsigned buffer : lost) std::ranges::fill(buffers[buffer], 0xA5);
    coder.decode(outputs_of(buffers), lost, buffer_bytes);
    CHECK(buffers == theirs);
  }
}

// Repairs buffer 0 in place, then decodes from it and the last k - 1 others.
void check_repair_at_the_bound(const ReedSolomon& coder, const Packets& theirs) {
  const unsigned runs = coder.n() - coder.k();
  const std::size_t bytes = buffer_bytes / runs;
  const Code code = coder.as_code(runs);
  Packets buffers = theirs;
  const auto runs_of = [&](unsigned node) {
    std::vector<std::uint8_t*> pointers(runs);
    for (unsigned run = 0; run < runs; ++run) pointers[run] = buffers[node].data() + run * bytes;
    return pointers;
  };
  const auto cut = [&](const Bytes& buffer, unsigned run) {
    return Bytes(&buffer[run * bytes], &buffer[run * bytes] + bytes);
  };

  Inventory inventory(code);
  inventory.lose_node(0);
  std::ranges::fill(buffers[0], 0xA5);
  const RepairPlan plan = plan_repair(inventory);
  REQUIRE(plan.sent_packets() == coder.n() - 1);
  Packets broadcasts(coder.n() - 1, Bytes(bytes));
  const auto sent = outputs_of(broadcasts);
  for (const unsigned node : plan.senders()) {
    plan.send(node, runs_of(node), Outputs(sent).subspan(node - 1, 1), bytes);
  }
  plan.rebuild(0, inputs_of(broadcasts), runs_of(0), bytes);
  plan.apply(inventory);

  Receiver receiver(code);
  Packets source;
  for (unsigned i = 0; i < coder.k(); ++i) {
    const unsigned node = (coder.n() - i) % coder.n();
    for (unsigned run = 0; run < runs; ++run) {
      receiver.offer(inventory.coefficients(node, run), cut(buffers[node], run));
      source.push_back(cut(theirs[i], run));
    }
  }
  CHECK(receiver.restores(source));
}

TEST_CASE("Jerasure's buffers are equalled and decoded and repaired at the bound") {
  for (const unsigned width : widths) {
    for (const auto& shape : shapes) {
      const unsigned n = shape.first;
      const unsigned k = shape.second;
      INFO("n = ", n, ", width ", width);
      const ReedSolomon coder(n, k, Generator::jerasure, width);
      const Packets theirs =
          encoded_by_jerasure(static_cast<int>(n), static_cast<int>(k), static_cast<int>(width));
      check_same_bytes(coder, theirs);
      if (k > 1 && n <= 14) check_repair_at_the_bound(coder, theirs);
    }
  }
}

#ifdef REGROW_HAVE_ISAL
Packets encoded_by_isal(int n, int k, decltype(&gf_gen_rs_matrix) make_matrix = gf_gen_cauchy1_matrix) {
  Packets buffers = data_and_room(n, k);
  auto pointers = outputs_of(buffers);
  Bytes matrix(n * k);
  Bytes tables(32 * k * (n - k));
  make_matrix(matrix.data(), n, k);
  ec_init_tables(k, n - k, &matrix[k * k], tables.data());
  ec_encode_data(buffer_bytes, k, n - k, tables.data(), pointers.data(), pointers.data() + k);
  return buffers;
}

TEST_CASE("ISA-L's buffers are equalled and decoded and repaired at the bound") {
  for (const auto& [n, k] : shapes) {
    const ReedSolomon coder(n, k);
    const Packets theirs = encoded_by_isal(static_cast<int>(n), static_cast<int>(k));
    check_same_bytes(coder, theirs);
    if (k > 1 && n <= 14) check_repair_at_the_bound(coder, theirs);
  }
}

TEST_CASE("the Vandermonde code equals ISA-L's gf_gen_rs_matrix") {
  for (const auto& [n, k] : shapes) {
    const LinearCode code = LinearCode::vandermonde(n, k);
    const Packets theirs = encoded_by_isal(static_cast<int>(n), static_cast<int>(k), gf_gen_rs_matrix);
    CHECK(code.verify(inputs_of(theirs), buffer_bytes));
    CHECK_FALSE(ReedSolomon(n, k).verify(inputs_of(theirs), buffer_bytes));
    if (n <= 14) check_same_bytes(code, theirs);
  }
}

TEST_CASE("the Vandermonde code with two parity buffers equals ISA-L's pq_gen") {
  for (const unsigned k : {2, 7, 255}) {
    // It wants buffers that start on a multiple of 32.
    struct alignas(64) Aligned {
      std::uint8_t bytes[buffer_bytes];
    };
    Packets theirs = data_and_room(k + 2, k);
    std::vector<Aligned> aligned(k + 2);
    std::vector<void*> pointers;
    for (unsigned i = 0; i < k + 2; ++i) {
      std::ranges::copy(theirs[i], aligned[i].bytes);
      pointers.push_back(aligned[i].bytes);
    }
    REQUIRE(pq_gen(static_cast<int>(k + 2), buffer_bytes, pointers.data()) == 0);
    for (unsigned i = k; i < k + 2; ++i) std::ranges::copy(aligned[i].bytes, theirs[i].begin());
    check_same_bytes(LinearCode::vandermonde(k + 2, k), theirs);
  }
}
#endif

TEST_CASE("a further parity buffer keeps the old ones except with Jerasure's matrix") {
  for (const Generator generator : {Generator::cauchy, Generator::backblaze, Generator::jerasure}) {
    Packets longer = data_and_room(15, 10);
    const auto pointers = outputs_of(longer);
    ReedSolomon(15, 10, generator)
        .encode(Outputs(pointers).first(10), Outputs(pointers).subspan(10), buffer_bytes);
    CHECK(ReedSolomon(14, 10, generator).verify(Outputs(pointers).first(14), buffer_bytes) ==
          (generator != Generator::jerasure));
  }
}

TEST_CASE("Reed-Solomon restores only what is wanted and refuses what it cannot") {
  const ReedSolomon coder(5, 3, Generator::jerasure);
  const Packets whole = encoded_by_jerasure(5, 3, 8);
  Packets buffers = whole;
  std::ranges::fill(buffers[3], 0xA5);
  auto pointers = outputs_of(buffers);
  pointers[0] = nullptr;
  const auto decode = [&](const std::vector<unsigned>& lost) { coder.decode(pointers, lost, buffer_bytes); };
  decode({0, 3});
  CHECK(buffers == whole);

  check_error(ErrorKind::unrecoverable, "2 buffers are left, and decoding needs 3", [&] {
    decode({0, 1, 2});
  });
  check_error(ErrorKind::invalid, "listed twice", [&] { decode({0, 0}); });
  check_error(ErrorKind::invalid, "no buffer 5", [&] { decode({5}); });
  check_error(ErrorKind::invalid, "null", [&] { decode({1}); });
  check_error(ErrorKind::invalid, "257 elements", [] { ReedSolomon(257, 4); });
}

}  // namespace
}  // namespace regrow::test
