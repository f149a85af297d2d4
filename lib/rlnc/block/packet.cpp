#include "rlnc/block/packet.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/hash.hpp"
#include "field/elements.hpp"

namespace regrow::rlnc {
namespace {

constexpr std::uint16_t packet_magic = 'R' | 'N' << 8;
constexpr std::uint8_t packet_version = 1;
constexpr std::size_t max_generation_bytes = 1 << 30;

struct Header {
  std::uint16_t magic;
  std::uint8_t version;
  Kind kind;
  std::uint16_t field;
  std::uint16_t symbols;
  Generation generation;
  std::uint32_t number;
};
static_assert(sizeof(Header) == header_bytes);

bool is_set(std::uint8_t byte) { return byte != 0; }

}  // namespace

std::uint32_t data_hash(ByteView data) { return static_cast<std::uint32_t>(hash64(data)); }

std::optional<std::size_t> Packet::plain_symbol() const {
  if (kind == Kind::symbol) return number;
  const auto first = std::ranges::find_if(listed, is_set);
  if (first == listed.end() || *first != 1 || std::any_of(first + 1, listed.end(), is_set))
    return std::nullopt;
  const auto offset = static_cast<std::size_t>(first - listed.begin());
  return offset % (field / 8) == 0 ? std::optional(offset / (field / 8)) : std::nullopt;
}

void Packet::write_coefficients(std::span<std::uint8_t> row) const {
  if (kind == Kind::symbol) {
    std::memset(row.data(), 0, row.size());
    row[std::size_t{number} * (field / 8)] = 1;
  } else if (kind == Kind::seeded) {
    Random random = seeded_random(generation, number);
    draw_coefficients(random, row);
  } else {
    std::memcpy(row.data(), listed.data(), row.size());
  }
}

std::string_view parse_packet(ByteView bytes, Packet& packet) noexcept {
  if (bytes.size() <= header_bytes + checksum_bytes) return "the packet is too short";
  const auto header = load<Header>(bytes.data());
  if (header.magic != packet_magic) return "the bytes are no packet of regrow's";
  if (header.version != packet_version) return "the packet has an unknown version";
  if (!is_sealed(bytes)) return "the packet is damaged or cut short";

  constexpr std::string_view malformed = "the packet breaks the rules of its format";
  if (header.kind > Kind::listed || (header.field != 8 && header.field != 16 && header.field != 32) ||
      header.symbols == 0 || header.symbols > max_symbols) {
    return malformed;
  }
  const std::size_t word_bytes = header.field / 8;
  const ByteView body = bytes.subspan(header_bytes, bytes.size() - header_bytes - checksum_bytes);
  const std::size_t listed_bytes = header.kind == Kind::listed ? header.symbols * word_bytes : 0;
  if (body.size() <= listed_bytes || (body.size() & (word_bytes - 1)) != 0) return malformed;
  const ByteView payload = body.subspan(listed_bytes);
  const std::uint64_t capacity = std::uint64_t{header.symbols} * payload.size();
  if (capacity > max_generation_bytes || header.generation.size > capacity) return malformed;

  ByteView listed;
  if (header.kind != Kind::seeded) {
    const std::size_t used = header.generation.used_symbols(payload.size());
    if (header.number >= (header.kind == Kind::symbol ? used : 1)) return malformed;
    listed = body.first(std::min(listed_bytes, used * word_bytes));
    if (std::ranges::any_of(body.first(listed_bytes).subspan(listed.size()), is_set)) return malformed;
  }
  packet = {header.kind, header.field, header.symbols, header.generation, header.number, listed, payload};
  return {};
}

void finish_packet(std::span<std::uint8_t> bytes, const Options& options, const Generation& generation,
                   Kind kind, std::uint32_t number) {
  store(bytes.data(), Header{packet_magic, packet_version, kind, static_cast<std::uint16_t>(options.field),
                             static_cast<std::uint16_t>(options.symbols), generation, number});
  const std::size_t body = bytes.size() - checksum_bytes;
  store(&bytes[body], hash64(bytes.first(body)));
}

std::size_t packet_bytes(const Options& options, Kind kind) {
  const std::size_t listed_bytes = kind == Kind::listed ? options.symbols * (options.field / 8) : 0;
  return header_bytes + listed_bytes + options.symbol_size + checksum_bytes;
}

void draw_coefficients(Random& random, std::span<std::uint8_t> row) {
  // The compiler must assume that a write to `row` may change `random`, and would load it again each time.
  // A local copy stays in a register.
  Random copy = random;
  for (; row.size() >= sizeof(std::uint64_t); row = row.subspan(sizeof(std::uint64_t))) {
    store(row.data(), copy.next());
  }
  if (!row.empty()) {
    const std::uint64_t bits = copy.next();
    std::memcpy(row.data(), &bits, row.size());
  }
  random = copy;
}

const Options& checked(const Options& options) {
  const Field field(options.field);
  if (options.symbols == 0 || options.symbols > max_symbols) {
    refuse("symbols is ", options.symbols, "; it must be from 1 to ", max_symbols);
  }
  if (options.symbol_size == 0) refuse("symbol_size is 0; a symbol needs at least one word");
  require_whole_words("symbol_size", options.symbol_size, field.word_bytes());
  if (options.symbol_size > max_generation_bytes / options.symbols) {
    refuse("a generation of ", counted(options.symbols, "symbol"), " of ", options.symbol_size,
           " bytes is too large; the limit is 1 GiB");
  }
  return options;
}

std::optional<PacketInfo> inspect(ByteView packet) noexcept {
  Packet parsed;
  if (!parse_packet(packet, parsed).empty()) return std::nullopt;
  return PacketInfo{parsed.symbols, parsed.payload.size(), parsed.field, parsed.generation.number,
                    parsed.generation.size};
}

}  // namespace regrow::rlnc
