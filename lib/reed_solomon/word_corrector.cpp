#include "reed_solomon/word_corrector.hpp"

#include <algorithm>

namespace regrow {

WordCorrector::WordCorrector(Field field, std::vector<Element> points, std::vector<Element> weights,
                             std::size_t checks)
    : scalars_(field),
      points_(std::move(points)),
      weights_(std::move(weights)),
      terms_(points_.size()),
      syndromes_(checks) {}

bool WordCorrector::locate(std::span<const Element> words) {
  mistakes_.clear();
  find_syndromes(words);
  const std::size_t errors = find_recurrence();
  if (2 * errors > syndromes_.size()) return false;
  for (std::size_t word = 0; word < words.size() && mistakes_.size() < errors; ++word) {
    Element value = 0;
    for (std::size_t i = 0; i <= errors; ++i) value = scalars_.multiply(value, points_[word]) ^ locator_[i];
    if (value == 0) mistakes_.push_back({word, 0});
  }
  if (mistakes_.size() < errors) return false;
  for (Mistake& mistake : mistakes_) mistake.error = error_at(mistake.word, errors);
  return true;
}

void WordCorrector::find_syndromes(std::span<const Element> words) {
  std::ranges::copy(words, terms_.begin());
  const std::vector<Element>* factors = &weights_;
  for (Element& syndrome : syndromes_) {
    Element sum = 0;
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      terms_[i] = scalars_.multiply(terms_[i], (*factors)[i]);
      sum ^= terms_[i];
    }
    syndrome = sum;
    factors = &points_;
  }
}

// The syndromes are sums of powers of the wrong words' points. So the shortest recurrence that they obey has
// one term for each of those, and the locator as its polynomial. Returns its length.
std::size_t WordCorrector::find_recurrence() {
  locator_.assign(syndromes_.size() + 1, 0);
  locator_[0] = 1;
  previous_.assign(1, 1);
  Element previous_misfit = 1;
  std::size_t length = 0;
  for (std::size_t next = 0, shift = 1; next < syndromes_.size(); ++next, ++shift) {
    Element misfit = 0;
    for (std::size_t i = 0; i <= length; ++i) misfit ^= scalars_.multiply(locator_[i], syndromes_[next - i]);
    if (misfit == 0) continue;
    spare_.assign(locator_.data(), locator_.data() + length + 1);
    const Element factor = scalars_.divide(misfit, previous_misfit);
    for (std::size_t i = 0; i < previous_.size(); ++i) {
      locator_[i + shift] ^= scalars_.multiply(factor, previous_[i]);
    }
    if (2 * length > next) continue;
    length = next + 1 - length;
    previous_.swap(spare_);
    previous_misfit = misfit;
    shift = 0;
  }
  return length;
}

// The locator without this word's root is zero at the other wrong words, so as a check it sees only this one.
Element WordCorrector::error_at(std::size_t word, std::size_t errors) const {
  const Element point = points_[word];
  Element coefficient = 0;
  Element check = 0;
  Element value = 0;
  for (std::size_t i = 0; i < errors; ++i) {
    coefficient = scalars_.multiply(coefficient, point) ^ locator_[i];
    check ^= scalars_.multiply(coefficient, syndromes_[errors - 1 - i]);
    value = scalars_.multiply(value, point) ^ coefficient;
  }
  return scalars_.divide(check, scalars_.multiply(value, weights_[word]));
}

}  // namespace regrow
