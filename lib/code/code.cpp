#include <algorithm>
#include <array>
#include <regrow/code.hpp>
#include <regrow/transform.hpp>

#include "code/arguments.hpp"
#include "code/design.hpp"
#include "code/lazy.hpp"
#include "matrix/generators.hpp"

namespace regrow {

// Both layouts are `stripes` interleaved copies of one systematic code; the dense layout has one copy.
// Matrices are made at their first use, as a code may come from a header that turns out to be foreign.
struct Code::Impl {
  explicit Impl(const CodeOptions& options)
      : design(options),
        field(design.options.field.value_or(0)),
        stripes(design.options.layout == Layout::dense ? 1 : design.packets),
        width(design.source_packets / stripes),
        node_transforms(design.n) {}

  const Matrix& stripe_parity() const {
    return parity.get([&] {
      const unsigned length = design.n * design.packets / stripes;
      if (design.options.layout == Layout::dense) return geometric_cauchy_parity(field, length, width);
      return design.options.generator == Generator::jerasure ? vandermonde_parity(field, length, width)
                                                             : counting_cauchy_parity(field, length, width);
    });
  }

  Element stripe_element(unsigned row, unsigned column, const Matrix& parity_rows) const {
    return row < width ? Element{row == column} : parity_rows(row - width, column);
  }

  Matrix make_generator() const {
    const Matrix& parity_rows = stripe_parity();
    Matrix rows(field, design.n * design.packets, design.source_packets);
    for (unsigned packet = 0; packet < rows.rows(); ++packet) {
      for (unsigned column = 0; column < width; ++column) {
        rows(packet, column * stripes + packet % stripes) =
            stripe_element(packet / stripes, column, parity_rows);
      }
    }
    return rows;
  }

  Transform make_node_transform(unsigned node) const {
    const Matrix& parity_rows = stripe_parity();
    const unsigned share = design.packets / stripes;
    Matrix rows(field, share, width);
    for (unsigned row = 0; row < share; ++row) {
      for (unsigned column = 0; column < width; ++column) {
        rows(row, column) = stripe_element(node * share + row, column, parity_rows);
      }
    }
    return Transform(rows);
  }

  void apply_to_stripes(const Transform& transform, Inputs source, Outputs outputs, std::size_t bytes) const {
    if (stripes == 1) return transform.apply(source, outputs, bytes);
    std::array<const std::uint8_t*, max_nodes> from;
    std::array<std::uint8_t*, max_nodes> to;
    const std::size_t count = outputs.size() / stripes;
    for (unsigned stripe = 0; stripe < stripes; ++stripe) {
      for (std::size_t i = 0; i < width; ++i) from[i] = source[i * stripes + stripe];
      for (std::size_t i = 0; i < count; ++i) to[i] = outputs[i * stripes + stripe];
      transform.apply({from.data(), width}, {to.data(), count}, bytes);
    }
  }

  Design design;
  Field field;
  unsigned stripes;
  unsigned width;  // Source packets in a stripe.
  Lazy<Matrix> parity;
  Lazy<Matrix> generator;
  Lazy<Transform> parity_transform;
  std::vector<Lazy<Transform>> node_transforms;
};

Code::Code(const CodeOptions& options) : impl_(std::make_shared<const Impl>(options)) {}

const Design& CodeInternals::design(const Code& code) { return code.impl_->design; }

const CodeOptions& Code::options() const noexcept { return impl_->design.options; }
unsigned Code::n() const noexcept { return impl_->design.n; }
unsigned Code::k() const noexcept { return impl_->design.k; }
unsigned Code::units() const noexcept { return options().units; }
unsigned Code::packets() const noexcept { return impl_->design.packets; }
unsigned Code::source_packets() const noexcept { return impl_->design.source_packets; }
Field Code::field() const noexcept { return impl_->field; }
Layout Code::layout() const noexcept { return options().layout.value_or(Layout::dense); }

std::span<const Element> Code::coefficients(unsigned node, unsigned slot) const {
  require_index("node", node, n());
  require_index("slot", slot, packets());
  return impl_->generator.get([&] { return impl_->make_generator(); }).row(node * packets() + slot);
}

void Code::encode(Inputs source, Outputs parity, std::size_t bytes) const {
  require_count("source packets", source_packets(), source.size());
  require_count("parity packets", n() * packets() - source_packets(), parity.size());
  const Transform& transform = impl_->parity_transform.get([&] { return Transform(impl_->stripe_parity()); });
  impl_->apply_to_stripes(transform, source, parity, bytes);
}

void Code::encode_node(unsigned node, Inputs source, Outputs stored, std::size_t bytes) const {
  require_index("node", node, n());
  require_count("source packets", source_packets(), source.size());
  require_count("packets of the node", packets(), stored.size());
  const Transform& transform =
      impl_->node_transforms[node].get([&] { return impl_->make_node_transform(node); });
  impl_->apply_to_stripes(transform, source, stored, bytes);
}

bool Code::operator==(const Code& other) const noexcept { return options() == other.options(); }

}  // namespace regrow
