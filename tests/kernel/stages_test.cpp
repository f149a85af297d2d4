#include "kernel/stages.hpp"

#include <algorithm>
#include <numeric>

#include "reference.hpp"
#include "support/helpers.hpp"

namespace regrow::test {
namespace {

using PacketList = std::vector<Stages::Packet>;

// Random stages, which the reference carries out on whole packets as they are added.
Transform random_stages(Field field, Packets& packets, std::size_t inputs, std::size_t outputs,
                        Random& random) {
  const std::size_t bytes = packets[0].size();
  Stages stages(field, inputs, outputs);
  packets.resize(inputs + outputs, Bytes(bytes));
  for (unsigned left = random.below(6U); left > 0; --left) packets.resize(stages.scratch() + 1, Bytes(bytes));
  std::vector<bool> written(packets.size());
  for (unsigned left = random.below(8U); left > 0; --left) {
    PacketList from;
    PacketList to;
    for (Stages::Packet packet = 0; packet < packets.size(); ++packet) {
      if (packet >= inputs && random.below(3U) == 0) {
        to.push_back(packet);
      } else if ((packet < inputs || written[packet]) && random.below(2U) == 0) {
        from.push_back(packet);
      }
    }
    const bool adds = std::ranges::all_of(to, [&](auto packet) { return written[packet]; });
    const Matrix matrix = dense_matrix(field, to.size(), from.size(), random);
    for (std::size_t row = 0; row < to.size(); ++row) {
      if (!adds) std::ranges::fill(packets[to[row]], 0);
      for (std::size_t column = 0; column < from.size(); ++column) {
        reference_add(field.width(), matrix(row, column), packets[from[column]], packets[to[row]].data());
      }
      written[to[row]] = true;
    }
    (stages.*(adds ? &Stages::add : &Stages::assign))(Transform(matrix), from, to);
  }
  return stages.finish();
}

Transform as_one_stage(Field field, const Transform& transform) {
  PacketList packets(transform.inputs() + transform.outputs());
  std::iota(packets.begin(), packets.end(), 0);
  Stages stages(field, transform.inputs(), transform.outputs());
  stages.assign(transform, std::span(packets).first(transform.inputs()),
                std::span(packets).last(transform.outputs()));
  return stages.finish();
}

TEST_CASE("random stages equal the reference whether assigned or added and whether alone or nested") {
  Random random(19);
  for (unsigned trial = 0; trial < 90; ++trial) {
    const Field field(widths[trial % 3]);
    const std::size_t bytes = trial < 3 ? 70'004 : 4 * (1 + random.below(200U));
    const std::size_t outputs = 1 + random.below(5U);
    const Packets inputs = random_packets(1 + random.below(5U), bytes, random);
    Packets all = inputs;
    Transform transform = random_stages(field, all, inputs.size(), outputs, random);
    if (trial % 2 == 0) transform = as_one_stage(field, transform);

    Packets made(outputs, Bytes(bytes, 0xA5));
    transform.apply(inputs_of(inputs), outputs_of(made), bytes);
    CHECK(std::ranges::equal(made, std::span(all).subspan(inputs.size(), outputs)));
    transform.accumulate(inputs_of(inputs), outputs_of(made), bytes);
    CHECK((made == Packets(outputs, Bytes(bytes))));
  }
}

TEST_CASE("an input that no stage reads may be null and stages that cannot run are refused") {
  const Element elements[] = {1, 0};
  const Transform first_of_two(Matrix(Field(8), 1, 2, elements));
  Stages stages(Field(8), 2, 2);
  const auto refuses = [&](const char* fault, const PacketList& from, const PacketList& to) {
    check_error(ErrorKind::invalid, fault, [&] { Stages(stages).assign(first_of_two, from, to); });
  };
  refuses("nothing has written", {2, 0}, {3});
  refuses("writes an input", {0, 1}, {1});
  refuses("does not fit", {0}, {2});
  stages.assign(first_of_two, PacketList{0, 1}, PacketList{2});
  refuses("that it reads", {2, 0}, {2});
  stages.assign(first_of_two, PacketList{2, 3}, PacketList{3});
  const Transform transform = stages.finish();

  const Bytes input = random_bytes(100, 1);
  Packets outputs(2, Bytes(100));
  std::vector<const std::uint8_t*> inputs = {input.data(), nullptr};
  transform.apply(inputs, outputs_of(outputs), 100);
  CHECK((outputs == Packets(2, input)));
  inputs[0] = nullptr;
  check_error(ErrorKind::invalid, "input 0 is null",
              [&] { transform.apply(inputs, outputs_of(outputs), 100); });
}

}  // namespace
}  // namespace regrow::test
