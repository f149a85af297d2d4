#include "code/layered/layer_constant.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "base/cache.hpp"
#include "base/wire.hpp"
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

struct FoundConstant {
  std::optional<unsigned> constant;
};

constexpr unsigned last_constant_tried = 255;
// In a large field a constant fails only late in its walk, and if these all do then so will most others.
constexpr unsigned last_deep_constant_in_large_field = 33;
// Of the sets of nodes on one axis, each counted as (n - k)^2 * base, which is about the cost of its check.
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

std::vector<unsigned> nodes_on(unsigned axis, const LayerShape& shape) {
  std::vector<unsigned> nodes;
  for (unsigned node = 0; node < shape.n; ++node) {
    if (shape.seat_of(node).axis == axis) nodes.push_back(node);
  }
  return nodes;
}

// Take the layers that differ only in this axis's digit. The packets that any t nodes of the axis have in
// them must follow from the first t checks of each. WiseCode proves that any k nodes decode if all axes pass.
bool axis_passes(const Layers& layers, unsigned axis) {
  const LayerShape& shape = layers.shape();
  std::vector<unsigned> line(shape.base);
  for (unsigned digit = 0; digit < shape.base; ++digit)
    line[digit] = digit * static_cast<unsigned>(shape.weight(axis));

  const std::vector<unsigned> nodes = nodes_on(axis, shape);
  for (unsigned size = 2; size <= shape.checks() && size <= nodes.size(); ++size) {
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
  const Layers layers(layer_shape(design.options), field, constant);
  if (!layers.points_differ()) return false;
  if (design.depth == 1) return all_nodes_pass(layers);
  for (unsigned axis = 0; axis < design.depth; ++axis) {
    if (!axis_passes(layers, axis)) return false;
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

bool few_enough_to_walk(const LayerShape& shape) {
  if (shape.depth == 1) return few_enough_node_sets(shape.n, shape.k);
  const unsigned m = shape.checks();
  std::uint64_t sets = 0;
  for (unsigned axis = 0; axis < shape.depth; ++axis) {
    const auto nodes = static_cast<unsigned>(nodes_on(axis, shape).size());
    for (unsigned size = 2; size <= m; ++size) sets += ways_to_choose(nodes, size);
  }
  return sets * m * m * shape.base <= max_axis_work;
}

bool serves(const CheckedConstant& checked, const LayerShape& shape) {
  return shape.depth == 1 && shape.base == shape.checks() && checked.parity_nodes == shape.checks() &&
         shape.n <= checked.most_nodes;
}

}  // namespace

bool can_find_layer_constant(const LayerShape& shape) {
  const auto in_table = [&](const CheckedConstant& checked) { return serves(checked, shape); };
  return std::ranges::any_of(checked_constants, in_table) || few_enough_to_walk(shape);
}

std::optional<unsigned> find_layer_constant(const Design& design, unsigned width) {
  const std::optional<unsigned> asked = design.options.layer_constant;
  const LayerShape shape = layer_shape(design.options);
  for (const CheckedConstant& checked : checked_constants) {
    if (serves(checked, shape) && checked.width == width &&
        asked.value_or(checked.constant) == checked.constant) {
      return checked.constant;
    }
  }
  if (!few_enough_to_walk(shape) || asked.value_or(0) > Field(width).max()) {
    return std::nullopt;
  }

  // The one-call functions make their code anew at each call, from options that may state what was found.
  const auto remembered = [&](std::optional<unsigned> constant, const auto& find) {
    WireWriter question;
    for (const unsigned part : {shape.n, shape.k, shape.base, shape.depth, width, constant.value_or(0)})
      question.u16(part);
    const auto make = [&] { return FoundConstant{find()}; };
    return cached<FoundConstant>(question.take(), make,
                                 [](const FoundConstant& /*found*/) { return std::size_t{0}; })
        ->constant;
  };
  const std::optional<unsigned> found = remembered(asked, [&] { return search_constants(design, width); });
  return found && !asked ? remembered(found, [&] { return found; }) : found;
}

}  // namespace regrow
