#include <algorithm>
#include <numeric>
#include <utility>

#include "kernel/butterflies/butterflies.hpp"
#include "kernel/dispatch.hpp"
#include "reference.hpp"
#include "subjects.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

struct RandomCauchy {
  // The points are a run, which is in order as in encoding, or shuffled as after losses.
  RandomCauchy(Field of_field, unsigned span, Random& random) : field(of_field), points(span) {
    std::iota(points.begin(), points.end(), random.below(2U) * random.below(field.max() + 2 - span));
    if (random.below(2U) == 0) random.shuffle(points);
    points.resize(2 + random.below(span - 1));
    inputs = 1 + random.below(static_cast<unsigned>(points.size()) - 1);
    const unsigned ones = random.below(3U);
    for (std::size_t i = 0; i < points.size(); ++i) {
      factors.push_back(random.below(2U) < ones ? 1 : 1 + random.below(field.max()));
    }
  }

  kernel::Cauchy cauchy() const {
    const std::span all_points(points);
    const std::span all_factors(factors);
    return {field,
            {all_points.first(inputs), all_factors.first(inputs)},
            {all_points.subspan(inputs), all_factors.subspan(inputs)}};
  }

  Matrix matrix() const {
    Matrix made(field, points.size() - inputs, inputs);
    for (std::size_t y = inputs; y < points.size(); ++y) {
      for (std::size_t x = 0; x < inputs; ++x) {
        made(y - inputs, x) = field.divide(field.multiply(factors[x], factors[y]), points[x] ^ points[y]);
      }
    }
    return made;
  }

  Field field;
  std::vector<unsigned> points;
  std::vector<Element> factors;
  std::size_t inputs;
};

// Each packet starts at an offset of its own, and ends where its allocation does.
std::vector<std::uint8_t*> misalign(Packets& packets, Random& random) {
  std::vector<std::uint8_t*> pointers;
  for (Bytes& packet : packets) {
    const unsigned offset = random.below(64U);
    packet.insert(packet.begin(), offset, 0x5A);
    packet.shrink_to_fit();
    pointers.push_back(packet.data() + offset);
  }
  return pointers;
}

// The product of point + y over the outputs' points y, for each input and then for a block.
std::vector<Element> locator_of(const RandomCauchy& job, const kernel::BlockChoice& blocks) {
  if (!blocks.syndromes_at) return {};
  std::vector<Element> values(job.points.begin(),
                              job.points.begin() + static_cast<std::ptrdiff_t>(job.inputs));
  for (unsigned i = 0; i < 1U << blocks.levels; ++i) values.push_back(*blocks.syndromes_at + i);
  for (Element& value : values) {
    const Element point = std::exchange(value, 1);
    for (const unsigned y : job.cauchy().outputs.points) value = job.field.multiply(value, point ^ y);
  }
  return values;
}

void check_butterflies(const RandomCauchy& job, const kernel::BlockChoice& blocks, std::size_t bytes,
                       Random& random) {
  Packets inputs = random_packets(job.inputs, bytes, random);
  const auto from = misalign(inputs, random);
  Packets expected(job.points.size() - job.inputs, Bytes(bytes, 0xA5));
  Random offsets = random;
  const auto into_expected = misalign(expected, random);
  const Transform direct(job.matrix());
  direct.apply(from, into_expected, bytes);

  for (const kernel::Backend* backend : subjects()) {
    INFO(std::string(backend->name), ", width ", job.field.width(), ", ", job.inputs, " to ", expected.size(),
         ", ", blocks.levels, " levels, ", bytes, " bytes");
    const Transform butterflies = kernel::butterfly_transform(job.cauchy(), blocks, locator_of(job, blocks),
                                                              kernel::engine_for(*backend, job.field));
    Packets outputs(expected.size(), Bytes(bytes, 0xA5));
    Random same_offsets = offsets;
    const auto to = misalign(outputs, same_offsets);
    butterflies.apply(from, to, bytes);
    CHECK((outputs == expected));
    direct.accumulate(from, to, bytes);
    butterflies.accumulate(from, to, bytes);
    CHECK((outputs == expected));
  }
}

}  // namespace

TEST_CASE("butterflies equal the direct matrix where one block gives all or part of the next") {
  Random random(20);
  for (unsigned levels = kernel::min_block_levels; levels <= 7; ++levels) {
    const unsigned block = 1U << levels;
    for (const unsigned outputs : {1U, block / 2, block / 2 + 1, block}) {
      RandomCauchy job(Field(widths[random.below(2U)]), 2, random);
      job.inputs = block;
      job.points.resize(block + outputs);
      std::iota(job.points.begin(), job.points.end(), 0);
      job.factors.assign(block + outputs, 3);
      check_butterflies(job, {levels}, 260, random);
    }
  }
}

TEST_CASE(
    "butterflies equal the direct matrix for any points and factors at any block size and length and "
    "alignment") {
  Random random(19);
  for (unsigned trial = 0; trial < 200; ++trial) {
    const Field field(widths[trial % 2]);
    const bool is_long = trial % 25 < 2;
    const unsigned most = is_long ? 24 : trial % 10 == 9 ? 1100 : 255;
    const RandomCauchy job(field, 2 + random.below(most), random);
    const unsigned levels = kernel::min_block_levels + random.below(is_long ? 3U : most > 255 ? 9U : 6U);
    const std::size_t words =
        is_long ? 4500 + random.below(5000U) : 1 + random.below(trial % 3 == 0 ? 40U : 200U);
    check_butterflies(job, {levels}, words * field.word_bytes(), random);
  }
}

TEST_CASE(
    "butterflies through the syndromes equal the direct matrix with and without inputs in their block") {
  Random random(21);
  for (unsigned trial = 0; trial < 16; ++trial) {
    // Every back end takes several tiers for this many levels.
    const unsigned levels = kernel::max_group_levels + 1 + random.below(3U);
    const unsigned block = 1U << levels;
    RandomCauchy job(Field(widths[trial % 2]), 2, random);
    const unsigned span = trial % 2 == 0 ? 256 : 512;
    const unsigned at = random.below(span / block) * block;
    job.points.resize(span);
    std::iota(job.points.begin(), job.points.end(), 0);
    random.shuffle(job.points);
    const unsigned outputs = trial % 3 == 0 ? block : 1 + random.below(block);
    std::stable_partition(job.points.begin(), job.points.end(),
                          [&](unsigned point) { return point / block == at / block; });
    const unsigned dropped = trial % 4 < 2 && block + outputs < span ? block : random.below(block);
    job.points.erase(job.points.begin(), job.points.begin() + dropped);
    job.inputs = job.points.size() - outputs;
    job.factors.resize(job.points.size());
    for (Element& factor : job.factors) factor = 1 + random.below(job.field.max());
    check_butterflies(job, {levels, at}, 2 * (1 + random.below(trial == 0 ? 1200U : 80U)), random);
  }
}

}  // namespace regrow::test
