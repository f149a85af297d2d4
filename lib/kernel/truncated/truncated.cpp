#include "kernel/truncated/truncated.hpp"

#include <algorithm>

#include "field/scalar.hpp"
#include "kernel/linear_map.hpp"
#include "kernel/sizes.hpp"

namespace regrow::kernel {
namespace {

// A compiled program takes a vector from every packet in turn. Where that is more than the caches can follow,
// another way is quicker, though it has more products.
class ListedFft final : public LinearMap {
 public:
  ListedFft(const StraightKernels::Compiled& listed, const Transform& other, const Engine& engine)
      : run_(listed.run),
        tables_(engine.straight->tables()),
        vector_bytes_(engine.straight->vector_bytes),
        other_(other) {
    const LinearMap& map = TransformInternals::impl(other_);
    signature = map.signature;
    scratch_to_assign = map.scratch_to_assign;
    scratch_to_add = map.scratch_to_add;
    uses_panel = map.uses_panel;
    const std::size_t packets = signature->inputs + signature->outputs;
    if (packets > max_followed_packets) {
      max_bytes_ = min_slice;
    } else if (signature->outputs <= engine.direct_rows) {
      // Once memory sets the pace, as it soon does with GFNI, a direct tile gains by prefetching and
      // streaming.
      const CacheSizes& sizes = cache_sizes();
      max_bytes_ =
          (engine.form == MapForm::affine ? std::min(sizes.prefetched_bytes, sizes.streamed_long_bytes)
                                          : sizes.streamed_bytes) /
          packets;
    }
    minds_crowding_ = packets >= max_followed_packets;
  }

  void run(const Call& call) const override {
    const bool suits = call.write == Write::assign && call.bytes >= vector_bytes_ && call.bytes <= max_bytes_;
    if (suits && !(minds_crowding_ && call.bytes > butterfly_slice && is_crowded(call))) {
      run_(call.inputs, call.outputs, tables_, call.bytes);
    } else {
      TransformInternals::impl(other_).run(call);
    }
  }

 private:
  // Whether most inputs share a set of the first cache, as those do that are cut from one buffer.
  bool is_crowded(const Call& call) const {
    const auto set_of = [](const std::uint8_t* packet) {
      return reinterpret_cast<std::uintptr_t>(packet) % crowding_stride / cache_line;
    };
    const auto alike =
        std::ranges::count(std::span(call.inputs, signature->inputs), set_of(call.inputs[0]), set_of);
    return 2 * static_cast<std::size_t>(alike) > signature->inputs;
  }

  decltype(StraightKernels::Compiled::run) run_;
  const std::uint8_t* tables_;
  std::size_t vector_bytes_;
  std::size_t max_bytes_ = SIZE_MAX;
  bool minds_crowding_ = false;
  Transform other_;
};

bool counts_up(std::span<const unsigned> points, std::size_t first) {
  for (const unsigned point : points) {
    if (point != first++) return false;
  }
  return true;
}

}  // namespace

bool is_truncated_fft(const Cauchy& cauchy, const Engine& engine) {
  const CodeShape shape = shape_of(cauchy);
  return engine.straight != nullptr && shape.data > 1 && shape.parity > 0 &&
         counts_up(cauchy.inputs.points, 0) && counts_up(cauchy.outputs.points, shape.data);
}

const StraightKernels::Compiled* find_listed(const StraightKernels& kernels, CodeShape shape) {
  const CodeShape* const found = std::ranges::find(listed_shapes, shape);
  return found != std::end(listed_shapes) ? &kernels.listed[found - listed_shapes] : nullptr;
}

std::vector<Element> factors_beyond_fft(const Cauchy& cauchy) {
  const Scalars scalars(cauchy.field);
  const std::size_t data = cauchy.inputs.points.size();
  std::vector<Element> factors(data + cauchy.outputs.points.size(), 1);
  for (Element point = 0; point < factors.size(); ++point) {
    Element logs = 0;
    for (Element other = 0; other < data; ++other) logs += scalars.log(point ^ other);
    const Element own = scalars.power(logs % cauchy.field.max());
    factors[point] = point < data ? scalars.multiply(cauchy.inputs.factors[point], own)
                                  : scalars.divide(cauchy.outputs.factors[point - data], own);
  }
  if (std::ranges::all_of(factors, [](Element factor) { return factor == 1; })) factors.clear();
  return factors;
}

Transform prefer_listed(const Cauchy& cauchy, const CountedTransform& other, const Engine& engine) {
  const StraightKernels::Compiled* const listed = find_listed(*engine.straight, shape_of(cauchy));
  if (listed == nullptr || engine.straight->costs.of_sums(listed->length, listed->products) >= other.work ||
      !factors_beyond_fft(cauchy).empty()) {
    return other.transform;
  }
  return TransformInternals::make(std::make_shared<const ListedFft>(*listed, other.transform, engine));
}

}  // namespace regrow::kernel
