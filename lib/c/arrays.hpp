#pragma once

#include <algorithm>
#include <regrow/matrix.hpp>
#include <regrow/repair.hpp>

#include "c/guard.hpp"
#include "field/elements.hpp"

// Matrices and lists in the caller's arrays.
namespace regrow::c {

inline Matrix read_matrix(unsigned width, std::size_t rows, std::size_t columns,
                          const std::uint32_t* elements, std::string_view name) {
  const Field field(width);
  if (rows != 0 && columns != 0) require(elements, name);
  return {field, rows, columns, {elements, element_count(rows, columns)}};
}

inline void write_matrix(const Matrix& matrix, std::uint32_t* elements) {
  const std::span room = span_of(elements, matrix.rows() * matrix.columns(), "matrix");
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    std::ranges::copy(matrix.row(row), room.subspan(row * matrix.columns()).begin());
  }
}

/// Runs the body of a C function that writes the list that `make` returns. The pointers are checked first, as
/// `make` may change the caller's buffers.
template <class Item, class Make>
regrow_status write_list(Item* items, std::size_t* count, std::string_view name, const Make& make) {
  return guard([&] {
    *require(count, "count") = 0;
    require(items, name);
    *count = static_cast<std::size_t>(std::ranges::copy(make(), items).out - items);
  });
}

inline std::vector<regrow_place> places_of(const std::vector<Place>& places) {
  std::vector<regrow_place> converted(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) converted[i] = {places[i].node, places[i].slot};
  return converted;
}

}  // namespace regrow::c
