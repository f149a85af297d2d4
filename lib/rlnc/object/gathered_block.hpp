#pragma once

#include <bitset>
#include <vector>

#include "rlnc/object/object_format.hpp"

namespace regrow::rlnc {

/// Where the symbols of an object belong.
struct SymbolPlaces {
  std::uint8_t* operator[](std::uint64_t symbol) const {
    return symbol < whole_symbols ? object + symbol * symbol_size : last_symbol;
  }

  std::uint8_t* object = nullptr;
  std::size_t symbol_size = 0;
  std::uint64_t whole_symbols = 0;
  std::uint8_t* last_symbol = nullptr;  ///< Stands in if the object ends within a symbol.
};

/// The packets of one block that have come. A block needs no more packets than it has symbols, so parity
/// waits in the places of symbols that are missing, and takes no memory of its own.
class GatheredBlock {
 public:
  /// The most that restore() asks of its scratch.
  static constexpr std::size_t max_scratch_bytes = 12 << 20;

  /// What one takes beside the object.
  static std::size_t bytes_for(unsigned symbols) {
    return sizeof(GatheredBlock) + symbols * sizeof(std::uint16_t);
  }

  GatheredBlock(const SymbolPlaces& places, std::uint64_t first_symbol, unsigned symbols);

  bool has(unsigned point) const { return has_[point]; }
  bool is_full() const { return count_ == points_.size(); }
  /// For a point that it lacks, while it is not full.
  void add(unsigned point, const std::uint8_t* payload);
  /// Once it is full: puts each missing symbol in its place.
  void restore(Buffer& scratch);

 private:
  static constexpr std::uint16_t vacant = 0;  // No parity has this point.

  std::uint8_t* place(unsigned index) const { return places_[first_symbol_ + index]; }
  void park(unsigned point, const std::uint8_t* payload);

  SymbolPlaces places_;
  std::uint64_t first_symbol_;
  std::bitset<block_points> has_;
  std::vector<std::uint16_t> points_;  // Of the parity in each place.
  unsigned count_ = 0;
  unsigned first_vacant_ = 0;  // No place before it is free.
};

}  // namespace regrow::rlnc
