#include <algorithm>
#include <regrow/transform.hpp>

#include "base/fail.hpp"
#include "field/elements.hpp"
#include "kernel/dispatch.hpp"
#include "kernel/linear_map.hpp"
#include "kernel/sizes.hpp"
#include "kernel/thread_scratch.hpp"
#include "kernel/tiles/schedule.hpp"

namespace regrow {
namespace kernel {
namespace {

[[noreturn, gnu::noinline]] void refuse_null(std::string_view kind, std::size_t index) {
  refuse(kind, index, " is null");
}

// Not inlined, so that calls without scratch do not pay for the stack.
template <std::size_t room>
[[gnu::noinline]] void run_on_stack(const LinearMap& map, Call call) {
  alignas(cache_line) std::uint8_t scratch[room];
  call.scratch = scratch;
  map.run(call);
}

void run_map(const LinearMap& map, Inputs inputs, Outputs outputs, std::size_t bytes, Write write) {
  if (!map.signature->check(inputs, outputs, bytes)) return;
  Call call = {inputs.data(), outputs.data(), bytes, write};
  const std::size_t needed = write == Write::add ? map.scratch_to_add : map.scratch_to_assign;
  if (needed == 0) return map.run(call);
  if (needed <= stack_scratch_beside_panel) return run_on_stack<stack_scratch_beside_panel>(map, call);
  if (needed <= stack_scratch && !map.uses_panel) return run_on_stack<stack_scratch>(map, call);
  // Room for adding too, unless that is vast, so that the first call of either kind is the last to allocate.
  const ThreadScratch scratch(std::max(needed, std::min(map.scratch_to_add, max_butterfly_scratch)));
  call.scratch = scratch.data();
  map.run(call);
}

}  // namespace

bool Signature::check(Inputs from, Outputs to, std::size_t bytes) const {
  if (from.size() != inputs || to.size() != outputs) {
    refuse("the transform takes ", inputs, " inputs and ", outputs, " outputs, not ", from.size(), " and ",
           to.size());
  }
  require_whole_words("the packet length", bytes, word_bytes);
  if (bytes > PTRDIFF_MAX) refuse("the packet length is ", bytes, ", which is more than any buffer holds");
  if (bytes == 0 || to.empty()) return false;
  for (const std::size_t input : used_inputs) {
    if (from[input] == nullptr) refuse_null("input ", input);
  }
  for (std::size_t output = 0; output < to.size(); ++output) {
    if (to[output] == nullptr && (untouched.empty() || !untouched[output])) refuse_null("output ", output);
  }
  return true;
}

Transform matrix_transform(const Matrix& matrix, const Engine& engine) {
  return TransformInternals::make(std::make_shared<const TiledMap>(matrix, engine));
}

}  // namespace kernel

Transform::Transform(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

Transform::Transform(const Matrix& matrix)
    : Transform(kernel::matrix_transform(matrix, engine_for(kernel::chosen_backend(), matrix.field()))) {}

Transform::Transform(const Matrix& matrix, std::string_view backend)
    : Transform(kernel::matrix_transform(matrix, engine_for(kernel::find_backend(backend), matrix.field()))) {
}

std::size_t Transform::inputs() const noexcept { return impl_->signature->inputs; }
std::size_t Transform::outputs() const noexcept { return impl_->signature->outputs; }
Field Transform::field() const noexcept { return impl_->signature->field(); }

void Transform::apply(Inputs inputs, Outputs outputs, std::size_t bytes) const {
  kernel::run_map(*impl_, inputs, outputs, bytes, kernel::Write::assign);
}

void Transform::accumulate(Inputs inputs, Outputs outputs, std::size_t bytes) const {
  kernel::run_map(*impl_, inputs, outputs, bytes, kernel::Write::add);
}

}  // namespace regrow
