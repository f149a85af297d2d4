#include "store/format/fingerprint.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <regrow/transform.hpp>
#include <utility>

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

// Rows that are shorter than a vector waste it. So once they are that short, each row of a batch of packets
// is laid end to end, and one product folds them all. Every short copy is as long as the longest, and is
// overwritten by the next.
constexpr std::size_t short_row = 64;
constexpr std::size_t batch_row = 8 * short_row;
constexpr std::size_t batch_stride = batch_row + short_row;

/// The parts of the batch's memory.
constexpr std::size_t batch_outputs = max_rows * batch_stride;
constexpr std::size_t batch_packet = batch_outputs + sizeof(Fingerprint) * batch_stride;
constexpr std::size_t batch_bytes = batch_packet + (max_rows + 1) * short_row;

std::size_t row_bytes_of(std::size_t size, std::size_t word) { return divide_up(size, max_rows) * word; }

template <std::size_t Most>
void copy_pieces_of(std::uint8_t* to, std::size_t to_step, const std::uint8_t* from, std::size_t from_step,
                    std::size_t count) {
  for (; count > 0; --count, to += to_step, from += from_step) std::memcpy(to, from, Most);
}

/// Copies at least `bytes` of each piece, and at most short_row.
void copy_pieces(std::uint8_t* to, std::size_t to_step, const std::uint8_t* from, std::size_t from_step,
                 std::size_t count, std::size_t bytes) {
  if (bytes <= 8) return copy_pieces_of<8>(to, to_step, from, from_step, count);
  if (bytes <= 32) return copy_pieces_of<32>(to, to_step, from, from_step, count);
  copy_pieces_of<short_row>(to, to_step, from, from_step, count);
}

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
  const std::size_t row_bytes = row_bytes_of(input.size(), word);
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
  add(packet);
  return finish()[0];
}

void Fingerprinter::add(ByteView packet) {
  if (std::exchange(finished_, false)) results_.clear();
  const std::size_t word = field_.word_bytes();
  waiting_folds_ = 0;
  if (row_bytes_of(packet.size(), word) > short_row) {
    const std::size_t room = round_up(packet.size() / shrink + sizeof(Fingerprint), Buffer::alignment);
    std::uint8_t* result = scratch_.reserve(3 * room);
    std::uint8_t* other = result + room;
    std::uint8_t* const padding = other + room;
    for (; row_bytes_of(packet.size(), word) > short_row; std::swap(result, other)) {
      packet = {result, fold(folds_of(field_)[waiting_folds_++], word, packet, result, padding)};
    }
  }
  waiting_size_ = packet.size();
  std::ranges::copy(packet, batch_.reserve(batch_bytes) + batch_packet);
  lay_in_batch(waiting_++, waiting_size_);
  if ((waiting_ + 1) * row_bytes_of(waiting_size_, word) > batch_row) fold_batch();
}

std::span<const Fingerprint> Fingerprinter::finish() {
  if (std::exchange(finished_, true)) results_.clear();
  if (waiting_ > 0) fold_batch();
  return results_;
}

// Pads the `size` bytes at batch_packet, and deals their rows out.
void Fingerprinter::lay_in_batch(std::size_t place, std::size_t size) {
  std::uint8_t* const batch = batch_.reserve(batch_bytes);
  const std::size_t row_bytes = row_bytes_of(size, field_.word_bytes());
  std::memset(batch + batch_packet + size, 0, max_rows);
  copy_pieces(batch + place * row_bytes, batch_stride, batch + batch_packet, row_bytes,
              max_rows / field_.word_bytes(), row_bytes);
}

void Fingerprinter::fold_batch() {
  std::uint8_t* const batch = batch_.reserve(batch_bytes);
  std::array<const std::uint8_t*, max_rows> rows;
  std::array<std::uint8_t*, sizeof(Fingerprint)> outputs;
  for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = batch + row * batch_stride;
  for (std::size_t row = 0; row < outputs.size(); ++row)
    outputs[row] = batch + batch_outputs + row * batch_stride;

  std::size_t size = waiting_size_;
  for (const Transform& transform : std::span(folds_of(field_)).subspan(waiting_folds_)) {
    const std::size_t row_bytes = row_bytes_of(size, field_.word_bytes());
    const std::size_t filled = waiting_ * row_bytes;
    for (std::size_t row = 0; row < transform.inputs(); ++row)
      std::memset(batch + row * batch_stride + filled, 0, short_row);
    const std::size_t height = transform.outputs();
    transform.apply({rows.data(), transform.inputs()}, {outputs.data(), height}, round_up(filled, short_row));
    size = height * row_bytes;
    for (std::size_t place = 0; place < waiting_; ++place) {
      copy_pieces(batch + batch_packet, row_bytes, outputs[0] + place * row_bytes, batch_stride, height,
                  row_bytes);
      if (size == sizeof(Fingerprint)) {
        results_.push_back(load<Fingerprint>(batch + batch_packet));
      } else {
        lay_in_batch(place, size);
      }
    }
    if (size == sizeof(Fingerprint)) break;
  }
  waiting_ = 0;
}

bool Fingerprinter::matches(ByteView packet, ByteView coefficients, ByteView table) {
  const Scalars scalars(field_);
  if (field_.width() == 8) return of(packet) == combine<std::uint8_t>(scalars, coefficients, table);
  if (field_.width() == 16) return of(packet) == combine<std::uint16_t>(scalars, coefficients, table);
  return of(packet) == combine<std::uint32_t>(scalars, coefficients, table);
}

}  // namespace regrow
