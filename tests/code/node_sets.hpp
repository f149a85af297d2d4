#pragma once

#include <cstdint>
#include <regrow/code.hpp>

namespace regrow::test {

struct NodeSets {
  std::uint64_t checked = 0;
  std::uint64_t undecodable = 0;
};

/// Tries every set of k nodes of a fresh code at minimum storage, in GF(2^8) or GF(2^16), by elimination that
/// shares no code or table with the library.
NodeSets check_node_sets(const Code& code);

}  // namespace regrow::test
