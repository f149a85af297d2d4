// After Metzner and Kapturowski: if the errors in a window are independent and fewer than the checks, its
// syndromes span the same space as the parity-check columns of the packets that are wrong in it.
#include "code/correction/error_locator.hpp"

#include <algorithm>
#include <regrow/transform.hpp>

#include "base/buffer.hpp"
#include "matrix/elimination.hpp"

namespace regrow {
namespace {

// All in words.
constexpr std::size_t longest_window = 1024;  // Errors that are not independent by then never will be.
constexpr std::size_t stride_in_the_dark = 256;
constexpr std::size_t clean_gap = 32;  // So many words with no error part one piece of damage from the next.
constexpr std::size_t least_blank = 16;
constexpr std::size_t proof_margin = 4;

/// Some suspects, taken to be the wrong ones.
struct Culprits {
  std::vector<unsigned> suspects;
  Transform errors;     // From the syndromes to their errors.
  Transform leftovers;  // From the syndromes to what those errors do not explain.
};

/// Culprits that explain the syndromes up to the word `end`.
struct ErrorRun {
  Culprits culprits;
  std::size_t end;
  bool proven;  // Too long, or too cleanly ended, to fit by chance.
};

class ErrorLocator {
 public:
  ErrorLocator(const Rows& columns, Inputs syndromes, Outputs suspects, std::size_t bytes, Zeros zeros)
      : zeros_(zeros),
        columns_(columns),
        syndromes_(syndromes),
        suspects_(suspects),
        word_(columns.field().word_bytes()),
        words_(bytes / word_),
        dirty_(any_set(syndromes, words_)),
        effort_left_(4 * words_ + 16 * longest_window) {}

  void run() {
    if (suspects_.size() == 1) {
      if (const std::optional<Culprits> lone = accuse({0})) correct(*lone, 0, words_);
      return;
    }
    std::size_t dark = 0;  // How many words just before `at` were passed over in the midst of damage.
    for (std::size_t at = next(true, 0, words_); at < words_ && effort_left_ > 0;) {
      std::size_t end = 0;
      if (const std::optional<ErrorRun> found = explain(at, dark > 0)) {
        end = found->end;
        correct(found->culprits, extend_back(found->culprits, at - dark, at), end);
        dark = 0;
      } else {
        end = next(false, at, std::min(words_, at + stride_in_the_dark));
        dark = end < words_ && dirty_[end] != 0 ? end - at : 0;
      }
      at = next(true, end, words_);
    }
  }

 private:
  /// For each of the first `count` words, whether it is non-zero in any of the rows.
  Bytes any_set(Inputs rows, std::size_t count) const {
    Bytes bits(count * word_);
    for (const std::uint8_t* row : rows) {
      std::transform(bits.begin(), bits.end(), row, bits.begin(), std::bit_or<std::uint8_t>());
    }
    if (word_ == 1) return bits;
    Bytes set(count);
    for (std::size_t i = 0; i < count; ++i) set[i] = word_at(bits.data(), i) != 0 ? 1 : 0;
    return set;
  }

  Element word_at(const std::uint8_t* packet, std::size_t at) const {
    if (word_ == 1) return packet[at];
    return word_ == 2 ? load<std::uint16_t>(packet + 2 * at) : load<std::uint32_t>(packet + 4 * at);
  }

  std::size_t next(bool dirty, std::size_t at, std::size_t end) const {
    while (at < end && (dirty_[at] != 0) != dirty) ++at;
    return at;
  }

  std::optional<ErrorRun> explain(std::size_t at, bool in_the_dark) {
    std::optional<ErrorRun> located = extend(locate(at), at, words_);
    if (located && located->proven) return located;
    std::size_t blank_end = std::min(words_, at + 4 * longest_window);
    std::vector<unsigned> blanks = find_blanks(at, blank_end);
    if (std::optional<ErrorRun> blank = extend(std::move(blanks), at, blank_end); blank && blank->proven) {
      return blank;
    }
    // Among too many errors, a word or two may look like fewer, and would spoil a packet that can be saved.
    return in_the_dark ? std::nullopt : located;
  }

  /// Widens a window from `at` until the span of its syndromes is that of some suspects' columns.
  std::vector<unsigned> locate(std::size_t at) {
    const std::size_t suspects = columns_.size();
    Rows rows = columns_;  // The columns, modulo the span; then the syndromes that span it.
    std::vector<std::size_t> pivots;
    std::size_t effort = stride_in_the_dark / 4;
    for (const std::size_t end = std::min(words_, at + longest_window); at < end; ++at, ++effort) {
      if (dirty_[at] == 0) continue;
      const std::size_t last = suspects + pivots.size();
      rows.resize(last + 1);
      for (std::size_t i = 0; i < syndromes_.size(); ++i) rows.set(last, i, word_at(syndromes_[i], at));
      for (std::size_t i = 0; i < pivots.size(); ++i) rows.eliminate(suspects + i, pivots[i], last, last + 1);
      const std::optional<std::size_t> pivot = rows.leading_column(last);
      if (!pivot) continue;
      pivots.push_back(*pivot);
      if (pivots.size() == syndromes_.size()) break;
      rows.eliminate(last, *pivot, 0, suspects);
      std::vector<unsigned> inside;
      for (unsigned suspect = 0; suspect < suspects; ++suspect) {
        if (!rows.leading_column(suspect)) inside.push_back(suspect);
      }
      if (inside.size() == pivots.size()) return inside;
    }
    effort_left_ -= std::min(effort_left_, effort);
    return {};
  }

  /// The suspects that are all zeros around `at`, as a sector is that was wiped or could not be read. Knowing
  /// them costs no check. Lowers `end` to where the first of them stops being so.
  std::vector<unsigned> find_blanks(std::size_t at, std::size_t& end) const {
    std::vector<unsigned> blanks;
    if (zeros_ == Zeros::data) return blanks;
    for (unsigned suspect = 0; suspect < suspects_.size(); ++suspect) {
      std::size_t first = at;
      std::size_t last = at;
      while (last < end && word_at(suspects_[suspect], last) == 0) ++last;
      while (first > 0 && at - first < least_blank && word_at(suspects_[suspect], first - 1) == 0) --first;
      if (last == at || (last - first < least_blank && first > 0 && last < end)) continue;
      blanks.push_back(suspect);
      end = last;
    }
    return blanks;
  }

  /// Nothing if the suspects' errors cannot be told apart.
  std::optional<Culprits> accuse(std::vector<unsigned> suspects) const {
    const Field field = columns_.field();
    const std::size_t checks = syndromes_.size();
    Rows rows = columns_.select(suspects);
    Basis basis(field, checks);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (!basis.add(rows, row)) return {};
    }
    const Rows units(Matrix::identity(field, checks));
    for (std::size_t row = 0; row < checks; ++row) {
      if (basis.add(units, row)) rows.append(units, row);
    }
    const Matrix inverse = rows.matrix().inverse();
    const auto coordinates = [&](std::size_t first, std::size_t end) {
      Matrix part(field, end - first, checks);
      for (std::size_t row = first; row < end; ++row) {
        for (std::size_t check = 0; check < checks; ++check) part(row - first, check) = inverse(check, row);
      }
      return Transform(part);
    };
    const std::size_t count = suspects.size();
    return Culprits{std::move(suspects), coordinates(0, count), coordinates(count, checks)};
  }

  /// Follows the suspects' errors from `at` until they stop, others join them, or `limit` is reached.
  std::optional<ErrorRun> extend(std::vector<unsigned> suspects, std::size_t at, std::size_t limit) {
    if (suspects.empty()) return {};
    std::optional<Culprits> culprits = accuse(std::move(suspects));
    if (!culprits) return {};
    std::size_t end = at;  // Just past the last error so far.
    for (std::size_t first = at; first < limit; first += longest_window) {
      const Bytes unexplained = misfits(*culprits, first, std::min(limit, first + longest_window));
      for (std::size_t word = first; word < first + unexplained.size(); ++word) {
        if (dirty_[word] != 0 && unexplained[word - first] == 0) {
          end = word + 1;
        } else if (dirty_[word] != 0 || word - end >= clean_gap) {
          if (end == at) return {};
          const bool proven = word > end || end - at >= culprits->suspects.size() + proof_margin;
          return ErrorRun{std::move(*culprits), end, proven};
        }
      }
    }
    return ErrorRun{std::move(*culprits), end, true};
  }

  /// Where, from `first` on, the errors that were found at `at` begin.
  std::size_t extend_back(const Culprits& culprits, std::size_t first, std::size_t at) {
    if (first == at) return at;
    const Bytes unexplained = misfits(culprits, first, at);
    while (at > first && unexplained[at - first - 1] == 0) --at;
    return at;
  }

  std::vector<const std::uint8_t*> syndromes_from(std::size_t at) const {
    std::vector<const std::uint8_t*> inputs;
    for (const std::uint8_t* syndrome : syndromes_) inputs.push_back(syndrome + at * word_);
    return inputs;
  }

  Bytes misfits(const Culprits& culprits, std::size_t first, std::size_t end) {
    const std::size_t bytes = (end - first) * word_;
    std::vector<std::uint8_t*> outputs(culprits.leftovers.outputs());
    std::uint8_t* const room = scratch_.reserve(outputs.size() * bytes);
    for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = room + i * bytes;
    culprits.leftovers.apply(syndromes_from(first), outputs, bytes);
    return any_set(outputs, end - first);
  }

  void correct(const Culprits& culprits, std::size_t first, std::size_t end) const {
    std::vector<std::uint8_t*> outputs;
    outputs.reserve(culprits.suspects.size());
    for (const unsigned suspect : culprits.suspects) outputs.push_back(suspects_[suspect] + first * word_);
    culprits.errors.accumulate(syndromes_from(first), outputs, (end - first) * word_);
  }

  Zeros zeros_;
  const Rows& columns_;
  Inputs syndromes_;
  Outputs suspects_;
  std::size_t word_;
  std::size_t words_;
  Bytes dirty_;              // By word: whether any syndrome is non-zero.
  std::size_t effort_left_;  // For windows that locate nothing, which repetitive damage makes many and long.
  Buffer scratch_;
};

}  // namespace

void remove_errors(const Rows& columns, Inputs syndromes, Outputs suspects, std::size_t bytes, Zeros zeros) {
  ErrorLocator(columns, syndromes, suspects, bytes, zeros).run();
}

}  // namespace regrow
