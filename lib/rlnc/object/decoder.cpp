#include "base/fail.hpp"
#include "base/hash.hpp"
#include "rlnc/object/gathered_block.hpp"
#include "rlnc/takeover.hpp"

namespace regrow::rlnc {

struct ObjectDecoder::Impl {
  Impl(std::uint64_t most, Storage given)
      : max_size(std::min<std::uint64_t>(most, PTRDIFF_MAX)), storage(std::move(given)) {}

  std::string_view why_too_large(const ObjectInfo& stated) const {
    if (stated.size > max_size) return "the packet's object is larger than max_size";
    // With tiny symbols, the lists of what has come would be larger than the object itself.
    constexpr std::uint64_t free_bytes = 1 << 20;
    const Blocks cut(stated);
    if (cut.count * GatheredBlock::bytes_for(cut.symbols_of(0)) >
        max_size - stated.size + max_size / 64 + free_bytes) {
      return "the packet's object has so many symbols that tracking them would pass max_size";
    }
    return "";
  }

  void forget() {
    object.reset();
    blocks = std::vector<GatheredBlock>();
    rank = 0;
    is_complete = false;
    takeover.clear();
  }

  void start(const ObjectInfo& stated) {
    forget();
    const auto size = static_cast<std::size_t>(stated.size);
    if (size != room.size()) own_storage = Buffer();  // Spare room would count against max_size.
    room = storage ? storage(size) : std::span(own_storage.reserve(size), size);
    if (room.size() < size) refuse("the storage gave ", room.size(), " bytes for an object of ", size);
    room = room.first(size);
    last_symbol.resize(stated.symbol_size);
    places = {room.data(), stated.symbol_size, size / stated.symbol_size, last_symbol.data()};
    const Blocks cut(stated);
    blocks.reserve(cut.count);
    for (std::uint64_t i = 0; i < cut.count; ++i)
      blocks.emplace_back(places, cut.first_symbol_of(i), cut.symbols_of(i));
    object = stated;
    symbols = stated.symbols();
  }

  /// Returns why the packet is refused, having made its object the one at hand if it is not.
  std::string_view settle_object(const ObjectInfo& stated, ByteView packet) {
    if (object == stated) return "";
    if (const std::string_view why = why_too_large(stated); !why.empty()) return why;
    if (object && (is_complete || !takeover.is_due(packet, rank))) {
      return "the packet is of another object than the earlier ones";
    }
    start(stated);
    return "";
  }

  void restore(GatheredBlock& block) {
    try {
      block.restore(scratch);
    } catch (...) {
      // The block is full, so no later packet would try again.
      forget();
      throw;
    }
  }

  void finish(std::uint64_t stated_hash) {
    const std::span<std::uint8_t> tail = room.subspan(places.whole_symbols * places.symbol_size);
    std::copy_n(last_symbol.begin(), tail.size(), tail.begin());
    is_complete = hash64(room) == stated_hash;
    if (is_complete) return;
    forget();
    refusal = "the decoded object does not have the hash that its packets state, so all were dropped";
  }

  std::uint64_t max_size;
  Storage storage;
  Buffer own_storage;
  Buffer scratch;
  Takeover takeover{64};
  std::optional<ObjectInfo> object;
  std::uint64_t symbols = 0;
  std::span<std::uint8_t> room;
  Bytes last_symbol;
  SymbolPlaces places;
  std::vector<GatheredBlock> blocks;
  std::uint64_t rank = 0;
  bool is_complete = false;
  std::string_view refusal = "";
};

ObjectDecoder::ObjectDecoder(std::uint64_t max_size, Storage storage)
    : impl_(std::make_unique<Impl>(max_size, std::move(storage))) {}
ObjectDecoder::ObjectDecoder(ObjectDecoder&& other) noexcept = default;
ObjectDecoder& ObjectDecoder::operator=(ObjectDecoder&& other) noexcept = default;
ObjectDecoder::~ObjectDecoder() = default;

bool ObjectDecoder::add(ByteView packet) {
  Impl& self = *impl_;
  ObjectPacket parsed;
  self.refusal = parse_object_packet(packet, parsed);
  if (self.refusal.empty()) self.refusal = self.settle_object(parsed.object, packet);
  if (!self.refusal.empty()) return false;

  self.takeover.clear();  // Even a repeat shows that the object is still being sent.
  GatheredBlock& block = self.blocks[parsed.block];
  if (block.has(parsed.point)) {
    self.refusal = "the packet repeats an earlier one";
    return false;
  }
  if (block.is_full()) return false;
  block.add(parsed.point, parsed.payload.data());
  if (block.is_full()) self.restore(block);
  if (++self.rank == self.symbols) self.finish(parsed.object.hash);
  return self.refusal.empty();
}

void ObjectDecoder::reset() noexcept {
  impl_->forget();
  impl_->refusal = "";
}

std::string_view ObjectDecoder::refusal() const noexcept { return impl_->refusal; }
std::optional<ObjectInfo> ObjectDecoder::info() const noexcept { return impl_->object; }
std::uint64_t ObjectDecoder::rank() const noexcept { return impl_->rank; }
bool ObjectDecoder::complete() const noexcept { return impl_->is_complete; }

ByteView ObjectDecoder::data() const {
  const Impl& self = *impl_;
  if (self.is_complete) return self.room;
  if (!self.object) fail(ErrorKind::unrecoverable, "no packet of the object has come");
  fail(ErrorKind::unrecoverable, "the object needs ", counted(self.symbols - self.rank, "more packet"));
}

}  // namespace regrow::rlnc
