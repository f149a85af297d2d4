#include "kernel/butterflies/twiddles.hpp"

#include <atomic>
#include <thread>

#include "field/scalar.hpp"

namespace regrow::kernel {
namespace {

// Nothing here has a destructor, as other threads may still be encoding while the process ends.
struct TwiddleStore {
  std::uint8_t* tables;
  std::atomic<unsigned> made_bits = 0;
  std::atomic<bool> busy = false;
};

// Pages that no code has needed take no memory.
template <MapForm form, std::size_t word_bytes>
TwiddleStore& twiddle_store() {
  alignas(cache_line) static std::uint8_t tables[TableShape<form, word_bytes>::bytes << (8 * word_bytes)];
  static TwiddleStore store = {tables};
  return store;
}

template <std::size_t word_bytes>
TwiddleStore& twiddle_store_for(MapForm form) {
  return form == MapForm::nibble ? twiddle_store<MapForm::nibble, word_bytes>()
                                 : twiddle_store<MapForm::affine, word_bytes>();
}

}  // namespace

const LevelPolynomials& LevelPolynomials::of(Field field) {
  static constexpr LevelPolynomials of_words(16);
  return field.width() == 8 ? byte_level_polynomials : of_words;
}

Element between_blocks(Field field, unsigned level, unsigned x, unsigned y) {
  const LevelPolynomials& polynomials = LevelPolynomials::of(field);
  if ((x ^ y) >> level == 0) return 0;
  return Scalars(field).divide(polynomials.slope(level), polynomials.value(level, x ^ y));
}

Twiddles::Twiddles(Field field, const ButterflyKernels& kernels, unsigned bits)
    : field_size_(std::size_t{1} << field.width()), table_bytes_(kernels.table_bytes) {
  TwiddleStore& store =
      field.width() == 8 ? twiddle_store_for<1>(kernels.form) : twiddle_store_for<2>(kernels.form);
  tables_ = store.tables;
  if (store.made_bits >= bits) return;

  const LevelPolynomials& polynomials = LevelPolynomials::of(field);
  while (store.busy.exchange(true)) std::this_thread::yield();
  const unsigned made = store.made_bits;
  for (unsigned level = 0; level < bits; ++level) {
    for (unsigned point = level < made ? 1U << made : 0; point < 1U << bits; point += 2U << level) {
      const Element twiddle = polynomials.value(level, point);
      kernels.make_tables(&twiddle, 1, store.tables + offset(level, point));
    }
  }
  if (bits > made) store.made_bits = bits;
  store.busy = false;
}

}  // namespace regrow::kernel
