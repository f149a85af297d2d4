#include <numeric>
#include <regrow/decoder.hpp>

#include "base/arguments.hpp"
#include "base/lazy.hpp"
#include "code/design.hpp"
#include "code/solver.hpp"
#include "field/elements.hpp"
#include "matrix/elimination.hpp"

namespace regrow {

struct Decoder::Impl {
  explicit Impl(const Code& decoded) : code(decoded), basis(code.field(), code.source_packets()) {}

  // From all the accepted packets to these source packets.
  Transform restoring(const std::vector<unsigned>& sources) const {
    const auto solution = basis.full() ? solve_packets(code, {accepted, sources}) : std::nullopt;
    if (!solution) {
      fail(ErrorKind::unrecoverable, "the packets have rank ", basis.rank(), ", and decoding needs ",
           code.source_packets());
    }
    return solution->transform(accepted.size(), solution->reads());
  }

  const Transform& restoring_all() const {
    return transform.get([&] {
      std::vector<unsigned> sources(code.source_packets());
      std::iota(sources.begin(), sources.end(), 0U);
      return restoring(sources);
    });
  }

  Code code;
  Basis basis;
  std::vector<Held> accepted;
  std::vector<std::vector<Element>> mixes;  // The coefficients of the accepted packets that are no originals.
  Lazy<Transform> transform;
  Lazy<Transform> missing_transform;
};

Decoder::Decoder(const Code& code) : impl_(std::make_unique<Impl>(code)) {}
Decoder::Decoder(Decoder&& other) noexcept = default;
Decoder& Decoder::operator=(Decoder&& other) noexcept = default;
Decoder::~Decoder() = default;

bool Decoder::add(std::span<const Element> coefficients) {
  const Code& code = impl_->code;
  require_count("coefficients", code.source_packets(), coefficients.size());
  require_elements(code.field(), coefficients);
  if (complete()) return false;
  // Knowing an original for what it is lets the solver use the structure of the code.
  const std::optional<unsigned> original = CodeInternals::original_with(code, coefficients);
  if (!impl_->basis.add(coefficients)) return false;
  if (original) {
    impl_->accepted.push_back({*original});
  } else {
    impl_->accepted.push_back({0, impl_->mixes.emplace_back(coefficients.begin(), coefficients.end())});
  }
  return true;
}

unsigned Decoder::rank() const noexcept { return impl_->basis.rank(); }
bool Decoder::complete() const noexcept { return impl_->basis.full(); }

void Decoder::decode(Inputs accepted, Outputs source, std::size_t bytes) const {
  impl_->restoring_all().apply(accepted, source, bytes);
}

std::vector<unsigned> Decoder::missing() const {
  std::vector<bool> present(impl_->code.source_packets());
  for (const Held& held : impl_->accepted) {
    if (held.coefficients.empty() && held.packet < present.size()) present[held.packet] = true;
  }
  std::vector<unsigned> sources;
  for (unsigned source = 0; source < present.size(); ++source) {
    if (!present[source]) sources.push_back(source);
  }
  return sources;
}

void Decoder::decode_missing(Inputs accepted, Outputs missing, std::size_t bytes) const {
  const auto prepare = [&] { return impl_->restoring(this->missing()); };
  impl_->missing_transform.get(prepare).apply(accepted, missing, bytes);
}

Matrix Decoder::matrix() const { return impl_->restoring_all().matrix(); }

}  // namespace regrow
