#include "repair/model/signature.hpp"

#include "base/random.hpp"

namespace regrow {
namespace {

constexpr unsigned hashed_coefficients = 4;

// The factor that would sign the row. Zeros are passed over, so that it is the same in any block that holds
// the packet. Stored packets depend on this function, so it must not change.
Element signing_factor(const Rows& rows, std::size_t row) {
  const Scalars scalars(rows.field());
  Element first = 0;
  std::uint64_t hash = 0;
  for (std::size_t column = 0, hashed = 0; column < rows.columns() && hashed < hashed_coefficients;
       ++column) {
    const Element coefficient = rows.get(row, column);
    if (coefficient == 0) continue;
    if (first == 0) first = coefficient;
    hash = Random(hash ^ scalars.divide(coefficient, first)).next();
    ++hashed;
  }
  return first == 0 ? 1 : scalars.divide(static_cast<Element>(1 + hash % rows.field().max()), first);
}

}  // namespace

void sign_new_packets(const Block& block, Recipe& recipe) {
  const Scalars scalars(block.field());
  const Block repaired = block.after(recipe);
  for (Recipe::Rebuild& rebuild : recipe.rebuilds) {
    for (std::size_t i = 0; i < rebuild.slots.size(); ++i) {
      const Element factor = signing_factor(repaired.rows, rebuild.node * block.packets + rebuild.slots[i]);
      for (Element& weight : rebuild.mix.row(i)) weight = scalars.multiply(weight, factor);
    }
  }
}

bool has_unsigned_packets(const Block& block) {
  for (std::size_t row = 0; row < block.states.size(); ++row) {
    if (block.states[row] == PacketState::changed && signing_factor(block.rows, row) != 1) return true;
  }
  return false;
}

}  // namespace regrow
