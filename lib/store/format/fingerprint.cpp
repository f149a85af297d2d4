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
// is laid end to end, and one product folds them all. A short copy may run on, and is overwritten by the
// next.
constexpr std::size_t short_row = 64;
constexpr std::size_t batch_row = 8 * short_row;
constexpr std::size_t batch_stride = batch_row + short_row;

// The batch's memory holds its rows, a row of zeros, the product's rows, and then the packets.
constexpr std::size_t batch_zeros = max_rows * batch_stride;
constexpr std::size_t batch_outputs = batch_zeros + batch_stride;
constexpr std::size_t batch_packets = batch_outputs + sizeof(Fingerprint) * batch_stride;
constexpr std::size_t batch_bytes = batch_packets + max_rows * batch_row + 2 * short_row;

std::size_t row_bytes_of(std::size_t size, std::size_t word) { return divide_up(size, max_rows) * word; }

/// Where each of a grid of pieces lies.
struct PieceGrid {
  std::uint8_t* start;
  std::size_t outer_step;
  std::size_t inner_step;
};

template <std::size_t Most>
void copy_pieces_of(PieceGrid to, PieceGrid from, std::size_t outer, std::size_t inner) {
  for (; outer > 0; --outer, to.start += to.outer_step, from.start += from.outer_step) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < inner; ++i) {
      std::memcpy(to.start + i * to.inner_step, from.start + i * from.inner_step, Most);
    }
  }
}

/// Lays pieces of `to.inner_step` bytes end to end, and may spoil short_row bytes after each run of them.
void copy_pieces(PieceGrid to, PieceGrid from, std::size_t outer, std::size_t inner) {
  if (to.inner_step == 1) return copy_pieces_of<1>(to, from, outer, inner);
  if (to.inner_step <= 4) return copy_pieces_of<4>(to, from, outer, inner);
  if (to.inner_step <= 16) return copy_pieces_of<16>(to, from, outer, inner);
  if (to.inner_step <= 32) return copy_pieces_of<32>(to, from, outer, inner);
  copy_pieces_of<short_row>(to, from, outer, inner);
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
  std::ranges::copy(packet, batch() + batch_packets + waiting_++ * round_up(waiting_size_, max_rows));
  if ((waiting_ + 1) * row_bytes_of(waiting_size_, word) > batch_row) fold_batch();
}

std::span<const Fingerprint> Fingerprinter::finish() {
  if (std::exchange(finished_, true)) results_.clear();
  if (waiting_ > 0) fold_batch();
  return results_;
}

// Cleared once, as a product also covers whatever lies between the last piece and the next whole vector.
std::uint8_t* Fingerprinter::batch() {
  if (batch_start_ == nullptr) std::memset(batch_start_ = batch_.reserve(batch_bytes), 0, batch_bytes);
  return batch_start_;
}

void Fingerprinter::fold_batch() {
  std::uint8_t* const start = batch();
  std::uint8_t* const packets = start + batch_packets;
  const std::size_t word = field_.word_bytes();
  const std::size_t height = sizeof(Fingerprint) / word;
  const std::size_t count = std::exchange(waiting_, 0);
  std::array<const std::uint8_t*, max_rows> rows;
  std::array<std::uint8_t*, sizeof(Fingerprint)> outputs;
  for (std::size_t row = 0; row < height; ++row) outputs[row] = start + batch_outputs + row * batch_stride;

  std::size_t size = waiting_size_;
  std::size_t spacing = round_up(size, max_rows);
  for (const Transform& transform : std::span(folds_of(field_)).subspan(waiting_folds_)) {
    const std::size_t row_bytes = row_bytes_of(size, word);
    const std::size_t used_rows = divide_up(size, row_bytes);
    if (const std::size_t padding = used_rows * row_bytes - size; padding > 0) {
      for (std::size_t i = 0; i < count; ++i) std::memset(packets + i * spacing + size, 0, padding);
    }
    copy_pieces({start, batch_stride, row_bytes}, {packets, row_bytes, spacing}, used_rows, count);
    for (std::size_t row = 0; row < max_rows; ++row) {
      rows[row] = start + (row < used_rows ? row * batch_stride : batch_zeros);
    }
    transform.apply({rows.data(), shrink * height}, {outputs.data(), height},
                    round_up(count * row_bytes, short_row));
    size = height * row_bytes;
    spacing = round_up(size, max_rows);
    copy_pieces({packets, spacing, row_bytes}, {outputs[0], row_bytes, batch_stride}, count, height);
    if (size == sizeof(Fingerprint)) break;
  }
  const std::size_t done = results_.size();
  results_.resize(done + count);
  for (std::size_t i = 0; i < count; ++i) results_[done + i] = load<Fingerprint>(packets + i * spacing);
}

bool Fingerprinter::matches(ByteView packet, ByteView coefficients, ByteView table) {
  const Scalars scalars(field_);
  if (field_.width() == 8) return of(packet) == combine<std::uint8_t>(scalars, coefficients, table);
  if (field_.width() == 16) return of(packet) == combine<std::uint16_t>(scalars, coefficients, table);
  return of(packet) == combine<std::uint32_t>(scalars, coefficients, table);
}

}  // namespace regrow
