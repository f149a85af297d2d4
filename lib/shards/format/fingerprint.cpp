#include "shards/format/fingerprint.hpp"

#include <algorithm>
#include <array>
#include <bit>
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

// Rows that are shorter than a vector waste it. So once they are that short, the same rows of several packets
// are laid side by side, each in a lane whose width is a power of two, and one product folds them all.
constexpr std::size_t short_row = 64;
constexpr std::size_t batch_row = 4 * short_row;

// The batch's memory holds its rows, a row of zeros, and the product's rows.
constexpr std::size_t batch_zeros = max_rows * batch_row;
constexpr std::size_t batch_outputs = batch_zeros + batch_row;
constexpr std::size_t batch_bytes = batch_outputs + sizeof(Fingerprint) * batch_row;

// Zeros follow each packet that a batch has folded, to fill the last row of its next fold.
constexpr std::size_t folded_padding = short_row / shrink;

std::size_t row_bytes_of(std::size_t size, std::size_t word) { return divide_up(size, max_rows) * word; }

/// Places that lie an equal distance apart.
template <class Byte>
struct Strided {
  Byte* start;
  std::size_t step;
};

template <std::size_t Lane = 1>
[[gnu::always_inline]] inline void copy_lanes(Strided<std::uint8_t> to, Strided<const std::uint8_t> from,
                                              std::size_t count, std::size_t lane) {
  if constexpr (Lane < short_row) {
    if (lane > Lane) return copy_lanes<2 * Lane>(to, from, count, lane);
  }
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i)
    std::memcpy(to.start + i * to.step, from.start + i * from.step, Lane);
}

/// Cuts a packet into rows, and puts them in the lane at `to`. Its end goes by way of a padded copy.
void fill_lane(std::uint8_t* to, ByteView packet, std::size_t row_bytes) {
  const std::size_t lane = std::bit_ceil(row_bytes);
  const std::size_t inner_rows = packet.size() < lane ? 0 : (packet.size() - lane) / row_bytes + 1;
  const ByteView rest = packet.subspan(inner_rows * row_bytes);
  std::array<std::uint8_t, 2 * short_row> padded;
  std::memset(padded.data(), 0, short_row);
  std::memset(padded.data() + short_row, 0, short_row);
  std::ranges::copy(rest, padded.begin());
  copy_lanes({to, batch_row}, {packet.data(), row_bytes}, inner_rows, lane);
  copy_lanes({to + inner_rows * batch_row, batch_row}, {padded.data(), row_bytes},
             divide_up(rest.size(), row_bytes), lane);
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
  // Never destroyed, as other threads may be using them at exit.
  static const auto& folds = *new std::vector<Transform>(make_folds(Field(Width)));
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
  std::array<const std::uint8_t*, max_rows> rows;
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
  const std::size_t word = field_.word_bytes();
  folds_ = 0;
  if (row_bytes_of(packet.size(), word) > short_row) {
    const std::size_t room = round_up(packet.size() / shrink + sizeof(Fingerprint), Buffer::alignment);
    std::uint8_t* result = scratch_.reserve(3 * room);
    std::uint8_t* other = result + room;
    std::uint8_t* const padding = other + room;
    for (; row_bytes_of(packet.size(), word) > short_row; std::swap(result, other)) {
      packet = {result, fold(folds_of(field_)[folds_++], word, packet, result, padding)};
    }
  }
  size_ = packet.size();
  const std::size_t row_bytes = row_bytes_of(size_, word);
  const std::size_t lane = std::bit_ceil(row_bytes);
  fill_lane(batch() + waiting_++ * lane, packet, row_bytes);
  if (waiting_ * lane == batch_row) fold_batch();
}

std::span<const Fingerprint> Fingerprinter::finish() {
  if (waiting_ > 0) fold_batch();
  results_.resize(folded_count_);
  if (results_.empty()) return {};
  while (folded_size() > sizeof(Fingerprint)) fold_again();
  for (std::size_t i = 0; i < results_.size(); ++i) {
    results_[i] = load<Fingerprint>(&folded_[i * (sizeof(Fingerprint) + folded_padding)]);
  }
  folded_count_ = 0;
  return results_;
}

// Cleared once, as a product also covers whatever lies between the last lane and the next whole vector.
std::uint8_t* Fingerprinter::batch() {
  if (batch_start_ == nullptr) std::memset(batch_start_ = batch_.reserve(batch_bytes), 0, batch_bytes);
  return batch_start_;
}

std::size_t Fingerprinter::folded_size() const { return divide_up(size_, max_rows) * sizeof(Fingerprint); }

void Fingerprinter::fold_batch() {
  std::uint8_t* const start = batch();
  const Transform& transform = folds_of(field_)[folds_];
  const std::size_t height = transform.outputs();
  const std::size_t row_bytes = row_bytes_of(size_, field_.word_bytes());
  const std::size_t lane = std::bit_ceil(row_bytes);
  const std::size_t used_rows = divide_up(size_, row_bytes);
  const std::size_t count = std::exchange(waiting_, 0);
  std::array<const std::uint8_t*, max_rows> rows;
  for (std::size_t row = 0; row < used_rows; ++row) rows[row] = start + row * batch_row;
  std::fill(rows.begin() + used_rows, rows.end(), start + batch_zeros);
  std::array<std::uint8_t*, sizeof(Fingerprint)> outputs;
  for (std::size_t row = 0; row < outputs.size(); ++row)
    outputs[row] = start + batch_outputs + row * batch_row;
  transform.apply({rows.data(), transform.inputs()}, {outputs.data(), height},
                  round_up(count * lane, short_row));

  // A lane may be wider than its row; what it spoils is written next.
  const std::size_t size = folded_size();
  const std::size_t spacing = size + folded_padding;
  folded_.resize(std::max(folded_.size(), (folded_count_ + count) * spacing + short_row));
  std::uint8_t* to = &folded_[folded_count_ * spacing];
  for (std::size_t i = 0; i < count; ++i, to += spacing) {
    copy_lanes({to, row_bytes}, {outputs[0] + i * lane, batch_row}, height, lane);
    std::memset(to + size, 0, folded_padding);
  }
  folded_count_ += count;
}

void Fingerprinter::fold_again() {
  size_ = folded_size();
  ++folds_;
  std::swap(folded_, refolded_);
  const std::size_t spacing = size_ + folded_padding;
  const std::size_t row_bytes = row_bytes_of(size_, field_.word_bytes());
  const std::size_t lane = std::bit_ceil(row_bytes);
  const std::size_t used_rows = divide_up(size_, row_bytes);
  const std::size_t count = std::exchange(folded_count_, 0);
  while (folded_count_ < count) {
    const std::size_t lanes = waiting_ = std::min(batch_row / lane, count - folded_count_);
    const std::uint8_t* const from = &refolded_[folded_count_ * spacing];
    std::uint8_t* const to = batch();
    for (std::size_t row = 0; row < used_rows; ++row) {
      copy_lanes({to + row * batch_row, lane}, {from + row * row_bytes, spacing}, lanes, lane);
    }
    fold_batch();
  }
}

Fingerprint Fingerprinter::expected(ByteView coefficients, ByteView table) const {
  const Scalars scalars(field_);
  if (field_.width() == 8) return combine<std::uint8_t>(scalars, coefficients, table);
  if (field_.width() == 16) return combine<std::uint16_t>(scalars, coefficients, table);
  return combine<std::uint32_t>(scalars, coefficients, table);
}

}  // namespace regrow
