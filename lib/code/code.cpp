#include <algorithm>
#include <array>
#include <regrow/code.hpp>
#include <regrow/transform.hpp>

#include "base/arguments.hpp"
#include "base/cache.hpp"
#include "base/cancellation.hpp"
#include "base/hash.hpp"
#include "base/lazy.hpp"
#include "code/code_wire.hpp"
#include "code/design.hpp"
#include "code/layered/layers.hpp"
#include "code/solver.hpp"
#include "matrix/explicit_16_8_generator.hpp"
#include "reed_solomon/stripe.hpp"

namespace regrow {
namespace {

// For the cache, which must know the most that an entry takes: the lists of one packet, and the steps of a
// layer.
constexpr std::size_t overhead_of_packet = 256;
constexpr std::size_t overhead_of_layer = 4096;

struct CountedEncoder {
  Transform transform;
  std::size_t factors;
};

Bytes cache_key(const Code& code) {
  WireWriter out;
  write_code(out, code);
  return out.take();
}

ByteView bytes_of_row(std::span<const Element> row) {
  return {reinterpret_cast<const std::uint8_t*>(row.data()), row.size_bytes()};
}

}  // namespace

// Every layout is independent copies of one systematic code, each in `slots` slots of every node: a stripe,
// a layered block, or the whole of a dense code. Matrices are made at their first use, as a code may come
// from a header that turns out to be foreign.
struct Code::Impl {
  Impl(const CodeOptions& options, Origin origin)
      : design(origin == Origin::caller ? design_or_advice(options) : Design(options, origin)),
        field(design.options.field.value_or(0)),
        slots(design.block_slots),
        blocks(design.packets / slots),
        block_sources(design.source_packets / blocks),
        node_encoders(design.n) {}

  // Where a packet of one block lies among those of all blocks.
  unsigned in_segment(unsigned packet, unsigned block) const {
    return packet / slots * design.packets + block * slots + packet % slots;
  }

  // From the source of a block to its packets from `first` up to `end`.
  CountedEncoder encoder_of(const Code& code, unsigned first, unsigned end) const {
    std::vector<Held> source(block_sources);
    for (unsigned packet = 0; packet < block_sources; ++packet) source[packet].packet = in_segment(packet, 0);
    std::vector<unsigned> wanted(end - first);
    for (unsigned packet = first; packet < end; ++packet) wanted[packet - first] = in_segment(packet, 0);
    const std::optional<Solution> solution = solve_packets(code, {source, wanted});
    if (!solution) refuse_layer_constant();
    return {solution->transform(block_sources, solution->reads()), solution->factors(wanted)};
  }

  // A deep code is too large for the cache, as its matrices may be asked for. Its encoder is not, and is all
  // that the checks of a small file need.
  const Transform& parity_encoder(const Code& code) const {
    const auto make = [&] { return encoder_of(code, block_sources, design.n * slots); };
    const auto bytes_of = [&](const CountedEncoder& made) {
      return made.factors * factor_bytes() + slots * overhead_of_layer;
    };
    return encoder.get([&] {
      return design.depth == 1 ? make().transform
                               : cached<CountedEncoder>(cache_key(code), make, bytes_of)->transform;
    });
  }

  Matrix block_parity(const Code& code) const {
    if (code.layout() == Layout::dense)
      return explicit_construction_parity(field, design.n * slots, block_sources);
    return parity_encoder(code).matrix();
  }

  const Matrix& parity_rows(const Code& code) const {
    return parity.get([&] {
      Matrix of_block = block_parity(code);
      if (blocks == 1) return of_block;
      Matrix rows(field, of_block.rows() * blocks, design.source_packets);
      for (unsigned block = 0; block < blocks; ++block) {
        for (unsigned row = 0; row < of_block.rows(); ++row) {
          for (unsigned column = 0; column < block_sources; ++column) {
            rows(in_segment(row, block), in_segment(column, block)) = of_block(row, column);
          }
        }
      }
      return rows;
    });
  }

  // The rows of all source packets are windows on one run of zeros that has a one in its middle.
  std::span<const Element> source_row(unsigned packet) const {
    const std::size_t length = design.source_packets;
    const std::vector<Element>& run = unit_run.get([&] {
      std::vector<Element> elements(2 * length);
      elements[length] = 1;
      return elements;
    });
    return std::span(run).subspan(length - packet, length);
  }

  // Copies the pointers of one block's packets, and returns the end of the copy.
  template <class Pointer, class Copy>
  Copy* gather(std::span<const Pointer> all, unsigned block, Copy* next) const {
    for (std::size_t first = std::size_t{block} * slots; first < all.size(); first += design.packets) {
      for (unsigned slot = 0; slot < slots; ++slot) *next++ = all[first + slot];
    }
    return next;
  }

  void apply_to_blocks(const Transform& transform, Inputs source, Outputs outputs, std::size_t bytes) const {
    if (blocks == 1) return transform.apply(source, outputs, bytes);
    std::array<const std::uint8_t*, max_source_packets / 2> from;
    std::array<std::uint8_t*, std::max(max_nodes, max_deep_parity_packets / 2)> to;
    for (unsigned block = 0; block < blocks; ++block) {
      transform.apply({from.data(), gather(source, block, from.data())},
                      {to.data(), gather(outputs, block, to.data())}, bytes);
    }
  }

  std::size_t coefficients() const { return std::size_t{design.n} * design.packets * design.source_packets; }

  // A prepared factor takes up to 32 bytes for each pair of an input's and an output's bytes.
  std::size_t factor_bytes() const { return 8 + 32 * field.word_bytes() * field.word_bytes(); }

  // With all its matrices made, at depth 1. The encoders prepare each factor of a block twice, once for all
  // the parity and once for a node.
  std::size_t most_bytes() const {
    return coefficients() * (sizeof(Element) + 2 * field.word_bytes()) +
           coefficients() / blocks / blocks * 2 * factor_bytes() +
           std::size_t{design.n} * (design.packets * overhead_of_packet + overhead_of_layer);
  }

  Design design;
  Field field;
  unsigned slots;
  unsigned blocks;
  unsigned block_sources;  // Source packets in a block.
  Lazy<Layers> layers;
  Lazy<Stripe> stripe;
  Lazy<Transform> encoder;
  std::vector<Lazy<Transform>> node_encoders;
  Lazy<std::vector<Element>> unit_run;
  Lazy<Matrix> parity;
  Lazy<std::vector<std::pair<std::uint64_t, unsigned>>> parity_by_hash;
  Lazy<std::vector<PackedRow>> packed_rows;
};

Code::Code(const CodeOptions& options) : Code(CodeInternals::shared(options, Origin::caller)) {}
Code::Code(const CodeOptions& options, const RunOptions& run)
    : Code(cancellably(run.progress, [&] { return Code(options); })) {}
Code::Code(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

const Design& CodeInternals::design(const Code& code) { return code.impl_->design; }

const Layers& CodeInternals::layers(const Code& code) {
  return code.impl_->layers.get([&] {
    Layers layers(layer_shape(code.options()), code.field(), code.options().layer_constant.value_or(0));
    if (!layers.points_differ()) refuse_layer_constant();
    return layers;
  });
}

const Stripe& CodeInternals::stripe(const Code& code) {
  return code.impl_->stripe.get([&] {
    return Stripe(code.field(), code.n(), code.k(), code.options().generator.value_or(Generator::cauchy));
  });
}

const Transform& CodeInternals::block_encoder(const Code& code) { return code.impl_->parity_encoder(code); }

std::optional<unsigned> CodeInternals::original_with(const Code& code, std::span<const Element> row) {
  const auto first = std::ranges::find_if(row, [](Element factor) { return factor != 0; });
  if (first == row.end()) return std::nullopt;
  const auto source = static_cast<unsigned>(first - row.begin());
  if (std::ranges::equal(row, code.impl_->source_row(source))) return source;

  const Matrix& parity = code.impl_->parity_rows(code);
  const auto& index = code.impl_->parity_by_hash.get([&] {
    std::vector<std::pair<std::uint64_t, unsigned>> hashes(parity.rows());
    for (unsigned i = 0; i < hashes.size(); ++i) hashes[i] = {hash64(bytes_of_row(parity.row(i))), i};
    std::ranges::sort(hashes);
    return hashes;
  });
  const auto found = std::ranges::lower_bound(index, std::pair(hash64(bytes_of_row(row)), 0U));
  if (found == index.end() || !std::ranges::equal(row, parity.row(found->second))) return std::nullopt;
  return code.source_packets() + found->second;
}

const std::vector<PackedRow>& CodeInternals::packed_rows(const Code& code) {
  return code.impl_->packed_rows.get([&] {
    std::vector<PackedRow> rows(std::size_t{code.n()} * code.packets());
    for (unsigned packet = 0; packet < rows.size(); ++packet) {
      WireWriter out;
      write_elements(out, code.field(), code.coefficients(packet / code.packets(), packet % code.packets()));
      rows[packet].bytes = out.take();
      rows[packet].checksum = hash64(rows[packet].bytes);
    }
    return rows;
  });
}

// Every shard states its code, and it is nearly always that of the shard before. One call after another names
// the same code too. Making its matrices again would cost more than coding a small file.
Code CodeInternals::shared(const CodeOptions& options, Origin origin) {
  Code code(std::make_shared<const Code::Impl>(options, origin));
  const std::size_t bytes = code.impl_->most_bytes();
  if (code.depth() > 1 || bytes > most_cached_bytes / 4) return code;
  return *cached<Code>(
      cache_key(code), [&] { return code; }, [&](const Code& /*kept*/) { return bytes; });
}

const CodeOptions& Code::options() const noexcept { return impl_->design.options; }
unsigned Code::n() const noexcept { return impl_->design.n; }
unsigned Code::k() const noexcept { return impl_->design.k; }
unsigned Code::units() const noexcept { return options().units; }
unsigned Code::packets() const noexcept { return impl_->design.packets; }
unsigned Code::source_packets() const noexcept { return impl_->design.source_packets; }
unsigned Code::helpers() const noexcept { return impl_->design.helpers; }
unsigned Code::depth() const noexcept { return impl_->design.depth; }
Field Code::field() const noexcept { return impl_->field; }
Layout Code::layout() const noexcept { return options().layout.value_or(Layout::dense); }
bool Code::too_wide_to_search() const noexcept { return impl_->design.too_wide_to_search(); }
std::string Code::caveat() const { return impl_->design.caveat(); }

std::span<const Element> Code::coefficients(unsigned node, unsigned slot) const {
  require_index("node", node, n());
  require_index("slot", slot, packets());
  const unsigned packet = node * packets() + slot;
  if (packet < source_packets()) return impl_->source_row(packet);
  return impl_->parity_rows(*this).row(packet - source_packets());
}

Matrix Code::generator() const {
  Matrix rows(field(), std::size_t{n()} * packets(), source_packets());
  for (unsigned packet = 0; packet < rows.rows(); ++packet) {
    std::ranges::copy(coefficients(packet / packets(), packet % packets()), rows.row(packet).begin());
  }
  return rows;
}

void Code::encode(Inputs source, Outputs parity, std::size_t bytes) const {
  require_count("source packets", source_packets(), source.size());
  require_count("parity packets", n() * packets() - source_packets(), parity.size());
  impl_->apply_to_blocks(impl_->parity_encoder(*this), source, parity, bytes);
}

void Code::encode_node(unsigned node, Inputs source, Outputs stored, std::size_t bytes) const {
  require_index("node", node, n());
  require_count("source packets", source_packets(), source.size());
  require_count("packets of the node", packets(), stored.size());
  const auto make = [&] {
    return impl_->encoder_of(*this, node * impl_->slots, (node + 1) * impl_->slots).transform;
  };
  impl_->apply_to_blocks(impl_->node_encoders[node].get(make), source, stored, bytes);
}

bool Code::operator==(const Code& other) const noexcept { return options() == other.options(); }

}  // namespace regrow
