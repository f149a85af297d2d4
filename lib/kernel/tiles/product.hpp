#pragma once

#include "base/buffer.hpp"
#include "kernel/tiles/schedule.hpp"

namespace regrow::kernel {

/// Like a Transform, for dense matrices that are used once each. It allocates only when it is made.
class Product {
 public:
  /// More outputs in one call gain nothing.
  static constexpr std::size_t batch = 64;

  Product(Field field, std::size_t max_inputs, const Engine& engine);
  Product(Field field, std::size_t max_inputs);

  /// Overwrites output i with the inputs, weighted by the little-endian words at rows[i].
  void apply(Inputs rows, Inputs inputs, Outputs outputs, std::size_t bytes);

 private:
  Schedule schedule_;
  std::size_t max_rows_;
  Buffer storage_;
  std::uint8_t* tables_;
};

/// Adds the sum of factors[i] * rows[i] to `target`. `bytes` is a multiple of the engine's brief step.
void add_combination(const Engine& engine, Inputs rows, const Element* factors, std::uint8_t* target,
                     std::size_t bytes);

}  // namespace regrow::kernel
