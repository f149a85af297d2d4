#include <array>
#include <regrow/repair.hpp>
#include <regrow/transform.hpp>

#include "base/arguments.hpp"

namespace regrow {
namespace {

// The factor of one source packet in each packet of a node, and zero in a lost one.
std::vector<Element> factors_of(const Inventory& inventory, unsigned node, unsigned source_packet) {
  const Code& code = inventory.code();
  std::vector<Element> factors(code.packets());
  if (code.depth() > 1) {
    // Encoding one word spares the matrix of a deep code. Words are little-endian, as elements are.
    const std::array<Element, 2> words{0, 1};
    std::vector<const std::uint8_t*> source(code.source_packets(),
                                            reinterpret_cast<const std::uint8_t*>(&words[0]));
    source[source_packet] = reinterpret_cast<const std::uint8_t*>(&words[1]);
    std::vector<std::uint8_t*> stored(factors.size());
    for (std::size_t slot = 0; slot < stored.size(); ++slot) {
      stored[slot] = reinterpret_cast<std::uint8_t*>(&factors[slot]);
    }
    code.encode_node(node, source, stored, code.field().word_bytes());
  }
  for (unsigned slot = 0; slot < factors.size(); ++slot) {
    if (inventory.is_lost(node, slot)) {
      factors[slot] = 0;
    } else if (code.depth() == 1) {
      factors[slot] = inventory.coefficients(node, slot)[source_packet];
    }
  }
  return factors;
}

}  // namespace

void update_packets(const Inventory& inventory, unsigned node, unsigned source_packet,
                    const std::uint8_t* change, Outputs stored, std::size_t bytes) {
  const Code& code = inventory.code();
  require_index("source packet", source_packet, code.source_packets());
  require_count("packets of the node", code.packets(), stored.size());
  require_index("node", node, code.n());
  std::vector<Element> factors = factors_of(inventory, node, source_packet);
  std::vector<std::uint8_t*> affected;
  for (unsigned slot = 0; slot < code.packets(); ++slot) {
    if (factors[slot] != 0) affected.push_back(stored[slot]);
  }
  std::erase(factors, 0U);
  Transform(Matrix(code.field(), factors.size(), 1, factors)).accumulate({&change, 1}, affected, bytes);
}

}  // namespace regrow
