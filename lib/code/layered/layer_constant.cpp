#include "code/layered/layer_constant.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <mutex>
#include <numeric>

#include "code/layered/layers.hpp"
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
// In a large field a constant fails only late in its walk, and if these all do then so will most others.
constexpr unsigned last_deep_constant_in_large_field = 33;
// Of the sets of nodes on one axis, each counted as (n - k)^3, which is about the cost of its check.
constexpr std::uint64_t max_axis_work = 1 << 27;

// Whether every `size` of the members have independent rows that fill all columns.
bool every_set_has_full_rank(const std::vector<Member>& members, unsigned size) {
  std::vector<unsigned> least_ranks(size + 1);
  least_ranks.back() = static_cast<unsigned>(members.front().rows.columns());
  bool full = true;
  walk_subsets(members, members.size(), least_ranks,
               [&](const std::vector<unsigned>& /*nodes*/) { return full = false; });
  return full;
}

// Any k nodes decode exactly if the checks of the other n - k have full rank.
bool all_nodes_pass(const Layers& layers) {
  std::vector<unsigned> chosen(layers.slots());
  std::iota(chosen.begin(), chosen.end(), 0U);
  std::vector<unsigned> packets(layers.slots());
  std::vector<Member> members;
  for (unsigned node = 0; node < layers.nodes(); ++node) {
    std::iota(packets.begin(), packets.end(), node * layers.slots());
    members.push_back({node, layers.check_rows(packets, chosen), 0});
  }
  return every_set_has_full_rank(members, layers.checks());
}

std::vector<unsigned> nodes_on(unsigned axis, unsigned n, unsigned m, unsigned depth) {
  std::vector<unsigned> nodes;
  for (unsigned node = 0; node < n; ++node) {
    if (seat_of(node, n, m, depth).axis == axis) nodes.push_back(node);
  }
  return nodes;
}

// Take m layers that differ only in this axis's digit. The packets that any t nodes of the axis have in them
// must follow from the first t checks of each. WiseCode proves that any k nodes decode if all axes pass.
bool axis_passes(const Layers& layers, unsigned axis, unsigned depth) {
  const unsigned m = layers.checks();
  unsigned weight = 1;
  for (unsigned lower = 0; lower < axis; ++lower) weight *= m;
  std::vector<unsigned> line(m);
  for (unsigned digit = 0; digit < m; ++digit) line[digit] = digit * weight;

  const std::vector<unsigned> nodes = nodes_on(axis, layers.nodes(), m, depth);
  for (unsigned size = 2; size <= m && size <= nodes.size(); ++size) {
    std::vector<Member> members;
    for (const unsigned node : nodes) {
      std::vector<unsigned> packets = line;
      for (unsigned& packet : packets) packet += node * layers.slots();
      members.push_back({node, layers.check_rows(packets, line, size), 0});
    }
    if (!every_set_has_full_rank(members, size)) return false;
  }
  return true;
}

bool every_k_nodes_decode(const Design& design, Field field, Element constant) {
  const Layers layers(design.n, design.k, design.depth, field, constant);
  if (!layers.points_differ()) return false;
  if (design.depth == 1) return all_nodes_pass(layers);
  for (unsigned axis = 0; axis < design.depth; ++axis) {
    if (!axis_passes(layers, axis, design.depth)) return false;
  }
  return true;
}

std::optional<unsigned> search_constants(const Design& design, unsigned width) {
  const std::optional<unsigned> asked = design.options.layer_constant;
  unsigned last = last_constant_tried;
  // A search in the smallest field is short however many sets there are, as each constant soon fails.
  if (width > 8 && design.depth > 1) {
    last = last_deep_constant_in_large_field;
  } else if (width > 8 && !asked && !Design::searchable(design.sets_to_check(design.n), width)) {
    return std::nullopt;
  }
  for (unsigned constant = asked.value_or(2); constant <= asked.value_or(last); ++constant) {
    if (every_k_nodes_decode(design, Field(width), constant)) return constant;
  }
  return std::nullopt;
}

bool few_enough_to_walk(unsigned n, unsigned k, unsigned depth) {
  if (depth == 1) return few_enough_node_sets(n, k);
  const unsigned m = n - k;
  std::uint64_t sets = 0;
  for (unsigned axis = 0; axis < depth; ++axis) {
    const auto nodes = static_cast<unsigned>(nodes_on(axis, n, m, depth).size());
    for (unsigned size = 2; size <= m; ++size) sets += ways_to_choose(nodes, size);
  }
  return sets * m * m * m <= max_axis_work;
}

bool serves(const CheckedConstant& checked, unsigned n, unsigned k, unsigned depth) {
  return depth == 1 && checked.parity_nodes == n - k && n <= checked.most_nodes;
}

}  // namespace

bool can_find_layer_constant(unsigned n, unsigned k, unsigned depth) {
  const auto in_table = [&](const CheckedConstant& checked) { return serves(checked, n, k, depth); };
  return std::ranges::any_of(checked_constants, in_table) || few_enough_to_walk(n, k, depth);
}

std::optional<unsigned> find_layer_constant(const Design& design, unsigned width) {
  const std::optional<unsigned> asked = design.options.layer_constant;
  for (const CheckedConstant& checked : checked_constants) {
    if (serves(checked, design.n, design.k, design.depth) && checked.width == width &&
        asked.value_or(checked.constant) == checked.constant) {
      return checked.constant;
    }
  }
  if (!few_enough_to_walk(design.n, design.k, design.depth) || asked.value_or(0) > Field(width).max()) {
    return std::nullopt;
  }

  // The one-call functions make their code anew at each call. The answers are never destroyed, as other
  // threads may still be at work when the process exits.
  static auto& mutex = *new std::mutex;
  static auto& answers = *new std::map<std::array<unsigned, 5>, std::optional<unsigned>>;
  const std::array question{design.n, design.k, design.depth, width, asked.value_or(0)};
  {
    const std::lock_guard lock(mutex);
    if (const auto known = answers.find(question); known != answers.end()) return known->second;
  }
  const std::optional<unsigned> found = search_constants(design, width);
  const std::lock_guard lock(mutex);
  answers[question] = found;
  if (found) answers[{design.n, design.k, design.depth, width, *found}] = found;
  return found;
}

}  // namespace regrow
