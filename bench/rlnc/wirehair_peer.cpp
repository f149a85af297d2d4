#include "wirehair_peer.hpp"

#ifdef REGROW_HAS_WIREHAIR

#include <wirehair/wirehair.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "base/buffer.hpp"

namespace regrow::bench {
namespace {

void require_wirehair(bool succeeded) {
  if (!succeeded) throw std::runtime_error("Wirehair failed");
}

/// A part of the object, and the packets of it that arrive until it can be decoded.
class WirehairPart {
 public:
  WirehairPart(const Transfer& transfer, std::size_t offset, std::size_t size)
      : offset_(offset),
        data_(transfer.data.subspan(offset, size)),
        symbol_size_(static_cast<std::uint32_t>(transfer.symbol_size)),
        packet_(symbol_size_) {
    start_encoder();
    start_decoder();
    for (bool is_decoded = false; !is_decoded; ++sent_) {
      const std::uint32_t written = write(sent_);
      if (!transfer.arrives(sent_)) continue;
      arrived_.emplace_back(sent_, Bytes(packet_.begin(), packet_.begin() + written));
      is_decoded = wirehair_decode(decoder_, sent_, packet_.data(), written) == Wirehair_Success;
    }
    Bytes output(offset + size);
    decode(output);
    require_wirehair(std::ranges::equal(ByteView(output).last(size), data_));
  }
  WirehairPart(const WirehairPart&) = delete;
  WirehairPart& operator=(const WirehairPart&) = delete;
  ~WirehairPart() {
    wirehair_free(encoder_);
    wirehair_free(decoder_);
  }

  void encode() {
    start_encoder();
    for (unsigned id = 0; id < sent_; ++id) write(id);
  }

  void decode(std::span<std::uint8_t> output) {
    start_decoder();
    for (const auto& [id, packet] : arrived_) {
      wirehair_decode(decoder_, id, packet.data(), static_cast<std::uint32_t>(packet.size()));
    }
    require_wirehair(wirehair_recover(decoder_, &output[offset_], data_.size()) == Wirehair_Success);
  }

 private:
  // Both use the memory of the codec before, which is the quickest way.
  void start_encoder() {
    encoder_ = wirehair_encoder_create(encoder_, data_.data(), data_.size(), symbol_size_);
    require_wirehair(encoder_ != nullptr);
  }
  void start_decoder() {
    decoder_ = wirehair_decoder_create(decoder_, data_.size(), symbol_size_);
    require_wirehair(decoder_ != nullptr);
  }

  std::uint32_t write(unsigned id) {
    std::uint32_t written = 0;
    require_wirehair(wirehair_encode(encoder_, id, packet_.data(), symbol_size_, &written) ==
                     Wirehair_Success);
    return written;
  }

  std::size_t offset_;
  ByteView data_;
  std::uint32_t symbol_size_;
  Bytes packet_;
  WirehairCodec encoder_ = nullptr;
  WirehairCodec decoder_ = nullptr;
  unsigned sent_ = 0;
  std::vector<std::pair<unsigned, Bytes>> arrived_;
};

std::vector<std::shared_ptr<WirehairPart>> wirehair_parts(const Transfer& transfer) {
  require_wirehair(wirehair_init() == Wirehair_Success);
  const std::size_t size = transfer.data.size();
  const std::size_t symbols = divide_up(size, transfer.symbol_size);
  const std::size_t part = divide_up(symbols, divide_up(symbols, 64'000)) * transfer.symbol_size;
  std::vector<std::shared_ptr<WirehairPart>> parts;
  for (std::size_t offset = 0; offset < size; offset += part) {
    parts.push_back(std::make_shared<WirehairPart>(transfer, offset, std::min(part, size - offset)));
  }
  return parts;
}

}  // namespace

std::optional<Contender> wirehair_encoding(const Transfer& transfer) {
  return Contender{"wirehair", [parts = wirehair_parts(transfer)] {
                     for (const auto& part : parts) part->encode();
                   }};
}

std::optional<Contender> wirehair_decoding(const Transfer& transfer, std::span<std::uint8_t> output) {
  return Contender{"wirehair", [output, parts = wirehair_parts(transfer)] {
                     for (const auto& part : parts) part->decode(output);
                   }};
}

}  // namespace regrow::bench

#else

namespace regrow::bench {

std::optional<Contender> wirehair_encoding(const Transfer&) { return std::nullopt; }
std::optional<Contender> wirehair_decoding(const Transfer&, std::span<std::uint8_t>) { return std::nullopt; }

}  // namespace regrow::bench

#endif
