#pragma once

#include <span>
#include <vector>

#include "field/scalar.hpp"

namespace regrow {

/// Finds the errors among the words that the buffers of a Reed-Solomon code have at one offset, by the
/// algorithm of Berlekamp and Massey. It serves one thread at a time.
class WordCorrector {
 public:
  struct Mistake {
    std::size_t word;  ///< Its index among the words.
    Element error;
  };

  /// Sound words have a sum of weight * point^j * word that is zero, for each j below `checks`. The points
  /// differ, and no weight is zero.
  WordCorrector(Field field, std::vector<Element> points, std::vector<Element> weights, std::size_t checks);

  /// Whether the words are within checks / 2 errors of sound ones. If so, mistakes() has those errors.
  bool locate(std::span<const Element> words);
  const std::vector<Mistake>& mistakes() const { return mistakes_; }

 private:
  void find_syndromes(std::span<const Element> words);
  std::size_t find_recurrence();
  Element error_at(std::size_t word, std::size_t errors) const;

  Scalars scalars_;
  std::vector<Element> points_;
  std::vector<Element> weights_;
  std::vector<Element> terms_;
  std::vector<Element> syndromes_;
  std::vector<Element> locator_;  // Highest power first. Its roots are the points of the wrong words.
  std::vector<Element> previous_;
  std::vector<Element> spare_;
  std::vector<Mistake> mistakes_;
};

}  // namespace regrow
