#include <regrow/read_plan.hpp>

#include "reed_solomon/buffers.hpp"

namespace regrow::test {
namespace {

// A matrix, an FFT, an FFT with stages beside it, and the layers of a deep code.
std::vector<Transform> transforms_of_every_kind() {
  Random random(1);
  std::vector<Transform> transforms;
  for (const unsigned width : widths) transforms.emplace_back(mixed_matrix(Field(width), random));
  transforms.push_back(ReedSolomon(14, 10, Generator::backblaze).encoding());
  transforms.push_back(ReedSolomon(64, 32, Generator::backblaze, 16).encoding());
  transforms.push_back(
      ReedSolomon(80, 40, Generator::jerasure).recovery(some_of(80, 40, random), shuffled(80, random)));
  Inventory inventory(Code({.n = 6, .k = 4, .depth = 3}));
  inventory.lose_node(1);
  inventory.lose_node(4);
  std::vector<Place> wanted;
  for (unsigned slot = 0; slot < inventory.code().packets(); ++slot) wanted.push_back({1, slot});
  transforms.push_back(plan_read(inventory, wanted).transform());
  return transforms;
}

Packets applied(const Transform& transform, const Packets& inputs, std::size_t bytes) {
  Packets outputs(transform.outputs(), Bytes(bytes, 0xA5));
  transform.apply(inputs_of(inputs), outputs_of(outputs), bytes);
  return outputs;
}

TEST_CASE("a transform of any kind multiplies by its matrix") {
  Random random(2);
  for (const Transform& transform : transforms_of_every_kind()) {
    const Packets inputs = random_packets(transform.inputs(), 12, random);
    CHECK(applied(transform, inputs, 12) == reference_apply(transform.matrix(), inputs, 12));
  }
  for (const std::string& backend : backends()) {
    const Matrix matrix = mixed_matrix(Field(16), random);
    CHECK(Transform(matrix, backend).matrix() == matrix);
  }
}

TEST_CASE("the parts of a transform add up to it and touch only what they list") {
  constexpr std::size_t bytes = 204;
  Random random(3);
  for (const Transform& whole : transforms_of_every_kind()) {
    const Packets inputs = random_packets(whole.inputs(), bytes, random);
    const Matrix matrix = whole.matrix();
    Packets sums(whole.outputs(), Bytes(bytes));
    for (Numbers left = shuffled(static_cast<unsigned>(whole.inputs()), random); !left.empty();) {
      const std::size_t count = std::min(left.size(), 1 + random.below(left.size() / 2 + 1));
      const Numbers chosen(left.end() - static_cast<std::ptrdiff_t>(count), left.end());
      left.resize(left.size() - count);
      const Transform part = whole.part(chosen);

      Numbers touched;
      std::vector<std::uint8_t*> targets(whole.outputs());
      for (unsigned output = 0; output < whole.outputs(); ++output) {
        if (std::ranges::all_of(chosen, [&](unsigned input) { return matrix(output, input) == 0; })) continue;
        touched.push_back(output);
        targets[output] = sums[output].data();
      }
      REQUIRE(part.touched_outputs() == touched);

      Packets some;
      for (const unsigned input : chosen) some.push_back(inputs[input]);
      Packets expected = applied(part, some, bytes);
      for (std::size_t output = 0; output < sums.size(); ++output) add_into(expected[output], sums[output]);
      part.accumulate(inputs_of(some), targets, bytes);
      REQUIRE(sums == expected);
    }
    CHECK(sums == applied(whole, inputs, bytes));
  }
}

TEST_CASE("a part may be empty or of a part and refuses inputs that are not there") {
  const Transform whole(Matrix(Field(8), 2, 3, std::vector<Element>{1, 0, 7, 0, 0, 9}));
  CHECK(whole.touched_outputs() == Numbers{0, 1});
  CHECK(whole.part(Numbers{2, 0}).part(Numbers{1}).matrix() ==
        Matrix(Field(8), 2, 1, std::vector<Element>{1, 0}));
  CHECK(whole.part(Numbers{1}).touched_outputs().empty());
  CHECK(applied(whole.part({}), {}, 5) == Packets(2, Bytes(5)));

  check_error(ErrorKind::invalid, "no input 3", [&] { whole.part(Numbers{3}); });
  check_error(ErrorKind::invalid, "input 1 is listed twice", [&] { whole.part(Numbers{1, 1}); });
  const Packets one(1, Bytes(5));
  const std::vector<std::uint8_t*> nulls(2);
  check_error(ErrorKind::invalid, "output 0 is null",
              [&] { whole.part(Numbers{0}).accumulate(inputs_of(one), nulls, 5); });
}

}  // namespace
}  // namespace regrow::test
