#include "repair/deep_rebuilds.hpp"

#include <algorithm>
#include <optional>

#include "base/fail.hpp"
#include "code/solver.hpp"

namespace regrow {
namespace {

constexpr unsigned not_given = ~0U;

void append_packets(std::vector<unsigned>& packets, const Code& code, unsigned node,
                    const std::vector<unsigned>& slots) {
  for (const unsigned slot : slots) packets.push_back(node * code.packets() + slot);
}

// Where a receiver finds each packet among its inputs. It takes its own packets from its slots, as it need
// not hear its own broadcasts.
std::vector<unsigned> inputs_by_packet(const Recipe& recipe, const Recipe::Rebuild& rebuild,
                                       const Code& code) {
  std::vector<unsigned> input_of(std::size_t{code.n()} * code.packets(), not_given);
  unsigned inputs = 0;
  for (const Recipe::Send& send : recipe.sends) {
    for (const unsigned slot : send.reads) {
      if (send.node != rebuild.node) input_of[send.node * code.packets() + slot] = inputs;
      ++inputs;
    }
  }
  for (const unsigned slot : rebuild.reads) input_of[rebuild.node * code.packets() + slot] = inputs++;
  return input_of;
}

// A layer takes at most two stages, and a stage has at least one factor.
std::size_t bytes_of_stages(const Code& code, std::size_t factors) {
  const std::size_t stages = std::min<std::size_t>(factors, 2 * std::size_t{code.packets()});
  return (stages + 2) * bytes_of_transform(code.field(), 0, 0) + bytes_of_transform(code.field(), 1, factors);
}

}  // namespace

DeepRebuilds deep_rebuilds(const Recipe& recipe, const Code& code) {
  // What a lone receiver has kept is not broadcast. Several receivers broadcast all that they read.
  std::vector<unsigned> given;
  std::vector<unsigned> wanted;
  for (const Recipe::Send& send : recipe.sends) append_packets(given, code, send.node, send.reads);
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    if (recipe.rebuilds.size() == 1) append_packets(given, code, rebuild.node, rebuild.reads);
    append_packets(wanted, code, rebuild.node, rebuild.slots);
  }
  std::vector<Held> held;
  held.reserve(given.size());
  for (const unsigned packet : given) held.push_back({packet});
  const std::optional<Solution> solution = solve_packets(code, {held, wanted});
  if (!solution) refuse("the plan's packets do not determine those that it rebuilds");

  DeepRebuilds result;
  for (const Recipe::Rebuild& rebuild : recipe.rebuilds) {
    const std::vector<unsigned> input_of = inputs_by_packet(recipe, rebuild, code);
    std::vector<unsigned> places = solution->reads();
    for (unsigned& place : places) place = input_of[given[place]];
    if (std::ranges::count(places, not_given) > 0) {
      refuse("the plan's packets do not determine those that node ", rebuild.node, " rebuilds");
    }
    wanted.clear();
    append_packets(wanted, code, rebuild.node, rebuild.slots);
    result.transforms.push_back(
        solution->transform(recipe.sent_packets() + rebuild.reads.size(), places, wanted));
    result.memory_bytes += bytes_of_stages(code, solution->factors(wanted));
  }
  return result;
}

// A prepared factor takes up to 32 bytes for each pair of an input's and an output's bytes.
std::size_t bytes_of_transform(Field field, std::size_t outputs, std::size_t inputs) {
  const std::size_t word = field.word_bytes();
  return 1024 + 32 * (outputs + inputs) + outputs * inputs * 32 * word * word;
}

}  // namespace regrow
