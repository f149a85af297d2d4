#include <regrow/decoder.hpp>
#include <regrow/transform.hpp>

#include "code/arguments.hpp"
#include "code/lazy.hpp"
#include "field/elements.hpp"
#include "matrix/elimination.hpp"

namespace regrow {

struct Decoder::Impl {
  Impl(Field field, unsigned source_packets)
      : basis(field, source_packets), accepted(field, 0, source_packets) {}

  Basis basis;
  Rows accepted;
  Lazy<Transform> transform;
};

Decoder::Decoder(const Code& code) : impl_(std::make_unique<Impl>(code.field(), code.source_packets())) {}
Decoder::Decoder(Decoder&& other) noexcept = default;
Decoder& Decoder::operator=(Decoder&& other) noexcept = default;
Decoder::~Decoder() = default;

bool Decoder::add(std::span<const Element> coefficients) {
  Rows& accepted = impl_->accepted;
  require_count("coefficients", accepted.columns(), coefficients.size());
  require_elements(accepted.field(), coefficients);
  if (!impl_->basis.add(coefficients)) return false;
  accepted.resize(rank());
  accepted.assign(rank() - 1, coefficients);
  return true;
}

unsigned Decoder::rank() const noexcept { return impl_->basis.rank(); }
bool Decoder::complete() const noexcept { return impl_->basis.full(); }

void Decoder::decode(Inputs accepted, Outputs source, std::size_t bytes) const {
  impl_->transform.get([&] { return Transform(matrix()); }).apply(accepted, source, bytes);
}

Matrix Decoder::matrix() const {
  if (!complete()) {
    fail(ErrorKind::unrecoverable, "the packets have rank ", rank(), ", and decoding needs ",
         impl_->accepted.columns());
  }
  return impl_->accepted.matrix().inverse();
}

}  // namespace regrow
