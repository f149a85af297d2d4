#include <numeric>

#include "rlnc/object/sending_order.hpp"

namespace regrow::rlnc {

struct ObjectEncoder::Impl {
  /// Names the parity that one place of the group holds.
  struct Batch {
    std::uint64_t block = 0;
    unsigned first_point = 0;  // 0 for none.
    bool operator==(const Batch&) const = default;
  };

  Impl(ByteView bytes, std::size_t symbol_size)
      : data(bytes),
        object(describe_object(bytes, symbol_size)),
        order(object),
        whole_symbols(bytes.size() / symbol_size),
        last_symbol(symbol_size),
        zeros(symbol_size),
        batches(order.group()) {
    std::ranges::copy(data.subspan(whole_symbols * symbol_size), last_symbol.begin());
  }

  /// A block that is one short counts as having a last symbol of zeros, so that one transform serves all.
  const std::uint8_t* symbol(std::uint64_t block, unsigned point) const {
    if (point >= order.blocks().symbols_of(block)) return zeros.data();
    const std::uint64_t index = order.blocks().first_symbol_of(block) + point;
    return index < whole_symbols ? &data[index * object.symbol_size] : last_symbol.data();
  }

  const Transform& transform_for(unsigned first_point) {
    if (transform && transform_point == first_point) return *transform;
    const unsigned symbols = order.blocks().symbols_of(0);
    const unsigned points = first_point + order.batch();
    // Making a code takes time in proportion to its points.
    if (!code || code->n() < points) code = block_code(std::bit_ceil(points), symbols);
    std::vector<unsigned> from(symbols);
    std::vector<unsigned> to(order.batch());
    std::iota(from.begin(), from.end(), 0);
    std::iota(to.begin(), to.end(), first_point);
    transform = code->recovery(from, to);
    transform_point = first_point;
    return *transform;
  }

  void make_batch(const Batch& batch, std::uint8_t* place) {
    std::vector<const std::uint8_t*> inputs(order.blocks().symbols_of(0));
    std::vector<std::uint8_t*> outputs(order.batch());
    for (unsigned i = 0; i < inputs.size(); ++i) inputs[i] = symbol(batch.block, i);
    for (unsigned i = 0; i < outputs.size(); ++i) outputs[i] = place + i * object.symbol_size;
    transform_for(batch.first_point).apply(inputs, outputs, object.symbol_size);
  }

  const std::uint8_t* parity(std::uint64_t block, unsigned point) {
    const std::size_t batch_bytes = order.batch() * object.symbol_size;
    const std::size_t member = block % order.group();
    std::uint8_t* const place = parity_storage.reserve(order.group() * batch_bytes) + member * batch_bytes;
    const Batch wanted = {block, point & ~(order.batch() - 1)};
    if (batches[member] != wanted) {
      make_batch(wanted, place);
      batches[member] = wanted;
    }
    return place + (point - wanted.first_point) * object.symbol_size;
  }

  ByteView data;
  ObjectInfo object;
  SendingOrder order;
  std::size_t whole_symbols;
  Bytes last_symbol;  // Padded with zeros, if the data ends within it.
  Bytes zeros;
  std::optional<ReedSolomon> code;
  std::optional<Transform> transform;
  unsigned transform_point = 0;
  Buffer parity_storage;
  std::vector<Batch> batches;
  std::uint64_t position = 0;
};

ObjectEncoder::ObjectEncoder(ByteView data, std::size_t symbol_size)
    : impl_(std::make_unique<Impl>(data, symbol_size)) {}
ObjectEncoder::ObjectEncoder(ObjectEncoder&& other) noexcept = default;
ObjectEncoder& ObjectEncoder::operator=(ObjectEncoder&& other) noexcept = default;
ObjectEncoder::~ObjectEncoder() = default;

const ObjectInfo& ObjectEncoder::info() const noexcept { return impl_->object; }
std::size_t ObjectEncoder::packet_size() const noexcept { return object_packet_bytes(info().symbol_size); }
std::uint64_t ObjectEncoder::position() const noexcept { return impl_->position; }
void ObjectEncoder::seek(std::uint64_t position) noexcept { impl_->position = position; }

std::size_t ObjectEncoder::write(std::span<std::uint8_t> buffer) {
  Impl& self = *impl_;
  const std::size_t size = packet_size();
  const std::size_t count = buffer.size() / size;
  for (std::size_t done = 0; done < count; ++done, ++self.position) {
    const auto [block, point] = self.order.turn_at(self.position);
    const std::uint8_t* const payload =
        point < self.order.blocks().symbols_of(block) ? self.symbol(block, point) : self.parity(block, point);
    write_object_packet(
        {self.object, static_cast<std::uint32_t>(block), point, {payload, self.object.symbol_size}},
        &buffer[done * size]);
  }
  return count;
}

}  // namespace regrow::rlnc
