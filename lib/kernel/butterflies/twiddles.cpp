#include "kernel/butterflies/twiddles.hpp"

#include <atomic>
#include <bit>
#include <thread>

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

// If p is the polynomial of one level, p * (p + 1) vanishes on twice as many points.
LevelPolynomials::LevelPolynomials(Field field) : scalars_(field) {
  for (unsigned bit = 0; bit < field.width(); ++bit) at_bits_[0][bit] = Element{1} << bit;
  slopes_[0] = 1;
  for (unsigned level = 1; level < field.width(); ++level) {
    const auto doubled = [&](unsigned bit) {
      return scalars_.multiply(at_bits_[level - 1][bit], at_bits_[level - 1][bit] ^ 1);
    };
    for (unsigned bit = level; bit < field.width(); ++bit) {
      at_bits_[level][bit] = scalars_.divide(doubled(bit), doubled(level));
    }
    slopes_[level] = scalars_.divide(slopes_[level - 1], doubled(level));
  }
}

const LevelPolynomials& LevelPolynomials::of(Field field) {
  if (field.width() == 8) {
    static const LevelPolynomials of_bytes(field);
    return of_bytes;
  }
  static const LevelPolynomials of_words(field);
  return of_words;
}

Element LevelPolynomials::value(unsigned level, unsigned point) const {
  Element sum = 0;
  for (; point != 0; point &= point - 1) sum ^= at_bits_[level][std::countr_zero(point)];
  return sum;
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
