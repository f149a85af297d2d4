#include <algorithm>
#include <bit>
#include <cstring>

#include "base/buffer.hpp"
#include "kernel/linear_map.hpp"
#include "kernel/sizes.hpp"
#include "kernel/truncated/chain.hpp"
#include "kernel/truncated/truncated.hpp"

namespace regrow::kernel {
namespace {

constexpr std::size_t max_byte_points = 256;
// A slice is a cache line at the least, and the last one may be a line longer than the others.
constexpr std::size_t max_own_rows = straight_row_bytes / (2 * cache_line);

// A call's rows are its inputs and its outputs, and then some on the stack. Where the packets need factors,
// the first of those stand in for the packets, and the program sees only them.
class SlicedFft final : public LinearMap {
 public:
  SlicedFft(const Cauchy& cauchy, const Engine& engine)
      : shape_{1,
               cauchy.inputs.points.size(),
               cauchy.outputs.points.size(),
               {cauchy.inputs.points.begin(), cauchy.inputs.points.end()},
               &engine},
        kernels_(*engine.straight),
        packets_(shape_.inputs + shape_.outputs) {
    signature = &shape_;
    const std::vector<Element> factors = factors_beyond_fft(cauchy);
    for (std::size_t i = 0; i < factors.size(); ++i) {
      scaling_.push_back(i < shape_.inputs ? scaling_link(i, factors[i], packets_ + i, kernels_)
                                           : scaling_link(packets_ + i, factors[i], i, kernels_));
    }
    // On the caller's own packets, prefer_listed() runs it better.
    if (!scaling_.empty()) listed_ = find_listed(kernels_, shape_of(cauchy));
    if (listed_ == nullptr) chain_ = Chain(shape_of(cauchy), kernels_);
    own_rows_ = scaling_.size() + chain_.spare_rows;
  }

  bool fits_stack() const { return own_rows_ + shape_.outputs <= max_own_rows; }

  // Short packets, and those that come from memory, lose a fifth beside the other ways. No length may get
  // slower, so that counts.
  std::uint64_t work() const {
    const StraightKernels::Costs& costs = kernels_.costs;
    const std::uint64_t of_program =
        listed_ != nullptr ? costs.of_sums(listed_->length, listed_->products) : chain_.work;
    const std::uint64_t of_scaling = scaling_.size() * std::max(costs.product, costs.store);
    const std::uint64_t starts =
        (chain_.links.size() + scaling_.size()) * (butterfly_slice / slice_for(own_rows_));
    return (of_program + of_scaling + starts * costs.link) * 5 / 4;
  }

  // Programs only assign, and only whole vectors. For anything else they work on copies of the packets.
  void run(const Call& call) const override {
    static_assert((max_own_rows + max_byte_points) * cache_line <= straight_row_bytes);
    alignas(cache_line) std::uint8_t room[straight_row_bytes];
    std::uint8_t* rows[max_byte_points + max_own_rows];
    const bool is_tiny = call.bytes < kernels_.vector_bytes;
    const std::size_t first_own = is_tiny ? 0 : call.write == Write::add ? shape_.inputs : packets_;
    const std::size_t end = packets_ + own_rows_;
    const std::size_t slice = call.bytes <= cache_line ? cache_line : slice_for(end - first_own);
    const std::size_t stride = std::min<std::size_t>(slice + cache_line, round_up(call.bytes, cache_line));
    for (std::size_t i = first_own; i < end; ++i) rows[i] = room + (i - first_own) * stride;
    if (is_tiny) std::memset(room, 0, shape_.inputs * stride);
    const bool is_far =
        call.bytes > slice && (call.from_afar || call.bytes * packets_ > cache_sizes().near_bytes);

    for (std::size_t begin = 0, bytes = 0; begin < call.bytes; begin += bytes) {
      bytes = call.bytes - begin < slice + cache_line ? call.bytes - begin : slice;
      for (std::size_t i = 0; i < shape_.inputs; ++i) {
        if (is_tiny) {
          std::memcpy(rows[i], call.inputs[i], bytes);
        } else {
          rows[i] = const_cast<std::uint8_t*>(call.inputs[i]) + begin;  // No link writes an input.
        }
      }
      for (std::size_t i = shape_.inputs; i < first_own; ++i)
        rows[i] = call.outputs[i - shape_.inputs] + begin;
      run_rows(rows, std::max(bytes, kernels_.vector_bytes), is_far ? slice : 0);
      for (std::size_t i = 0; i < shape_.outputs && first_own != packets_; ++i) {
        write_bytes(*shape_.engine, rows[shape_.inputs + i], call.outputs[i] + begin, bytes, call.write);
      }
    }
  }

 private:
  static std::size_t slice_for(std::size_t rows) {
    const std::size_t each = straight_row_bytes / std::max<std::size_t>(rows, 1);
    return std::min(butterfly_slice, std::bit_floor(each - cache_line));
  }

  void run_rows(std::uint8_t* const* rows, std::size_t bytes, std::size_t look_ahead) const {
    const auto run_links = [bytes](std::span<const Link> links, std::uint8_t* const* from,
                                   std::size_t ahead) {
      for (const Link& link : links) link.run(link, from, bytes, ahead);
    };
    const bool scales = !scaling_.empty();
    std::uint8_t* const* const own = scales ? rows + packets_ : rows;
    if (scales) run_links(std::span(scaling_).first(shape_.inputs), rows, look_ahead);
    if (listed_ != nullptr) listed_->run(own, own + shape_.inputs, kernels_.tables(), bytes);
    run_links(chain_.links, own, scales ? 0 : look_ahead);
    if (scales) run_links(std::span(scaling_).last(shape_.outputs), rows, look_ahead);
  }

  Signature shape_;
  const StraightKernels& kernels_;
  std::size_t packets_;
  std::vector<Link> scaling_;  // One for each packet, or none.
  const StraightKernels::Compiled* listed_ = nullptr;
  Chain chain_;  // Empty if the listed program runs.
  std::size_t own_rows_ = 0;
};

}  // namespace

std::optional<CountedTransform> sliced_fft(const Cauchy& cauchy, const Engine& engine) {
  const auto map = std::make_shared<const SlicedFft>(cauchy, engine);
  if (!map->fits_stack()) return std::nullopt;
  return CountedTransform{TransformInternals::make(map), map->work()};
}

}  // namespace regrow::kernel
