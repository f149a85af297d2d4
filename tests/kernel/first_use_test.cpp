// A program of its own, as only the first use in a process builds the tables.
#include <atomic>
#include <latch>
#include <regrow/transform.hpp>
#include <thread>

#include "reference.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

TEST_CASE("sixteen threads may make the first use and then share a transform") {
  constexpr unsigned thread_count = 16;
  constexpr std::size_t bytes = 1000;
  std::atomic<unsigned> right = 0;
  const auto in_every_thread = [&](const auto& is_right) {
    right = 0;
    std::latch start(thread_count);
    std::vector<std::thread> threads;
    threads.reserve(thread_count);
    for (unsigned index = 0; index < thread_count; ++index) {
      threads.emplace_back([&, index] {
        start.arrive_and_wait();
        Random random(index);
        right += is_right(Field(widths[index % 3]), random) ? 1 : 0;
      });
    }
    for (std::thread& thread : threads) thread.join();
    CHECK(right == thread_count);
  };
  const auto gives_reference = [](const Transform& transform, const Matrix& matrix, Random& random) {
    const Packets inputs = random_packets(matrix.columns(), bytes, random);
    Packets outputs(matrix.rows(), Bytes(bytes));
    transform.apply(inputs_of(inputs), outputs_of(outputs), bytes);
    return outputs == reference_apply(matrix, inputs, bytes);
  };

  in_every_thread([&](Field field, Random& random) {
    const Matrix matrix = mixed_matrix(field, random);
    bool all = gives_reference(Transform(matrix), matrix, random) && field.multiply(field.inverse(3), 3) == 1;
    for (const std::string& backend : backends())
      all = all && gives_reference(Transform(matrix, backend), matrix, random);
    return all;
  });

  Random seed(17);
  const Matrix matrix = mixed_matrix(Field(32), seed);
  for (const std::string& backend : backends()) {
    const Transform shared(matrix, backend);
    in_every_thread([&](Field, Random& random) { return gives_reference(shared, matrix, random); });
  }
}

}  // namespace regrow::test
