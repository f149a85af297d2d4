#include <algorithm>

#include "base/fail.hpp"
#include "kernel/tiles/product.hpp"
#include "rlnc/block/receiver.hpp"

namespace regrow::rlnc {

struct Decoder::Impl {
  explicit Impl(const Options& options)
      : receiver(options, Receiver::WhenFull::stay),
        product(Field(options.field), options.symbols),
        symbol_size(options.symbol_size),
        stride(round_up(symbol_size, Buffer::alignment)),
        mixtures(storage.reserve(options.symbols * stride)),
        zeros(symbol_size),
        last_symbol(symbol_size) {
    columns.reserve(options.symbols);
    ready.reserve(options.symbols);
    rows.reserve(options.symbols);
    targets.reserve(options.symbols);
  }

  bool is_whole(std::size_t symbol) const { return (symbol + 1) * symbol_size <= receiver.generation().size; }

  std::uint8_t* place_of(std::size_t symbol) {
    return is_whole(symbol) ? &output[symbol * symbol_size] : last_symbol.data();
  }

  /// For a symbol that has been written to its place.
  void deliver(std::size_t symbol) {
    ready[symbol] = 1;
    if (is_whole(symbol)) return;
    const std::size_t start = symbol * symbol_size;
    std::copy_n(last_symbol.begin(), receiver.generation().size - start, output.subspan(start).begin());
  }

  void keep(const Receiver::NewPacket& added) {
    const bool in_place = added.plain_symbol == added.column;
    std::uint8_t* const place = in_place ? place_of(added.column) : mixtures + mixture_count++ * stride;
    std::memcpy(place, added.packet.payload.data(), symbol_size);
    columns[added.column] = place;
    if (in_place) deliver(added.column);
  }

  void restore_solved() {
    const auto solved = receiver.inverse().newly_solved();
    if (solved.empty()) return;
    rows.clear();
    targets.clear();
    for (const auto& [symbol, row] : solved) {
      rows.push_back(row);
      targets.push_back(place_of(symbol));
    }
    product.apply(rows, columns, targets, symbol_size);
    for (const PartialInverse::Solved& one : solved) deliver(one.symbol);
  }

  bool has_stated_hash() const {
    return data_hash(output.first(receiver.generation().size)) == receiver.generation().hash;
  }

  void forget_payloads() {
    mixture_count = 0;
    ready.clear();
  }

  Receiver receiver;
  kernel::Product product;
  std::size_t symbol_size;
  std::size_t stride;
  Buffer storage;
  std::uint8_t* mixtures;  // Payloads that have no place in the output.
  std::size_t mixture_count = 0;
  Bytes zeros;
  Bytes last_symbol;  // Stands in for the output if the data ends within a symbol.
  bool has_output = false;
  std::span<std::uint8_t> output;
  std::vector<const std::uint8_t*>
      columns;  // For each column of the inverse, its packet's payload, or `zeros`.
  Bytes ready;
  std::vector<const std::uint8_t*> rows;
  std::vector<std::uint8_t*> targets;
};

Decoder::Decoder(const Options& options) : impl_(std::make_unique<Impl>(options)) {}
Decoder::Decoder(Decoder&& other) noexcept = default;
Decoder& Decoder::operator=(Decoder&& other) noexcept = default;
Decoder::~Decoder() = default;

void Decoder::reset(std::span<std::uint8_t> output, std::uint32_t generation) noexcept {
  Impl& self = *impl_;
  self.receiver.reset(generation, output.size());
  self.has_output = true;
  self.output = output;
  self.forget_payloads();
}

bool Decoder::add(ByteView packet) {
  Impl& self = *impl_;
  if (!self.has_output) refuse("the decoder has no output; call reset() first");
  const auto added = self.receiver.add(packet);
  if (rank() == (added ? 1 : 0)) self.forget_payloads();  // It may have started again.
  if (!added) return false;
  if (self.ready.empty()) {
    self.ready.assign(self.receiver.used_symbols(), 0);
    self.columns.assign(self.receiver.used_symbols(), self.zeros.data());
  }
  self.keep(*added);
  self.restore_solved();
  if (!complete() || self.has_stated_hash()) return true;
  self.receiver.refuse_all(
      "the decoded data does not have the hash that its packets state, so all were dropped");
  self.forget_payloads();
  return false;
}

std::string_view Decoder::refusal() const noexcept { return impl_->receiver.refusal(); }
std::size_t Decoder::rank() const noexcept { return impl_->receiver.rank(); }
std::size_t Decoder::size() const noexcept { return impl_->receiver.generation().size; }
bool Decoder::ready(std::size_t symbol) const noexcept {
  return symbol < impl_->ready.size() && impl_->ready[symbol] != 0;
}
bool Decoder::complete() const noexcept { return rank() != 0 && rank() == impl_->receiver.used_symbols(); }

}  // namespace regrow::rlnc
