#include "rlnc/object/gathered_block.hpp"

#include <utility>

namespace regrow::rlnc {

GatheredBlock::GatheredBlock(const SymbolPlaces& places, std::uint64_t first_symbol, unsigned symbols)
    : places_(places), first_symbol_(first_symbol), points_(symbols, vacant) {}

void GatheredBlock::park(unsigned point, const std::uint8_t* payload) {
  while (has_[first_vacant_] || points_[first_vacant_] != vacant) ++first_vacant_;
  points_[first_vacant_] = static_cast<std::uint16_t>(point);
  std::memcpy(place(first_vacant_), payload, places_.symbol_size);
}

void GatheredBlock::add(unsigned point, const std::uint8_t* payload) {
  has_[point] = true;
  ++count_;
  if (point >= points_.size()) return park(point, payload);
  if (const unsigned parked = std::exchange(points_[point], vacant); parked != vacant)
    park(parked, place(point));
  std::memcpy(place(point), payload, places_.symbol_size);
}

void GatheredBlock::restore(Buffer& scratch) {
  const auto symbols = static_cast<unsigned>(points_.size());
  const unsigned highest = *std::ranges::max_element(points_);
  if (highest == vacant) return;

  std::vector<unsigned> available(symbols);
  std::vector<unsigned> missing;
  std::vector<const std::uint8_t*> inputs(symbols);
  for (unsigned i = 0; i < symbols; ++i) {
    available[i] = has_[i] ? i : points_[i];
    inputs[i] = place(i);
    if (!has_[i]) missing.push_back(i);
  }
  const Transform recovery = block_code(highest + 1, symbols).recovery(available, missing);

  // A transform cannot write over its inputs, so its outputs go through the scratch, a slice at a time.
  const std::size_t symbol_size = places_.symbol_size;
  const std::size_t stride =
      std::min<std::size_t>(round_up(symbol_size, Buffer::alignment),
                            max_scratch_bytes / missing.size() / Buffer::alignment * Buffer::alignment);
  std::uint8_t* const first_output = scratch.reserve(missing.size() * stride);
  std::vector<std::uint8_t*> outputs(missing.size());
  for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = first_output + i * stride;
  for (std::size_t offset = 0; offset < symbol_size; offset += stride) {
    const std::size_t bytes = std::min(stride, symbol_size - offset);
    recovery.apply(inputs, outputs, bytes);
    for (std::size_t i = 0; i < outputs.size(); ++i)
      std::memcpy(place(missing[i]) + offset, outputs[i], bytes);
    if (offset + bytes == symbol_size) break;
    for (const std::uint8_t*& input : inputs) input += bytes;
  }
}

}  // namespace regrow::rlnc
