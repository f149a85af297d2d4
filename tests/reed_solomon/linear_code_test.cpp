#include <bit>

#include "reed_solomon/buffers.hpp"

namespace regrow::test {
namespace {

/// A set of buffers, with a bit for each.
using Mask = std::uint32_t;

Numbers members_of(Mask mask) {
  Numbers numbers;
  for (; mask != 0; mask &= mask - 1) numbers.push_back(static_cast<unsigned>(std::countr_zero(mask)));
  return numbers;
}

template <class Visit>
void for_each_set(unsigned n, int size, const Visit& visit) {
  for (Mask mask = 0; mask < Mask{1} << n; ++mask) {
    if (std::popcount(mask) == size) visit(mask);
  }
}

// Ranks in GF(2^8), by an elimination that shares nothing with the library's.
class RankOracle {
 public:
  explicit RankOracle(const LinearCode& code) : k_(code.k()), rows_(code.n(), Bytes(code.k())) {
    for (unsigned data = 0; data < k_; ++data) rows_[data][data] = 1;
    const auto pointers = outputs_of(rows_);
    code.encode(Outputs(pointers).first(k_), Outputs(pointers).subspan(k_), k_);
  }

  /// The rank of every set of buffers, by its mask.
  std::vector<unsigned> all_ranks() const {
    std::vector<unsigned> ranks(std::size_t{1} << rows_.size());
    Bytes flat;
    for (const Bytes& row : rows_) flat.insert(flat.end(), row.begin(), row.end());
    walk(flat, 0, 0, 0, ranks);
    return ranks;
  }

 private:
  static const std::uint8_t* multiples_of(unsigned factor) {
    static const Bytes table = [] {
      Bytes products(1 << 16);
      for (Element i = 0; i < products.size(); ++i) {
        products[i] = static_cast<std::uint8_t>(reference_multiply(8, i >> 8, i & 255));
      }
      return products;
    }();
    return &table[factor << 8];
  }

  // `rows` are what is left of them, modulo the span of `set`.
  void walk(const Bytes& rows, std::size_t first, Mask set, unsigned rank,
            std::vector<unsigned>& ranks) const {
    ranks[set] = rank;
    for (std::size_t next = first; next < rows_.size(); ++next) {
      const std::uint8_t* const pivot = &rows[next * k_];
      std::size_t column = 0;
      while (column < k_ && pivot[column] == 0) ++column;
      Bytes rest = rows;
      for (std::size_t later = next + 1; column < k_ && later < rows_.size(); ++later) {
        std::uint8_t* const row = &rest[later * k_];
        const std::uint8_t* const scaled = multiples_of(pivot[column]);
        const std::uint8_t* const cancelling = multiples_of(row[column]);
        for (std::size_t i = 0; i < k_; ++i) row[i] = scaled[row[i]] ^ cancelling[pivot[i]];
      }
      walk(rest, next + 1, set | Mask{1} << next, rank + (column < k_ ? 1 : 0), ranks);
    }
  }

  unsigned k_;
  Packets rows_;
};

// Whether decoding restores these buffers. A refusal must leave everything as it was.
bool restores(const LinearCode& code, const Packets& whole, const Numbers& lost) {
  Packets damaged = whole;
  for (const unsigned buffer : lost) std::ranges::fill(damaged[buffer], 0xA5);
  Packets buffers = damaged;
  try {
    code.decode(outputs_of(buffers), lost, whole[0].size());
  } catch (const Error& error) {
    REQUIRE(error.kind() == ErrorKind::unrecoverable);
    REQUIRE(buffers == damaged);
    return false;
  }
  REQUIRE(buffers == whole);
  return true;
}

unsigned losses_restored(const LinearCode& code, int size) {
  Random random(1);
  const Packets whole = random_stripe(code, 8, random);
  unsigned count = 0;
  for_each_set(code.n(), size, [&](Mask lost) { count += restores(code, whole, members_of(lost)) ? 1 : 0; });
  return count;
}

// Decodes from nothing but the reads, and holds their number against every set of survivors.
void check_fewest_reads(const LinearCode& code, const std::vector<unsigned>& ranks, Mask lost, Mask away) {
  INFO("n = ", code.n(), ", lost ", lost, ", away ", away);
  const Mask survivors = ((Mask{1} << code.n()) - 1) & ~(lost | away);
  const unsigned* const rank = ranks.data();
  if (rank[survivors] != rank[survivors | lost]) {
    return check_error(ErrorKind::unrecoverable, "do not determine",
                       [&] { code.reads(members_of(lost), members_of(away)); });
  }
  auto least = static_cast<unsigned>(std::popcount(survivors));
  for (Mask set = survivors, tried = 1; tried != 0; tried = set, set = (set - 1) & survivors) {
    // A set of the least size is independent, so its size is its rank.
    if (rank[set] < least && rank[set] == rank[set | lost]) least = rank[set];
  }
  const Numbers reads = code.reads(members_of(lost), members_of(away));
  CHECK(reads.size() == least);

  Random random(lost);
  Packets buffers = random_stripe(code, 8, random);
  const Packets whole = buffers;
  std::vector<std::uint8_t*> pointers(code.n());
  for (const unsigned buffer : reads) {
    CHECK((survivors >> buffer & 1) == 1);
    pointers[buffer] = buffers[buffer].data();
  }
  for (const unsigned buffer : members_of(lost)) {
    std::ranges::fill(buffers[buffer], 0xA5);
    pointers[buffer] = buffers[buffer].data();
  }
  code.decode(pointers, members_of(lost), 8);
  CHECK(buffers == whole);
}

Matrix sparse_matrix(Field field, std::size_t rows, std::size_t columns, Random& random) {
  Matrix matrix(field, rows, columns);
  for (std::size_t row = 0; row < rows; ++row) {
    for (Element& element : matrix.row(row)) element = random.below(2) == 0 ? 0 : 1 + random.below(3U);
  }
  return matrix;
}

TEST_CASE("a linear code encodes by its matrix in every field") {
  Random random(1);
  for (const unsigned width : widths) {
    const Matrix parity = dense_matrix(Field(width), 3, 5, random);
    const LinearCode code(parity);
    const Packets whole = random_stripe(code, 44, random);
    CHECK(Packets(whole.begin() + 5, whole.end()) ==
          reference_apply(parity, Packets(whole.begin(), whole.begin() + 5), 44));
    CHECK(code.encoding().matrix() == parity);
    CHECK(restores(code, whole, {6, 0, 3}));
  }
}

TEST_CASE("a linear code restores and reads least exactly where its ranks allow") {
  Random random(2);
  for (unsigned trial = 0; trial < 12; ++trial) {
    const LinearCode code(sparse_matrix(Field(8), 2 + trial % 4, 3 + trial % 3, random));
    const std::vector<unsigned> ranks = RankOracle(code).all_ranks();
    const Packets whole = random_stripe(code, 8, random);
    const Mask all = (Mask{1} << code.n()) - 1;
    for (unsigned loss = 0; loss < 40; ++loss) {
      const Mask lost = random.below(all) & random.below(all);
      CHECK(restores(code, whole, members_of(lost)) == (ranks[all & ~lost] == code.k()));
      check_fewest_reads(code, ranks, lost, random.below(all) & random.below(all) & ~lost);
    }
  }
}

TEST_CASE("a local code survives any loss of one more than its global parities") {
  const unsigned shapes[][4] = {{12, 2, 2, 560}, {6, 2, 1, 36},    {7, 3, 3, 715}, {5, 1, 4, 252},
                                {4, 4, 0, 8},    {17, 1, 2, 1140}, {8, 3, 2, 286}};
  for (const auto& [data, groups, globals, losses] : shapes) {
    CHECK(losses_restored(LinearCode::local(data, groups, globals), static_cast<int>(globals) + 1) == losses);
  }
  Random random(3);
  for (const auto& [data, groups, globals] : {std::array{253U, 17U, 2U}, {200, 40, 2}, {245, 5, 10}}) {
    const LinearCode code = LinearCode::local(data, groups, globals);
    const Packets whole = random_stripe(code, 4, random);
    for (unsigned trial = 0; trial < 10; ++trial) {
      CHECK(restores(code, whole, some_of(trial % 2 == 0 ? code.n() : globals + 3, globals + 1, random)));
    }
    CHECK(code.reads(Numbers{data - 1}).size() == data / groups);
  }
}

TEST_CASE("the local code 12+2+2 survives all 1568 losses of four that any such code can") {
  const LinearCode code = LinearCode::local(12, 2, 2);
  CHECK(losses_restored(code, 4) == 1568);
  CHECK(code.reads(Numbers{7}) == Numbers{6, 8, 9, 10, 11, 13});

  // Each group's parity can stand in for one of its losses, and the global parities for two more in all.
  unsigned possible = 0;
  for_each_set(16, 4, [&](Mask lost) {
    const int beyond_groups = std::max(std::popcount(lost & 0x103fU) - 1, 0) +
                              std::max(std::popcount(lost & 0x2fc0U) - 1, 0) + std::popcount(lost & 0xc000U);
    possible += beyond_groups <= 2 ? 1 : 0;
  });
  CHECK(possible == 1568);
}

TEST_CASE("a local code reads the brute-force least for one and two losses") {
  for (const LinearCode& code :
       {LinearCode::local(12, 2, 2), LinearCode::local(7, 3, 3), LinearCode::local(8, 4, 1)}) {
    const std::vector<unsigned> ranks = RankOracle(code).all_ranks();
    for (const int size : {1, 2}) {
      for_each_set(code.n(), size, [&](Mask lost) { check_fewest_reads(code, ranks, lost, 0); });
    }
  }
}

TEST_CASE("the matrices of local codes and of zfec never change") {
  const auto holds = [](const LinearCode& code, const std::vector<Element>& elements) {
    return code.encoding().matrix() == Matrix(Field(8), code.n() - code.k(), code.k(), elements);
  };
  CHECK(holds(LinearCode::local(3, 2, 2), {1, 1, 0, 0, 0, 1, 1, 152, 2, 1, 78, 4}));
  CHECK(holds(LinearCode::local(2, 1, 3), {1, 1, 142, 244, 244, 142, 71, 167}));
  CHECK(LinearCode::local(18, 18, 1).encoding().matrix()(18, 17) == 152);
  CHECK(holds(LinearCode::zfec(5, 3), {15, 8, 6, 45, 48, 28}));
}

TEST_CASE("zfec's buffers are the values of one polynomial at zero and the powers of two") {
  Random random(4);
  for (const auto& [n, k] : {std::pair{1U, 1U}, {7, 1}, {10, 3}, {256, 20}}) {
    const Packets coefficients = random_packets(k, 4, random);
    Matrix powers(Field(8), n, k);
    for (Element row = 0, point = 0; row < n; point = ++row == 1 ? 1 : reference_multiply(8, point, 2)) {
      for (unsigned i = 0; i < k; ++i) {
        powers(row, i) = i == 0 ? 1 : reference_multiply(8, powers(row, i - 1), point);
      }
    }
    const Packets values = reference_apply(powers, coefficients, 4);
    CHECK(LinearCode::zfec(n, k).verify(inputs_of(values), 4));
    CHECK(restores(LinearCode::zfec(n, k), values, some_of(n, n - k, random)));
  }
}

TEST_CASE("ISA-L's Vandermonde matrix fails to decode some losses and names them") {
  const LinearCode code = LinearCode::vandermonde(12, 6);
  CHECK(losses_restored(code, 6) < 924);
  CHECK(losses_restored(LinearCode::vandermonde(14, 10), 4) == 1001);

  Random random(5);
  Packets buffers = random_stripe(LinearCode::local(4, 2, 0), 4, random);
  check_error(ErrorKind::unrecoverable, "do not determine buffers 0, 1", [&] {
    LinearCode::local(4, 2, 0).decode(outputs_of(buffers), Numbers{1, 2, 0}, 4);
  });
}

std::vector<LinearCode> codes_of_every_kind() {
  std::vector<LinearCode> codes = {LinearCode::local(12, 2, 2),
                                   ReedSolomon(600, 300, Generator::backblaze, 16),
                                   ReedSolomon(5, 3, Generator::jerasure, 32)};
  for (const Generator generator : all_generators) codes.push_back(ReedSolomon(14, 10, generator));
  return codes;
}

TEST_CASE("verify sees one wrong bit anywhere in any buffer") {
  Random random(6);
  for (const LinearCode& code : codes_of_every_kind()) {
    for (const std::size_t bytes : {4, 100, code.n() < 100 ? 70'004 : 1100}) {
      Packets buffers = random_stripe(code, bytes, random);
      const auto pointers = inputs_of(buffers);
      CHECK(code.verify(pointers, bytes));
      for (const std::size_t offset : {std::size_t{0}, random.below(bytes), bytes - 1}) {
        for (const unsigned buffer : {random.below(code.k()), code.k(), code.n() - 1}) {
          buffers[buffer][offset] ^= 0x10;
          CHECK_FALSE(code.verify(pointers, bytes));
          buffers[buffer][offset] ^= 0x10;
        }
      }
    }
  }
  CHECK(ReedSolomon(2, 2).verify(inputs_of(random_packets(2, 4, random)), 4));
}

TEST_CASE("updates keep the parity equal to that of a fresh encoding") {
  Random random(7);
  for (const LinearCode& code : codes_of_every_kind()) {
    constexpr std::size_t bytes = 516;
    Packets buffers = random_stripe(code, bytes, random);
    const auto pointers = outputs_of(buffers);
    for (unsigned round = 0; round < 25; ++round) {
      const unsigned index = random.below(code.k());
      const Bytes change = random_bytes(bytes, round);
      add_into(buffers[index], change);
      code.update(index, change.data(), Outputs(pointers).subspan(code.k()), bytes);
    }
    Packets parity(code.n() - code.k(), Bytes(bytes));
    code.encode(Outputs(pointers).first(code.k()), outputs_of(parity), bytes);
    CHECK(std::equal(parity.begin(), parity.end(), buffers.begin() + code.k()));
  }
}

TEST_CASE("a linear code refuses bad arguments by name") {
  const auto refused = [](const char* words, const auto& call) {
    check_error(ErrorKind::invalid, words, call);
  };
  refused("no columns", [] { return LinearCode(Matrix(Field(8), 2, 0)); });
  refused("the limit is 4096", [] { return LinearCode(Matrix(Field(8), 1, 4096)); });
  Matrix outside(Field(8), 1, 1);
  outside(0, 0) = 256;
  refused("256 is not an element", [&] { return LinearCode(outside); });
  refused("0 groups", [] { LinearCode::local(4, 0, 1); });
  refused("5 groups", [] { LinearCode::local(4, 5, 1); });
  refused("at most 255", [] { LinearCode::local(254, 2, 2); });
  refused("at most 255", [] { LinearCode::local(4, 2, ~0U); });
  refused("k is 5", [] { LinearCode::vandermonde(4, 5); });
  refused("past 255", [] { LinearCode::vandermonde(258, 256); });
  refused("limit is 256", [] { LinearCode::zfec(257, 4); });

  const LinearCode code = LinearCode::local(2, 2, 0);
  Packets buffers(4, Bytes(4));
  auto pointers = outputs_of(buffers);
  pointers[3] = nullptr;
  const Outputs parity = Outputs(pointers).last(2);
  code.update(0, pointers[0], parity, 4);
  refused("parity buffer 1 is null", [&] { code.update(1, pointers[0], parity, 4); });
  refused("no data buffer 2", [&] { code.update(2, pointers[0], parity, 4); });
  refused("the change is null", [&] { code.update(0, nullptr, parity, 4); });
  refused("expected 2 parity buffers", [&] { code.update(0, pointers[0], pointers, 4); });
  refused("buffer 3 is null", [&] { code.verify(pointers, 4); });
  refused("expected 4 buffers", [&] { code.verify(parity, 4); });
  refused("multiple of 2", [&] { ReedSolomon(4, 2, Generator::cauchy, 16).verify(pointers, 3); });
  refused("buffer 3 is null; to do without it", [&] { ReedSolomon(4, 3).decode(pointers, Numbers{0}, 4); });
  refused("no buffer 4", [&] { code.reads(Numbers{0}, Numbers{4}); });
  refused("listed twice", [&] { code.reads(Numbers{0, 0}); });
}

TEST_CASE("a Reed-Solomon code that is too wide gets no advice that would misread data") {
  const auto refusal = [](unsigned n, Generator generator, unsigned field) -> std::string {
    try {
      ReedSolomon(n, 200, generator, field).n();
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  };
  const auto says = [](const std::string& text, const char* words) { return text.find(words) != text.npos; };
  for (const unsigned field : {8, 32}) {
    const std::string text = refusal(2000, Generator::backblaze, field);
    CHECK((says(text, "klauspost") && says(text, "Leopard") && says(text, "wrongly")));
    CHECK_FALSE(says(text, "use field 16"));
    CHECK(says(refusal(2000, Generator::cauchy, field), "use field 16"));
    CHECK(says(refusal(70'000, Generator::cauchy, field), field == 8 ? "has 256" : "limit is 1024"));
    CHECK_FALSE(says(refusal(70'000, Generator::cauchy, field), "field 16"));
  }
  CHECK(says(refusal(300, Generator::backblaze, 8), "Leopard"));
  CHECK(says(refusal(0, Generator::cauchy, 32), "1024"));
}

}  // namespace
}  // namespace regrow::test
