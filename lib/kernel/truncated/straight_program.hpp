#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernel/butterflies/level_polynomials.hpp"

// The one builder of the truncated FFT, in GF(2^8). The compiler runs it for the listed shapes and the
// codelets, and the library runs it for all other shapes.
//
// A polynomial on a block of 2h points has coefficients c. With the block's twiddle t, those on its halves
// are
//
//     low[i] = c[i] + t * c[i + h]        high[i] = low[i] + c[i + h].
//
// Forward butterflies follow these down to single points, where a coefficient is the value, and inverse ones
// go back up. Encoding knows the values at the first k points, and that the coefficients from k on are zero.
// Each butterfly then has two of its four terms known, so nothing is padded and no block is mixed with
// another.

namespace regrow::kernel {

/// One byte in the making. A program's first terms are its inputs, and each sum adds one.
using TermIndex = std::uint16_t;
inline constexpr TermIndex no_term = UINT16_MAX;

/// result = a + factor * b. With no a, it is a bare product.
struct StraightSum {
  /// What there is to do besides adding. An input is loaded by the first sum that needs it.
  enum Duty : unsigned { has_a = 1, multiplies = 2, loads_a = 4, loads_b = 8, stores = 16 };

  TermIndex result = no_term;
  TermIndex a = no_term;
  TermIndex b = no_term;
  std::uint8_t factor = 1;
  std::uint8_t output = 0;  ///< Which one it stores.
  std::uint8_t duties = 0;

  constexpr bool is_output() const { return (duties & stores) != 0; }
};

/// A list of sums with no loop and no branch. It has room for the butterflies of 2^levels points.
template <unsigned levels>
struct StraightProgram {
  static constexpr std::size_t max_points = std::size_t{1} << levels;
  static constexpr std::size_t max_sums = levels * max_points;
  static constexpr std::size_t max_terms = max_points + max_sums;

  constexpr unsigned first_with_factor(unsigned factor) const {
    unsigned first = 0;
    while (sums[first].factor != factor) ++first;
    return first;
  }

  unsigned inputs = 0;
  unsigned outputs = 0;
  unsigned length = 0;
  unsigned products = 0;  ///< The sums whose factor is not 1.
  StraightSum sums[max_sums] = {};
};

template <unsigned max_levels>
class StraightWriter {
  using Program = StraightProgram<max_levels>;
  using Term = TermIndex;
  static constexpr Term zero = no_term;

 public:
  /// From the values of a polynomial at the points below `data` to those at the next `parity` points, which
  /// is Generator::backblaze. `data` is at least 2.
  static constexpr Program encoding(unsigned data, unsigned parity) {
    StraightWriter writer(data, data, parity);
    writer.truncated(0, std::bit_width(data + parity - 1), data, writer.terms_);
    return writer.finish();
  }

  /// From the coefficients on a block to its first few values.
  static constexpr Program evaluation(unsigned point, unsigned levels, unsigned values) {
    StraightWriter writer(1U << levels, point, values);
    writer.forward(point, levels, writer.terms_);
    return writer.finish();
  }

  /// From the values on a block to its coefficients, but for those that are one of the values.
  static constexpr Program interpolation(unsigned point, unsigned levels) {
    StraightWriter writer(1U << levels, 0, 0);
    writer.inverse(point, levels, writer.terms_);
    for (const Term term : writer.terms_) {
      if (term != zero && term >= writer.program_.inputs) writer.give(term, writer.program_.outputs++);
    }
    return writer.finish();
  }

  /// One sum alone. With one input it is a bare product.
  static constexpr Program single(unsigned inputs, Element factor) {
    StraightWriter writer(inputs, 0, 1);
    writer.give(writer.sum(inputs == 1 ? zero : 0, factor, static_cast<Term>(inputs - 1)), 0);
    return writer.finish();
  }

 private:
  constexpr StraightWriter(unsigned inputs, unsigned first_output, unsigned outputs)
      : first_output_(first_output) {
    program_.inputs = inputs;
    program_.outputs = outputs;
    for (unsigned i = 0; i < Program::max_points; ++i) terms_[i] = i < inputs ? static_cast<Term>(i) : zero;
  }

  static constexpr Element twiddle(unsigned level, unsigned point) {
    return byte_level_polynomials.value(level, point);
  }

  constexpr Term sum(Term a, Element factor, Term b) {
    if (factor == 0 || b == zero) return a;
    const auto result = static_cast<Term>(program_.inputs + program_.length);
    program_.sums[program_.length++] = {result, a, b, static_cast<std::uint8_t>(factor)};
    return result;
  }

  constexpr void give(Term term, unsigned output) {
    StraightSum& last = program_.sums[term - program_.inputs];
    last.output = static_cast<std::uint8_t>(output);
    last.duties = StraightSum::stores;
  }

  constexpr void forward_pair(Term& low, Term& high, Element factor) {
    low = sum(low, factor, high);
    high = sum(low, 1, high);
  }

  constexpr void inverse_pair(Term& low, Term& high, Element factor) {
    high = sum(low, 1, high);
    low = sum(low, factor, high);
  }

  // Two levels go together, on four terms at a time, which then stay in registers.
  constexpr void forward(unsigned point, unsigned levels, Term* terms) {
    if (point >= first_output_ + program_.outputs) return;
    if (levels == 0) return give(terms[0], point - first_output_);
    const unsigned below = levels - (levels % 2 == 0 ? 2 : 1);
    const unsigned half = 1U << (levels - 1);
    const unsigned part = 1U << below;
    for (unsigned i = 0; i < part; ++i) {
      for (unsigned j = i; j < half; j += part)
        forward_pair(terms[j], terms[j + half], twiddle(levels - 1, point));
      for (unsigned j = i; j < 2 * half && part != half; j += half)
        forward_pair(terms[j], terms[j + part], twiddle(below, point + j - i));
    }
    for (unsigned i = 0; i < 2 * half; i += part) forward(point + i, below, terms + i);
  }

  constexpr void inverse(unsigned point, unsigned levels, Term* terms) {
    if (levels == 0) return;
    const unsigned below = levels - (levels % 2 == 0 ? 2 : 1);
    const unsigned half = 1U << (levels - 1);
    const unsigned part = 1U << below;
    for (unsigned i = 0; i < 2 * half; i += part) inverse(point + i, below, terms + i);
    for (unsigned i = 0; i < part; ++i) {
      for (unsigned j = i; j < 2 * half && part != half; j += half)
        inverse_pair(terms[j], terms[j + part], twiddle(below, point + j - i));
      for (unsigned j = i; j < half; j += part)
        inverse_pair(terms[j], terms[j + half], twiddle(levels - 1, point));
    }
  }

  // Takes a block's first `known` values and its coefficients from there on. Gives its other values as
  // outputs, and leaves all its coefficients.
  constexpr void truncated(unsigned point, unsigned levels, unsigned known, Term* terms) {
    const unsigned size = 1U << levels;
    if (known == size) return inverse(point, levels, terms);
    Term halves[Program::max_points] = {};
    for (unsigned i = 0; i < size; ++i) halves[i] = terms[i];
    if (known == 0) return forward(point, levels, halves);

    const unsigned half = size / 2;
    const Element factor = twiddle(levels - 1, point);
    Term* const low = halves;
    Term* const high = halves + half;
    if (known >= half) {
      inverse(point, levels - 1, low);
      for (unsigned i = known - half; i < half; ++i) high[i] = sum(low[i], 1, high[i]);
      truncated(point + half, levels - 1, known - half, high);
      for (unsigned i = 0; i < half; ++i) {
        if (half + i < known) terms[half + i] = sum(low[i], 1, high[i]);
        terms[i] = sum(low[i], factor, terms[half + i]);
      }
    } else {
      for (unsigned i = known; i < half; ++i) forward_pair(low[i], high[i], factor);
      truncated(point, levels - 1, known, low);
      for (unsigned i = 0; i < known; ++i) {
        terms[i] = sum(low[i], factor, high[i]);
        high[i] = sum(low[i], 1, high[i]);
      }
      forward(point + half, levels - 1, high);
    }
  }

  // Drops the sums that no output needs, and numbers the terms of the others anew.
  constexpr Program finish() {
    bool needed[Program::max_terms] = {};
    for (unsigned i = program_.length; i-- > 0;) {
      const StraightSum& last = program_.sums[i];
      if (!last.is_output() && !needed[last.result]) continue;
      needed[last.result] = needed[last.b] = true;
      if (last.a != zero) needed[last.a] = true;
    }
    Term renamed[Program::max_terms] = {};
    for (unsigned i = 0; i < program_.inputs; ++i) renamed[i] = static_cast<Term>(i);
    bool loaded[Program::max_points] = {};
    const auto loads = [&](Term term) {
      return term < program_.inputs && !std::exchange(loaded[term], true);
    };
    const unsigned length = std::exchange(program_.length, 0);
    for (unsigned i = 0; i < length; ++i) {
      StraightSum next = program_.sums[i];
      if (!needed[next.result]) continue;
      renamed[next.result] = static_cast<Term>(program_.inputs + program_.length);
      next.result = renamed[next.result];
      next.b = renamed[next.b];
      if (next.a != zero) next.a = renamed[next.a];
      if (next.a != zero) next.duties |= StraightSum::has_a;
      if (next.factor != 1) next.duties |= StraightSum::multiplies;
      if (loads(next.a)) next.duties |= StraightSum::loads_a;
      if (loads(next.b)) next.duties |= StraightSum::loads_b;
      program_.products += next.factor != 1 ? 1 : 0;
      program_.sums[program_.length++] = next;
    }
    return program_;
  }

  Program program_;
  unsigned first_output_;  // The point of output 0.
  Term terms_[Program::max_points] = {};
};

}  // namespace regrow::kernel
