#include "code/layer_constant.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <mutex>

#include "code/layers.hpp"
#include "matrix/subset_walk.hpp"

namespace regrow {
namespace {

struct CheckedConstant {
  unsigned parity_nodes;
  unsigned width;
  unsigned constant;
  unsigned most_nodes;  // A code of fewer nodes is a shortened one, so the constant serves it too.
};

// scripts/check-layered checks each of these on every set of nodes.
constexpr std::array<CheckedConstant, 6> checked_constants{{
    {2, 8, 2, 127},
    {3, 8, 14, 40},
    {4, 8, 14, 16},
    {2, 16, 2, 127},
    {3, 16, 2, 127},
    {4, 16, 635, 127},
}};

constexpr unsigned last_constant_tried = 255;

bool every_k_nodes_decode(const Layers& layers, Field field, Element constant) {
  std::vector<Element> points = layers.points(field, constant);
  std::ranges::sort(points);
  if (std::ranges::adjacent_find(points) != points.end()) return false;

  // Any k nodes decode exactly if the checks of the other n - k have full rank.
  const Rows checks(layers.checks(field, constant));
  std::vector<Member> members;
  for (unsigned node = 0; node < layers.nodes(); ++node) {
    members.push_back({node, Rows(field, 0, checks.columns()), 0});
    members.back().rows.append(checks, std::size_t{node} * layers.slots(), layers.slots());
  }
  std::vector<unsigned> least_ranks(layers.slots() + 1);
  least_ranks.back() = static_cast<unsigned>(checks.columns());
  bool decode = true;
  walk_subsets(members, members.size(), least_ranks,
               [&](const std::vector<unsigned>& /*nodes*/) { return decode = false; });
  return decode;
}

std::optional<unsigned> search_constants(const Design& design, unsigned width) {
  const std::optional<unsigned> asked = design.options.layer_constant;
  // A search in the smallest field is short however many sets there are, as each constant soon fails.
  if (!asked && width > 8 && !Design::searchable(design.sets_to_check(design.n), width)) return std::nullopt;
  for (unsigned constant = asked.value_or(2); constant <= asked.value_or(last_constant_tried); ++constant) {
    if (every_k_nodes_decode(Layers(design.n, design.k), Field(width), constant)) return constant;
  }
  return std::nullopt;
}

}  // namespace

std::optional<unsigned> find_layer_constant(const Design& design, unsigned width) {
  const std::optional<unsigned> asked = design.options.layer_constant;
  for (const CheckedConstant& checked : checked_constants) {
    if (checked.parity_nodes == design.n - design.k && checked.width == width &&
        design.n <= checked.most_nodes && asked.value_or(checked.constant) == checked.constant) {
      return checked.constant;
    }
  }
  if (!design.few_enough_sets() || asked.value_or(0) > Field(width).max()) return std::nullopt;

  // The one-call functions make their code anew at each call.
  static std::mutex mutex;
  static std::map<std::array<unsigned, 4>, std::optional<unsigned>> answers;
  const std::array question{design.n, design.k, width, asked.value_or(0)};
  {
    const std::lock_guard lock(mutex);
    if (const auto known = answers.find(question); known != answers.end()) return known->second;
  }
  const std::optional<unsigned> found = search_constants(design, width);
  const std::lock_guard lock(mutex);
  answers[question] = found;
  if (found) answers[{design.n, design.k, width, *found}] = found;
  return found;
}

}  // namespace regrow
