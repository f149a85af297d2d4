#include <regrow/transform.hpp>

#include "kernel/dispatch.hpp"
#include "kernel/schedule.hpp"

namespace regrow {

struct Transform::Impl : kernel::Schedule {
  Impl(const Matrix& matrix, const kernel::Backend& backend)
      : Schedule(matrix, kernel::engine_for(backend, matrix.field())) {}
};

Transform::Transform(const Matrix& matrix)
    : impl_(std::make_shared<const Impl>(matrix, kernel::chosen_backend())) {}

Transform::Transform(const Matrix& matrix, std::string_view backend)
    : impl_(std::make_shared<const Impl>(matrix, kernel::find_backend(backend))) {}

std::size_t Transform::inputs() const noexcept { return impl_->inputs; }
std::size_t Transform::outputs() const noexcept { return impl_->outputs; }

void Transform::apply(Inputs inputs, Outputs outputs, std::size_t bytes) const {
  kernel::run(*impl_, inputs, outputs, bytes, kernel::Write::assign);
}

void Transform::accumulate(Inputs inputs, Outputs outputs, std::size_t bytes) const {
  kernel::run(*impl_, inputs, outputs, bytes, kernel::Write::add);
}

}  // namespace regrow
