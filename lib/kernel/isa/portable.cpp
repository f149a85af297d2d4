// Unrolling gains nothing around calls, and is slow to compile.
#undef REGROW_UNROLLED
#define REGROW_UNROLLED

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "field/arithmetic.hpp"
#include "kernel/generic/butterfly.hpp"
#include "kernel/generic/sum.hpp"

namespace regrow::kernel {
namespace {

/// A vector type in whatever the compiler has. It serves sums and butterflies; tiles use the field's own
/// region product, which is faster.
struct Plain {
  using Vector [[gnu::vector_size(16)]] = std::uint64_t;
  static constexpr std::size_t bytes = sizeof(Vector);
  static constexpr std::size_t registers = 16;
  static constexpr bool adds_three = false;
  static constexpr MapForm form = MapForm::nibble;

  static Vector zero() { return Vector{}; }
  static Vector load(const std::uint8_t* from) {
    Vector v;
    std::memcpy(&v, from, bytes);
    return v;
  }
  static void store(std::uint8_t* to, Vector v) { std::memcpy(to, &v, bytes); }
  static void stream(std::uint8_t* to, Vector v) { store(to, v); }
  static void finish_streams() {}
  static Vector add(Vector a, Vector b) { return a ^ b; }
  static void pin(Vector&) {}

  static Vector low_nibbles(Vector v) { return v & 0x0f0f0f0f0f0f0f0f; }
  static Vector high_nibbles(Vector v) { return low_nibbles(v >> 4); }
  static Vector load_map(const std::uint8_t* map) { return load(map); }
  [[gnu::noinline]] static Vector apply(Vector map, Vector digits) {
    return pick(map, map, [at = std::bit_cast<Array>(digits)](std::size_t i) { return at[i]; });
  }

  static Vector even_bytes(Vector a, Vector b) { return every_other(a, b, 0); }
  static Vector odd_bytes(Vector a, Vector b) { return every_other(a, b, 1); }
  static Vector zip_low(Vector even, Vector odd) { return zip(even, odd, 0); }
  static Vector zip_high(Vector even, Vector odd) { return zip(even, odd, bytes / 2); }

 private:
  using Array = std::array<std::uint8_t, bytes>;

  /// Byte i of the result is byte source(i) of `a` followed by `b`.
  template <class Source>
  static Vector pick(Vector a, Vector b, const Source& source) {
    std::uint8_t both[2 * bytes];
    store(both, a);
    store(both + bytes, b);
    Array picked;
    for (std::size_t i = 0; i < bytes; ++i) picked[i] = both[source(i)];
    return load(picked.data());
  }
  [[gnu::noinline]] static Vector every_other(Vector a, Vector b, std::size_t first) {
    return pick(a, b, [=](std::size_t i) { return first + 2 * i; });
  }
  [[gnu::noinline]] static Vector zip(Vector even, Vector odd, std::size_t first) {
    return pick(even, odd, [=](std::size_t i) { return first + i / 2 + i % 2 * bytes; });
  }
};

/// The field's own region product takes only aligned, whole blocks, so it is given copies of all else.
template <unsigned width>
class Regions {
 public:
  static constexpr std::size_t max_bytes = 4096;

  /// Writes the sum of factors[i] * packets[i], at bytes [offset, offset + bytes), to `target`.
  void combine(const std::uint8_t* const* packets, const Element* factors, std::size_t count,
               std::size_t offset, std::size_t bytes, std::uint8_t* target, Write write) {
    alignas(cache_line) std::uint8_t copy[max_bytes];
    alignas(cache_line) std::uint8_t sum[max_bytes];
    if (write == Write::add) {
      std::memcpy(sum, target, bytes);
    } else {
      std::memset(sum, 0, bytes);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint8_t* from = packets[i] + offset;
      if (reinterpret_cast<std::uintptr_t>(from) % arithmetic::RegionProducts::alignment != 0) {
        std::memcpy(copy, from, bytes);
        from = copy;
      }
      products_.add(factors[i], from, sum, bytes);
    }
    std::memcpy(target, sum, bytes);
  }

 private:
  arithmetic::RegionProducts products_{width};
};

void copy_coefficients(const Element* coefficients, std::size_t count, std::uint8_t* tables) {
  std::copy_n(coefficients, count, reinterpret_cast<Element*>(tables));
}

template <unsigned width>
void copy_tile_coefficients(const std::uint8_t* const* rows, std::size_t row_count, std::size_t first_column,
                            std::size_t column_count, std::uint8_t* tables) {
  auto* next = reinterpret_cast<Element*>(tables);
  for (std::size_t column = first_column; column < first_column + column_count; ++column) {
    for (std::size_t row = 0; row < row_count; ++row, ++next) {
      *next = 0;
      std::memcpy(next, rows[row] + column * (width / 8), width / 8);
    }
  }
}

template <unsigned width>
void region_pass(const Pass& pass) {
  Regions<width> regions;
  for (std::size_t offset = pass.begin; offset < pass.end; offset += regions.max_bytes) {
    regions.combine(pass.inputs, reinterpret_cast<const Element*>(pass.tables), pass.input_count, offset,
                    std::min(regions.max_bytes, pass.end - offset), pass.outputs[0] + offset, pass.write);
  }
}

template <unsigned width>
void add_regions(const std::uint8_t* source, std::uint8_t* rows, std::size_t stride, const Element* factors,
                 std::size_t count, std::size_t bytes) {
  Regions<width> regions;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t offset = 0; factors[i] != 0 && offset < bytes; offset += regions.max_bytes) {
      regions.combine(&source, factors + i, 1, offset, std::min(regions.max_bytes, bytes - offset),
                      rows + i * stride + offset, Write::add);
    }
  }
}

template <unsigned width>
constexpr ButterflyKernels plain_butterflies() {
  ButterflyKernels kernels;
  if constexpr (width <= 16) {
    kernels = make_butterfly_kernels<Plain, width / 8>();
    kernels.costs = {.product = 1, .mix = 10, .butterfly = 10, .scale = 10, .trip = 0};
  }
  return kernels;
}

template <unsigned width>
constexpr Engine engine = {
    .table_bytes = sizeof(Element),
    .make_tables = copy_coefficients,
    .make_tile_tables = copy_tile_coefficients<width>,
    .direct_rows = 1,
    .direct = {{region_pass<width>, cache_line}},
    .brief = {{region_pass<width>, cache_line}},
    .sum = sum_kernel<Plain, 4>,
    .brief_sum = sum_kernel<Plain, 1>,
    .finish_streams = Plain::finish_streams,
    .add_multiples = add_regions<width>,
    .butterflies = plain_butterflies<width>(),
};

// A region product cannot apply a map that is no product.
constexpr Engine make_byte_map_engine() {
  using Tile = TileKernel<Plain, 1, 1, 2, Role::direct>;
  Engine made = engine<8>;
  made.table_bytes = TableShape<Plain::form, 1>::bytes;
  made.make_tables = make_tables<Plain, 1>;
  made.make_tile_tables = make_tile_tables<Plain, 1>;
  made.direct[0] = made.brief[0] = {Tile::run, Tile::step};
  return made;
}

}  // namespace

constinit const Backend portable_backend = {
    "portable", {engine<8>, engine<16>, engine<32>}, make_byte_map_engine()};

}  // namespace regrow::kernel
