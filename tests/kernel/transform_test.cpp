#include <algorithm>
#include <cstring>
#include <regrow/transform.hpp>

#include "kernel/dispatch.hpp"
#include "kernel/tiles/schedule.hpp"
#include "reference.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

Packets outputs_from(const Transform& transform, const Packets& inputs) {
  Packets outputs(transform.outputs(), Bytes(inputs[0].size(), 0xA5));
  transform.apply(inputs_of(inputs), outputs_of(outputs), inputs[0].size());
  return outputs;
}

}  // namespace

TEST_CASE("pinned vectors fix the polynomials and the byte order") {
  const Packets inputs = {{0x01, 0x80, 0xfe, 0x53, 0x00, 0xff, 0x10, 0xca},
                          {0x9d, 0x02, 0x47, 0xe1, 0x36, 0x00, 0xab, 0x7c}};
  const struct {
    unsigned width;
    Element row[2];
    Bytes output;
  } pinned[] = {
      {8, {0x8e, 0x1d}, {0xe4, 0x7a, 0x3f, 0x08, 0x04, 0xf1, 0x66, 0xa0}},
      {16, {0xbeef, 0x0102}, {0x6b, 0x3f, 0x21, 0xe8, 0x88, 0x81, 0xb0, 0x77}},
      {32, {0xdeadbeef, 0x01020304}, {0x41, 0xb8, 0xa0, 0xdf, 0x58, 0x7c, 0x3a, 0x7f}},
  };
  for (const auto& vector : pinned) {
    for (const std::string& backend : backends()) {
      INFO(backend, ", width ", vector.width);
      CHECK((outputs_from(Transform(Matrix(Field(vector.width), 1, 2, vector.row), backend), inputs)[0] ==
             vector.output));
    }
  }
}

TEST_CASE("a matrix too large for stored tables gives the same bytes") {
  Random random(11);
  Matrix matrix = dense_matrix(Field(32), 100, 100, random);
  std::ranges::fill(matrix.row(7), 1);
  const Packets inputs = random_packets(100, 64, random);
  const Packets expected = reference_apply(matrix, inputs, 64);
  for (const std::string& backend : backends()) {
    CAPTURE(backend);
    const kernel::Engine& engine = kernel::engine_for(kernel::find_backend(backend), matrix.field());
    if (engine.panel_growth == 2) CHECK(kernel::Schedule(matrix, engine).tables == nullptr);
    CHECK((outputs_from(Transform(matrix, backend), inputs) == expected));
  }
}

TEST_CASE("packets far beyond the cache give the same bytes however the outputs are aligned") {
  // Repeating a short packet gives a long one whose products are known.
  constexpr std::size_t period = 4'100;
  constexpr std::size_t bytes = 400 * period;
  Random random(12);
  unsigned width = 16;
  SUBCASE("in words") {}
  SUBCASE("in bytes, where a tall group may be several direct tiles") { width = 8; }
  const Matrix matrix = mixed_matrix(Field(width), random);
  const Packets pattern = random_packets(matrix.columns(), period, random);
  const Packets expected = reference_apply(matrix, pattern, period);
  Packets inputs(matrix.columns());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    while (inputs[i].size() < bytes) inputs[i].insert(inputs[i].end(), pattern[i].begin(), pattern[i].end());
  }

  const std::size_t alike = (bytes / 64 + 1) * 64;
  Bytes memory(matrix.rows() * (alike + 2) + 2);
  for (const std::string& backend : backends()) {
    for (const std::size_t stride : {alike, alike + 2}) {
      if ((stride != alike || width == 8) && backend != default_backend()) continue;
      INFO(backend, ", stride ", stride);
      std::memset(memory.data(), 0xA5, memory.size());
      std::vector<std::uint8_t*> outputs(matrix.rows());
      for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = &memory[2 + i * stride];
      Transform(matrix, backend).apply(inputs_of(inputs), outputs, bytes);
      for (std::size_t i = 0; i < outputs.size(); ++i) {
        CHECK(std::memcmp(outputs[i], expected[i].data(), period) == 0);
        CHECK(std::memcmp(outputs[i], outputs[i] + period, bytes - period) == 0);
        CHECK(outputs[i][bytes] == 0xA5);
      }
    }
  }
}

TEST_CASE("an input whose column is all zeros may be null") {
  Random random(13);
  const Matrix matrix = mixed_matrix(Field(8), random);
  const Packets inputs = random_packets(matrix.columns(), 300, random);
  std::vector<const std::uint8_t*> pointers = inputs_of(inputs);
  pointers.back() = nullptr;
  Packets outputs(matrix.rows(), Bytes(300));
  Transform(matrix).accumulate(pointers, outputs_of(outputs), 300);
  CHECK((outputs == reference_apply(matrix, inputs, 300)));
}

TEST_CASE("zeros and ones cost no products and stray zeros do not split a dense matrix") {
  Random random(14);
  Matrix matrix = dense_matrix(Field(8), 16, 40, random);
  for (std::size_t row = 0; row < 16; row += 3) matrix(row, 2 * row) = 0;
  CHECK(kernel::group_rows(matrix).size() == 1);

  for (std::size_t row = 0; row < 16; ++row) {
    for (std::size_t column = 0; column < 40; ++column) matrix(row, column) = row % 4 == column % 4 ? 7 : 0;
  }
  CHECK(kernel::group_rows(matrix).size() == 4);
  CHECK(count_products(kernel::group_rows(matrix)) == 4 * 4 * 10);
  CHECK(count_products(kernel::group_rows(Matrix::identity(Field(8), 20))) == 0);
}

TEST_CASE("a small matrix of products and sums and copies and zeros is right in one pass or several") {
  Random random(16);
  Matrix matrix = dense_matrix(Field(8), 4, 10, random);
  for (std::size_t column = 0; column < 10; ++column) {
    matrix(0, column) = column % 3 == 0 ? 0 : 1;
    matrix(2, column) = column == 4 ? 1 : 0;
    matrix(3, column) = 0;
  }
  const Packets inputs = random_packets(10, 777, random);
  for (const std::string& backend : backends()) {
    INFO(backend);
    Packets outputs(4, Bytes(777, 0xA5));
    Transform(matrix, backend).apply(inputs_of(inputs), outputs_of(outputs), 777);
    CHECK((outputs == reference_apply(matrix, inputs, 777)));
  }
}

TEST_CASE("a transform refuses what breaks its contract and writes nothing") {
  Random random(15);
  Matrix matrix = dense_matrix(Field(16), 2, 3, random);
  const Transform transform(matrix);
  const Packets data = random_packets(3, 8, random);
  Packets results(2, Bytes(8, 0xA5));
  auto inputs = inputs_of(data);
  auto outputs = outputs_of(results);
  const auto refused = [](std::string_view words, const auto& action) {
    check_error(ErrorKind::invalid, words, action);
  };

  refused("takes 3 inputs and 2 outputs, not 2 and 2",
          [&] { transform.apply(Inputs(inputs).first(2), outputs, 8); });
  refused("not 3 and 1", [&] { transform.accumulate(inputs, Outputs(outputs).first(1), 8); });
  refused("multiple of 2", [&] { transform.apply(inputs, outputs, 7); });
  refused("more than any buffer", [&] { transform.apply(inputs, outputs, SIZE_MAX - 1); });
  outputs[1] = nullptr;
  refused("output 1 is null", [&] { transform.apply(inputs, outputs, 8); });
  inputs[2] = nullptr;
  refused("input 2 is null", [&] { transform.apply(inputs, outputs, 8); });
  CHECK((results == Packets(2, Bytes(8, 0xA5))));

  refused("no back end named 'mmx'", [&] { Transform(matrix, "mmx"); });
  matrix(1, 1) = 0x10000;
  refused("65536 is not an element", [&] { Transform{matrix}; });
}

TEST_CASE("portable is the last back end") { CHECK(backends().back() == "portable"); }

}  // namespace regrow::test
