#include "reed_solomon/stripe.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "kernel/butterflies/butterflies.hpp"
#include "kernel/dispatch.hpp"
#include "kernel/stages.hpp"
#include "kernel/tiles/schedule.hpp"
#include "kernel/truncated/truncated.hpp"
#include "matrix/point_products.hpp"

namespace regrow {
namespace {

std::vector<unsigned> count_buffers(unsigned first, unsigned end) {
  std::vector<unsigned> buffers(end - first);
  std::iota(buffers.begin(), buffers.end(), first);
  return buffers;
}

// The packets of one side that an FFT takes, and their places in a Stages.
struct FftSide {
  explicit FftSide(std::size_t most) {
    points.reserve(most);
    factors.reserve(most);
    packets.reserve(most);
  }
  void add(unsigned point, Element factor, std::size_t packet) {
    points.push_back(point);
    factors.push_back(factor);
    packets.push_back(static_cast<Stages::Packet>(packet));
  }

  std::vector<unsigned> points;
  std::vector<Element> factors;
  std::vector<Stages::Packet> packets;
};

Transform make_butterflies(const kernel::Cauchy& cauchy, const kernel::BlockChoice& blocks,
                           const kernel::Engine& engine) {
  std::vector<Element> locator;
  if (blocks.syndromes_at) {
    std::vector<unsigned> points =
        count_buffers(*blocks.syndromes_at, *blocks.syndromes_at + (1U << blocks.levels));
    points.insert(points.begin(), cauchy.inputs.points.begin(), cauchy.inputs.points.end());
    locator = point_products(cauchy.field, points, cauchy.outputs.points, {});
  }
  return kernel::butterfly_transform(cauchy, blocks, locator, engine);
}

}  // namespace

Stripe::Stripe(Field field, unsigned n, unsigned k, Generator generator)
    : field_(field),
      scalars_(field),
      engine_(&kernel::engine_for(kernel::chosen_backend(), field)),
      n_(n),
      k_(k),
      infinity_(generator == Generator::jerasure && n > k ? n - 1 : n),
      own_factors_(n, 1),
      inverses_(std::bit_ceil(n)) {
  for (Element sum = 1; sum < inverses_.size(); ++sum) inverses_[sum] = scalars_.inverse(sum);
  if (generator == Generator::backblaze) {
    own_factors_ = point_products(field, count_buffers(0, n), count_buffers(0, k), {});
  } else if (generator == Generator::jerasure && n > k + 1) {
    // These make the first row and the first column of the parity matrix all ones.
    for (unsigned data = 0; data < k; ++data) own_factors_[data] = inverses_[k ^ data];
    for (unsigned parity = k; parity < n; ++parity) {
      own_factors_[parity] = scalars_.multiply(parity == infinity_ ? 1 : parity, inverses_[k]);
    }
  }
  if (field.width() == 32) return;
  own_logs_.reserve(n);
  for (const Element factor : own_factors_) own_logs_.push_back(scalars_.log(factor));
}

Stripe::Factors Stripe::factors(Buffers available, Buffers wanted) const {
  std::vector<bool> at_hand(k_);
  std::vector<unsigned> gained;
  for (const unsigned buffer : available) {
    if (buffer < k_) at_hand[buffer] = true;
    if (buffer >= k_ && buffer != infinity_) gained.push_back(buffer);
  }
  std::vector<unsigned> lost;
  for (unsigned buffer = 0; buffer < k_; ++buffer) {
    if (!at_hand[buffer]) lost.push_back(buffer);
  }

  std::vector<unsigned> points(available.size() + wanted.size());
  std::ranges::copy(wanted, std::ranges::copy(available, points.begin()).out);
  std::vector<Element> all = point_products(field_, points, gained, lost);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Element product = points[i] == infinity_ ? 1 : all[i];
    if (own_logs_.empty()) {
      all[i] = scalars_.multiply(own_factors_[points[i]], product);
      if (i < k_) all[i] = scalars_.inverse(all[i]);
    } else {
      // In a wide code each look-up is likely to miss the cache, and this way takes the fewest.
      const Element log = (own_logs_[points[i]] + scalars_.log(product)) % field_.max();
      all[i] = scalars_.power(i < k_ ? field_.max() - log : log);
    }
  }
  std::vector<Element> of_wanted(all.begin() + k_, all.end());
  all.resize(k_);
  return {std::move(all), std::move(of_wanted)};
}

Matrix Stripe::direct_matrix(Buffers available, Buffers wanted, const Factors& factors) const {
  Matrix matrix(field_, wanted.size(), available.size());
  for (std::size_t row = 0; row < wanted.size(); ++row) {
    const unsigned y = wanted[row];
    const std::span<Element> elements = matrix.row(row);
    for (std::size_t column = 0; column < available.size(); ++column) {
      const unsigned x = available[column];
      if (x == y) {
        std::ranges::fill(elements, 0);
        elements[column] = 1;
        break;
      }
      const Element inverse = x == infinity_ || y == infinity_ ? 1 : inverses_[x ^ y];
      elements[column] =
          scalars_.multiply(factors.wanted[row], scalars_.multiply(factors.available[column], inverse));
    }
  }
  return matrix;
}

Matrix Stripe::recovery_matrix(Buffers available, Buffers wanted) const {
  return direct_matrix(available, wanted, factors(available, wanted));
}

Transform Stripe::recovery(Buffers available, Buffers wanted) const {
  const Factors all = factors(available, wanted);
  if (auto fft = try_fft(available, wanted, all)) return *std::move(fft);
  return Transform(direct_matrix(available, wanted, all));
}

// Nothing if one direct matrix is better, for these points and for the `left_out` other outputs.
std::optional<Transform> Stripe::transform_between(const kernel::Cauchy& cauchy, std::size_t left_out) const {
  const kernel::CauchySide& from = cauchy.inputs;
  const kernel::CauchySide& to = cauchy.outputs;
  const auto blocks = kernel::choose_blocks(cauchy, *engine_);
  const auto untruncated = [&] {
    if (blocks) return make_butterflies(cauchy, *blocks, *engine_);
    return Transform(
        direct_matrix(from.points, to.points,
                      {{from.factors.begin(), from.factors.end()}, {to.factors.begin(), to.factors.end()}}));
  };
  const bool is_one_matrix = !blocks && left_out <= 1;
  if (!kernel::is_truncated_fft(cauchy, *engine_))
    return is_one_matrix ? std::nullopt : std::optional(untruncated());

  // One matrix needs no stage for the point at infinity, which is worth about a row.
  const std::size_t rows = to.points.size() - (is_one_matrix ? left_out : 0);
  const std::uint64_t work =
      blocks ? blocks->work : from.points.size() * rows * engine_->butterflies.costs.product;
  const auto sliced = kernel::sliced_fft(cauchy, *engine_);
  if (sliced && sliced->work < work) return kernel::prefer_listed(cauchy, *sliced, *engine_);
  if (is_one_matrix && left_out != 0) return std::nullopt;
  return kernel::prefer_listed(cauchy, {untruncated(), work}, *engine_);
}

// An FFT cannot take the point at infinity, or a wanted buffer that is at hand. Those get small stages.
std::optional<Transform> Stripe::try_fft(Buffers available, Buffers wanted, const Factors& factors) const {
  const bool may_encode = engine_->straight != nullptr && wanted.size() > 1 && wanted[0] == k_;
  if (field_.width() == 32 || !(may_encode || kernel::butterflies_may_pay(k_, wanted.size(), *engine_)))
    return std::nullopt;
  std::vector<unsigned> column_of(n_ + 1, k_);
  FftSide from(k_);
  for (unsigned column = 0; column < k_; ++column) {
    column_of[available[column]] = column;
    if (available[column] != infinity_) from.add(available[column], factors.available[column], column);
  }
  FftSide to(wanted.size());
  for (std::size_t row = 0; row < wanted.size(); ++row) {
    if (wanted[row] != infinity_ && column_of[wanted[row]] == k_)
      to.add(wanted[row], factors.wanted[row], k_ + row);
  }

  const kernel::Cauchy cauchy = {field_, {from.points, from.factors}, {to.points, to.factors}};
  const std::size_t left_out = wanted.size() - to.points.size();
  std::optional<Transform> core = transform_between(cauchy, left_out);
  if (!core) return std::nullopt;
  if (left_out == 0 && from.points.size() == k_) return core;

  Stages stages(field_, k_, wanted.size());
  stages.assign(*core, from.packets, to.packets);
  if (const Stages::Packet last = column_of[infinity_]; last != k_) {
    const Matrix column = direct_matrix({&infinity_, 1}, to.points, {{factors.available[last]}, to.factors});
    stages.add(Transform(column), {&last, 1}, to.packets);
  }
  const Transform copy(Matrix::identity(field_, 1));
  for (std::size_t row = 0; row < wanted.size(); ++row) {
    const Stages::Packet output = stages.output(row);
    if (const Stages::Packet input = column_of[wanted[row]]; input != k_) {
      stages.assign(copy, {&input, 1}, {&output, 1});
    } else if (wanted[row] == infinity_) {
      const Matrix sum = direct_matrix(from.points, {&infinity_, 1}, {from.factors, {factors.wanted[row]}});
      stages.assign(Transform(sum), from.packets, {&output, 1});
    }
  }
  return stages.finish();
}

Transform Stripe::encoding() const { return recovery(count_buffers(0, k_), count_buffers(k_, n_)); }

}  // namespace regrow
