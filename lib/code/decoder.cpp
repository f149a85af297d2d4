#include <numeric>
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

  /// The matrix that takes the accepted packets to these source packets.
  Matrix restoring(const std::vector<unsigned>& sources) const {
    if (!basis.full()) {
      fail(ErrorKind::unrecoverable, "the packets have rank ", basis.rank(), ", and decoding needs ",
           accepted.columns());
    }
    Rows units(accepted.field(), sources.size(), accepted.columns());
    for (std::size_t i = 0; i < sources.size(); ++i) units.set(i, sources[i], 1);
    return solve(accepted, units).value();
  }

  Basis basis;
  Rows accepted;
  Lazy<Transform> transform;
  Lazy<Transform> missing_transform;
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

std::vector<unsigned> Decoder::missing() const {
  const Rows& accepted = impl_->accepted;
  std::vector<bool> present(accepted.columns());
  for (std::size_t row = 0; row < accepted.size(); ++row) {
    const std::size_t column = accepted.leading_column(row).value_or(0);
    std::size_t zeros = 0;
    while (zeros < column && accepted.get(row, zeros) == 0) ++zeros;
    if (zeros == column && accepted.get(row, column) == 1) present[column] = true;
  }
  std::vector<unsigned> sources;
  for (unsigned source = 0; source < present.size(); ++source) {
    if (!present[source]) sources.push_back(source);
  }
  return sources;
}

void Decoder::decode_missing(Inputs accepted, Outputs missing, std::size_t bytes) const {
  const auto prepare = [&] { return Transform(impl_->restoring(this->missing())); };
  impl_->missing_transform.get(prepare).apply(accepted, missing, bytes);
}

Matrix Decoder::matrix() const {
  std::vector<unsigned> sources(impl_->accepted.columns());
  std::iota(sources.begin(), sources.end(), 0);
  return impl_->restoring(sources);
}

}  // namespace regrow
