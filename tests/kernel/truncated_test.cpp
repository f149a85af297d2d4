#include "kernel/truncated/truncated.hpp"

#include <numeric>

#include "edge_check.hpp"
#include "kernel/sizes.hpp"
#include "subjects.hpp"

namespace regrow::test {
namespace {

// The values of a polynomial at the next points, from those at the first, by Lagrange's formula. With
// `scaled`, every packet has a random factor too.
struct Extrapolation {
  Extrapolation(kernel::CodeShape of_shape, bool scaled, Random& random)
      : shape(of_shape), points(shape.data + shape.parity), matrix(Field(8), shape.parity, shape.data) {
    const Field field(8);
    std::iota(points.begin(), points.end(), 0);
    for (const unsigned point : points) {
      Element product = scaled ? 1 + random.below(255U) : 1;
      for (unsigned x = 0; x < shape.data; ++x)
        product = reference_multiply(8, product, x == point ? 1 : x ^ point);
      factors.push_back(point < shape.data ? field.inverse(product) : product);
    }
    for (unsigned y = shape.data; y < points.size(); ++y) {
      for (unsigned x = 0; x < shape.data; ++x) {
        matrix(y - shape.data, x) = field.divide(reference_multiply(8, factors[x], factors[y]), x ^ y);
      }
    }
  }

  kernel::Cauchy cauchy() const {
    return {Field(8),
            {std::span(points).first(shape.data), std::span(factors).first(shape.data)},
            {std::span(points).last(shape.parity), std::span(factors).last(shape.parity)}};
  }

  kernel::CodeShape shape;
  std::vector<unsigned> points;
  std::vector<Element> factors;
  Matrix matrix;
};

std::vector<const kernel::Backend*> subjects_with_programs() {
  std::vector<const kernel::Backend*> found = subjects();
  std::erase_if(found,
                [](const kernel::Backend* backend) { return backend->engines[0].straight == nullptr; });
  return found;
}

// Adds and then assigns, beside the direct matrix. The packets lie `stride` apart.
void check_both_writes(const Transform& transform, const Matrix& matrix, std::size_t bytes,
                       std::size_t stride, Random& random) {
  Bytes all = random_bytes((matrix.columns() + matrix.rows()) * stride, random.next());
  Bytes expected = all;
  const auto run = [&](const Transform& what, Bytes& packets, bool adds) {
    std::vector<std::uint8_t*> pointers;
    for (std::size_t at = 0; at < packets.size(); at += stride) pointers.push_back(&packets[at]);
    const Outputs outputs = Outputs(pointers).last(matrix.rows());
    const Inputs inputs = Outputs(pointers).first(matrix.columns());
    adds ? what.accumulate(inputs, outputs, bytes) : what.apply(inputs, outputs, bytes);
  };
  const Transform direct(matrix);
  for (const bool adds : {true, false}) {
    run(direct, expected, adds);
    run(transform, all, adds);
    CHECK((all == expected));
  }
}

void check_sliced(const Extrapolation& job, std::size_t bytes, Random& random) {
  for (const kernel::Backend* backend : subjects_with_programs()) {
    INFO(std::string(backend->name), ", ", job.shape.data, "+", job.shape.parity, ", ", bytes, " bytes");
    const auto sliced = kernel::sliced_fft(job.cauchy(), backend->engines[0]);
    REQUIRE((sliced || job.points.size() > 64));
    if (sliced) check_both_writes(sliced->transform, job.matrix, bytes, bytes + 3, random);
  }
}

}  // namespace

TEST_CASE("the truncated FFT takes 14 products at 10+4 and 129 at 32+32") {
  using Writer = kernel::StraightWriter<8>;
  CHECK(Writer::encoding(10, 4).products == 14);
  CHECK(Writer::encoding(10, 10).products == 27);
  CHECK(Writer::encoding(32, 32).products == 129);
  CHECK(Writer::encoding(200, 50).products == 676);
}

TEST_CASE("every listed program equals the direct matrix between guard pages") {
  Random random(30);
  for (const kernel::CodeShape shape : kernel::listed_shapes) {
    const Extrapolation job(shape, false, random);
    EdgeCheck edges(job.matrix, random);
    // If the program did not run, these zeros would.
    const kernel::CountedTransform zeros = {Transform(Matrix(Field(8), shape.parity, shape.data)),
                                            UINT64_MAX};
    for (const kernel::Backend* backend : subjects_with_programs()) {
      INFO(std::string(backend->name), ", ", shape.data, "+", shape.parity);
      const kernel::StraightKernels& kernels = *backend->engines[0].straight;
      const Transform program = kernel::prefer_listed(job.cauchy(), zeros, backend->engines[0]);
      for (std::size_t trial = 0; trial < 12; ++trial) {
        const std::size_t vector = kernels.vector_bytes;
        const std::size_t bytes = trial < 6 ? vector * (1 + trial / 2) + trial % 2
                                            : vector + random.below(kernel::min_slice - vector);
        INFO(bytes, " bytes");
        CHECK(edges.passes(program, bytes, 0, false));
        CHECK(edges.passes(program, bytes, trial % 3 == 2 ? random.below(64U) : 0, true));
      }
    }
  }
}

TEST_CASE(
    "a listed program leaves additions and tiny or crowded packets to another way with the same bytes") {
  Random random(31);
  for (const kernel::CodeShape shape : {kernel::CodeShape{10, 4}, {16, 16}, {32, 32}}) {
    const Extrapolation job(shape, false, random);
    for (const kernel::Backend* backend : subjects_with_programs()) {
      const Transform both =
          kernel::prefer_listed(job.cauchy(), {Transform(job.matrix), UINT64_MAX}, backend->engines[0]);
      for (const std::size_t bytes : {1, 15, 1111, 2048})
        check_both_writes(both, job.matrix, bytes, bytes, random);
    }
  }
}

TEST_CASE("chains of codelets equal the direct matrix for every small shape") {
  Random random(32);
  for (unsigned n = 3; n <= 20; ++n) {
    for (unsigned k = 2; k < n; ++k)
      check_sliced(Extrapolation({k, n - k}, false, random), 1 + random.below(200U), random);
  }
}

TEST_CASE("the truncated FFT in slices equals the direct matrix for any shape and factors and length") {
  Random random(33);
  for (const kernel::CodeShape shape : kernel::listed_shapes)
    check_sliced(Extrapolation(shape, true, random), 1 + random.below(300U), random);
  for (unsigned trial = 0; trial < 40; ++trial) {
    const unsigned n = trial < 2 ? 256 : 3 + random.below(trial % 4 == 0 ? 254U : 60U);
    const unsigned k = 2 + random.below(n - 2);
    check_sliced(Extrapolation({k, n - k}, trial % 3 == 1, random),
                 1 + random.below(trial % 5 == 2 ? 2200U : 200U), random);
  }
  check_sliced(Extrapolation({9, 7}, false, random), kernel::cache_sizes().near_bytes / 16 + 33, random);
}

TEST_CASE("chains of codelets stay between their guard pages") {
  Random random(34);
  for (const kernel::CodeShape shape : {kernel::CodeShape{9, 7}, {15, 9}, {29, 51}}) {
    const Extrapolation job(shape, shape.data == 15, random);
    EdgeCheck edges(job.matrix, random);
    for (const kernel::Backend* backend : subjects_with_programs()) {
      const Transform chain = kernel::sliced_fft(job.cauchy(), backend->engines[0]).value().transform;
      for (const std::size_t bytes : {1, 15, 31, 32, 33, 63, 64, 65, 200, 1025, 1087, 1088}) {
        INFO(std::string(backend->name), ", ", shape.data, "+", shape.parity, ", ", bytes, " bytes");
        CHECK(edges.passes(chain, bytes, 0, false));
        CHECK(edges.passes(chain, bytes, 0, true));
      }
    }
  }
}

}  // namespace regrow::test
