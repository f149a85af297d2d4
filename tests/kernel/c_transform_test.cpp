#include <regrow/regrow.h>

#include <thread>

#include "reference.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

void check_refused(regrow_status status, std::string_view words) {
  const std::string message = regrow_last_error();
  CAPTURE(message);
  CHECK(status == REGROW_INVALID);
  CHECK(message.find(words) != std::string::npos);
}

}  // namespace

TEST_CASE("the C transform equals the reference") {
  Random random(16);
  for (const unsigned width : widths) {
    const Matrix matrix = dense_matrix(Field(width), 3, 5, random);
    const Packets inputs = random_packets(5, 500, random);
    Packets outputs(3, Bytes(500, 0xA5));
    regrow_transform* transform = nullptr;
    REQUIRE(regrow_transform_create(width, 3, 5, matrix.row(0).data(), &transform) == REGROW_OK);
    CHECK(regrow_transform_apply(transform, inputs_of(inputs).data(), outputs_of(outputs).data(), 500) ==
          REGROW_OK);
    CHECK((outputs == reference_apply(matrix, inputs, 500)));
    regrow_transform_destroy(transform);
  }
}

TEST_CASE("the C transform refuses null and overflowing arguments") {
  const std::uint32_t matrix[] = {3, 256};
  regrow_transform* transform = nullptr;
  REQUIRE(regrow_transform_create(16, 1, 2, matrix, &transform) == REGROW_OK);

  regrow_transform* refused = transform;
  check_refused(regrow_transform_create(7, 1, 2, matrix, &refused), "8, 16 or 32");
  CHECK(refused == nullptr);
  check_refused(regrow_transform_create(8, 1, 2, matrix, &refused), "256 is not an element");
  check_refused(regrow_transform_create(8, 1, 2, nullptr, &refused), "matrix is null");
  check_refused(regrow_transform_create(8, 1, 1, matrix, nullptr), "result is null");
  check_refused(regrow_transform_create(8, SIZE_MAX / 2 + 1, 2, matrix, &refused), "too large");
  check_refused(regrow_transform_create(8, SIZE_MAX, 0, matrix, &refused), "too large");

  Packets packets(3, Bytes(4));
  const auto inputs = inputs_of(packets);
  std::uint8_t* const output = packets[2].data();
  check_refused(regrow_transform_apply(nullptr, inputs.data(), &output, 4), "transform is null");
  check_refused(regrow_transform_apply(transform, nullptr, &output, 4), "inputs is null");
  check_refused(regrow_transform_apply(transform, inputs.data(), nullptr, 4), "outputs is null");
  check_refused(regrow_transform_apply(transform, inputs.data(), &output, 3), "multiple of 2");
  regrow_transform_destroy(transform);
  regrow_transform_destroy(nullptr);
}

TEST_CASE("each thread has its own last error") {
  check_refused(regrow_transform_apply(nullptr, nullptr, nullptr, 0), "transform is null");
  std::string seen = "not run";
  std::thread([&] { seen = regrow_last_error(); }).join();
  CHECK(seen.empty());
}

}  // namespace regrow::test
