#include "store/format/fingerprint.hpp"

#include <algorithm>
#include <array>
#include <regrow/transform.hpp>

#include "base/random.hpp"
#include "base/wire.hpp"
#include "field/scalar.hpp"

namespace regrow {
namespace {

// A fold cuts its input into rows and multiplies them by a random matrix, leaving an eighth as many. That
// turns a given non-zero error into zero with probability at most 2^-64.
constexpr std::size_t shrink = 8;
constexpr std::size_t max_rows = shrink * sizeof(Fingerprint);
constexpr unsigned max_folds = 8;  // Enough for 128 MiB.

std::vector<Transform> make_folds(Field field) {
  const std::size_t words = sizeof(Fingerprint) / field.word_bytes();
  Random random(field.width());
  std::vector<Transform> folds;
  for (unsigned fold = 0; fold < max_folds; ++fold) {
    Matrix matrix(field, words, shrink * words);
    for (std::size_t row = 0; row < matrix.rows(); ++row) {
      for (Element& element : matrix.row(row)) element = static_cast<Element>(random.next()) & field.max();
    }
    folds.emplace_back(matrix);
  }
  return folds;
}

template <unsigned Width>
const std::vector<Transform>& folds_of_width() {
  static const std::vector<Transform> folds = make_folds(Field(Width));
  return folds;
}

const std::vector<Transform>& folds_of(Field field) {
  if (field.width() == 8) return folds_of_width<8>();
  return field.width() == 16 ? folds_of_width<16>() : folds_of_width<32>();
}

/// Returns the bytes written to `result`. `padding` has room for two rows.
std::size_t fold(const Transform& transform, std::size_t word, ByteView input, std::uint8_t* result,
                 std::uint8_t* padding) {
  const std::size_t row_bytes = divide_up(input.size(), max_rows) * word;
  const std::size_t whole_rows = input.size() / row_bytes;
  std::array<const std::uint8_t*, max_rows> rows{};
  for (std::size_t row = 0; row < whole_rows; ++row) rows[row] = &input[row * row_bytes];
  if (whole_rows < transform.inputs()) {
    const ByteView rest = input.subspan(whole_rows * row_bytes);
    std::fill(std::copy(rest.begin(), rest.end(), padding), padding + 2 * row_bytes, 0);
    rows[whole_rows] = padding;
    for (std::size_t row = whole_rows + 1; row < max_rows; ++row) rows[row] = padding + row_bytes;
  }
  std::array<std::uint8_t*, sizeof(Fingerprint)> outputs{};
  for (std::size_t row = 0; row < transform.outputs(); ++row) outputs[row] = result + row * row_bytes;
  transform.apply({rows.data(), transform.inputs()}, {outputs.data(), transform.outputs()}, row_bytes);
  return transform.outputs() * row_bytes;
}

template <class Word>
Fingerprint combine(const Scalars& scalars, ByteView coefficients, ByteView table) {
  constexpr unsigned width = 8 * sizeof(Word);
  Fingerprint sum = 0;
  for (std::size_t source = 0; source < coefficients.size() / sizeof(Word); ++source) {
    const Element factor = load<Word>(&coefficients[source * sizeof(Word)]);
    if (factor == 0) continue;
    const auto entry = load<Fingerprint>(&table[source * sizeof(Fingerprint)]);
    for (unsigned shift = 0; shift < 64; shift += width) {
      sum ^= Fingerprint{scalars.multiply(factor, static_cast<Word>(entry >> shift))} << shift;
    }
  }
  return sum;
}

}  // namespace

Fingerprint Fingerprinter::of(ByteView packet) {
  const std::size_t room = round_up(packet.size() / shrink + sizeof(Fingerprint), Buffer::alignment);
  std::uint8_t* result = scratch_.reserve(3 * room);
  std::uint8_t* other = result + room;
  std::uint8_t* const padding = other + room;
  for (const Transform& transform : folds_of(field_)) {
    packet = {result, fold(transform, field_.word_bytes(), packet, result, padding)};
    if (packet.size() == sizeof(Fingerprint)) break;
    std::swap(result, other);
  }
  return load<Fingerprint>(packet.data());
}

bool Fingerprinter::matches(ByteView packet, ByteView coefficients, ByteView table) {
  const Scalars scalars(field_);
  if (field_.width() == 8) return of(packet) == combine<std::uint8_t>(scalars, coefficients, table);
  if (field_.width() == 16) return of(packet) == combine<std::uint16_t>(scalars, coefficients, table);
  return of(packet) == combine<std::uint32_t>(scalars, coefficients, table);
}

}  // namespace regrow
