// The closed form of stripe.hpp, in logarithms and on the stack.
#include <bit>

#include "kernel/tiles/schedule.hpp"
#include "matrix/point_products.hpp"
#include "reed_solomon/stripe.hpp"

namespace regrow {
namespace {

constexpr unsigned max_buffers_at_once = 256;
constexpr unsigned max_losses_at_once = 2 * kernel::max_tile_rows;

// The lists that decoding needs. They are left uninitialised, as clearing them would show in the time.
struct NarrowLoss {
  // Returns false if a buffer is listed twice, is not there, or is null where it is needed.
  bool sort_out(Outputs buffers, Points lost, unsigned k) {
    std::uint64_t lost_bits[max_buffers_at_once / 64] = {};
    std::size_t data = 0;
    std::size_t rows = 0;
    for (const unsigned buffer : lost) {
      if (buffer >= buffers.size() || (lost_bits[buffer / 64] >> buffer % 64 & 1) != 0) return false;
      lost_bits[buffer / 64] |= std::uint64_t{1} << buffer % 64;
      lost_data[data] = buffer;
      data += buffer < k ? 1 : 0;
      wanted[rows] = buffer;
      outputs[rows] = buffers[buffer];
      rows += buffers[buffer] != nullptr ? 1 : 0;
    }
    lost_data_count = data;
    wanted_count = rows;
    for (unsigned word = 0, i = 0; i < k; ++word) {
      for (std::uint64_t left = ~lost_bits[word]; left != 0 && i < k; left &= left - 1, ++i) {
        available[i] = 64 * word + static_cast<unsigned>(std::countr_zero(left));
        inputs[i] = buffers[available[i]];
        if (inputs[i] == nullptr) return false;
      }
    }
    return true;
  }

  unsigned available[max_buffers_at_once];
  const std::uint8_t* inputs[max_buffers_at_once];
  unsigned lost_data[max_losses_at_once];
  unsigned wanted[max_losses_at_once];
  std::uint8_t* outputs[max_losses_at_once];
  std::size_t lost_data_count;
  std::size_t wanted_count;
};

}  // namespace

bool Stripe::restore_at_once(Outputs buffers, Buffers lost, std::size_t bytes) const {
  const unsigned k = k_;
  const unsigned width = field_.width();
  const bool is_narrow =
      width < 32 && n_ <= max_buffers_at_once && lost.size() <= std::min(n_ - k, max_losses_at_once) &&
      k * std::min(lost.size(), engine_->direct_rows) * engine_->table_bytes <= kernel::once_table_bytes;
  // A Schedule is quicker for tall matrices, so it pays for itself sooner.
  const std::size_t too_long =
      lost.size() > kernel::max_tile_rows ? kernel::min_block : kernel::long_packet_bytes;
  const bool is_short =
      bytes >= engine_->brief[0].step && bytes < too_long && (bytes & (field_.word_bytes() - 1)) == 0;
  NarrowLoss loss;
  if (!is_narrow || !is_short || !loss.sort_out(buffers, lost, k)) return false;

  const Scalars scalars = scalars_;
  const Element order = field_.max();
  const unsigned infinity = infinity_;
  // 2^width is 1 modulo the order. For a sum of a few dozen logarithms, this leaves less than twice the
  // order.
  const auto reduce = [=](Element sum) { return (sum & order) + (sum >> width); };
  // The parity buffers at hand come last, and the one at infinity last of those.
  const Points lost_data(loss.lost_data, loss.lost_data_count);
  const unsigned finite_inputs = loss.available[k - 1] == infinity ? k - 1 : k;
  const Points gained(loss.available + k - lost_data.size(), loss.available + finite_inputs);
  const auto log_factor = [&](unsigned point) {
    return own_logs_[point] +
           (point == infinity ? 0 : log_point_product(scalars, order, point, gained, lost_data));
  };
  const Element above_any_sum = (2 * max_losses_at_once + 2) * order;

  Element of_available[max_buffers_at_once];
  for (unsigned i = 0; i < k; ++i) of_available[i] = log_factor(loss.available[i]);
  Element of_wanted[max_losses_at_once];
  for (std::size_t i = 0; i < loss.wanted_count; ++i)
    of_wanted[i] = above_any_sum + log_factor(loss.wanted[i]);
  for (std::size_t first = 0, rows = 0; first < loss.wanted_count; first += rows) {
    rows = kernel::next_part(loss.wanted_count - first, engine_->direct_rows);
    Element coefficients[max_buffers_at_once * kernel::max_tile_rows];
    for (std::size_t row = 0; row < rows; ++row) {
      const unsigned y = loss.wanted[first + row];
      const Element of_row = of_wanted[first + row];
      const unsigned finite = y == infinity ? 0 : finite_inputs;
      const auto set = [&](unsigned i, Element log_of_sum) {
        coefficients[i * rows + row] = scalars.power(reduce(of_row - of_available[i] - log_of_sum));
      };
      for (unsigned i = 0; i < finite; ++i) set(i, scalars.log(loss.available[i] ^ y));
      for (unsigned i = finite; i < k; ++i) set(i, 0);
    }
    kernel::multiply_once(*engine_, coefficients, {loss.inputs, k}, {loss.outputs + first, rows}, bytes);
  }
  return true;
}

}  // namespace regrow
