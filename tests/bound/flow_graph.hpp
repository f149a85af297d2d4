#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace regrow::test {

/// A directed graph with capacities, and its maximum flow by Ford and Fulkerson's augmenting paths.
class FlowGraph {
 public:
  static constexpr std::uint64_t unlimited = std::uint64_t{1} << 40;

  std::size_t add_vertex() {
    first_edge_.push_back(none);
    return first_edge_.size() - 1;
  }

  void add_edge(std::size_t from, std::size_t to, std::uint64_t capacity) {
    add_half(from, to, capacity);
    add_half(to, from, 0);
  }

  /// A new vertex fed by `from`.
  std::size_t extend(std::size_t from, std::uint64_t capacity) {
    const std::size_t vertex = add_vertex();
    add_edge(from, vertex, capacity);
    return vertex;
  }

  /// Uses up the capacities.
  std::uint64_t max_flow(std::size_t source, std::size_t sink) {
    for (std::uint64_t flow = 0;;) {
      visited_.assign(first_edge_.size(), 0);
      const std::uint64_t more = augment(source, sink, unlimited);
      if (more == 0) return flow;
      flow += more;
    }
  }

 private:
  static constexpr std::size_t none = SIZE_MAX;

  /// Edges 2i and 2i + 1 are each other's reverse.
  struct Edge {
    std::size_t to;
    std::size_t next;
    std::uint64_t spare;
  };

  void add_half(std::size_t from, std::size_t to, std::uint64_t capacity) {
    edges_.push_back({to, first_edge_[from], capacity});
    first_edge_[from] = edges_.size() - 1;
  }

  std::uint64_t augment(std::size_t vertex, std::size_t sink, std::uint64_t limit) {
    if (vertex == sink) return limit;
    visited_[vertex] = 1;
    for (std::size_t edge = first_edge_[vertex]; edge != none; edge = edges_[edge].next) {
      if (edges_[edge].spare == 0 || visited_[edges_[edge].to] != 0) continue;
      const std::uint64_t pushed = augment(edges_[edge].to, sink, std::min(limit, edges_[edge].spare));
      if (pushed == 0) continue;
      edges_[edge].spare -= pushed;
      edges_[edge ^ 1].spare += pushed;
      return pushed;
    }
    return 0;
  }

  std::vector<std::size_t> first_edge_;
  std::vector<Edge> edges_;
  std::vector<std::uint8_t> visited_;
};

}  // namespace regrow::test
