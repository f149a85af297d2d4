#include "leopard_peer.hpp"

#ifdef REGROW_HAS_LEOPARD
#include <leopard.h>
#ifdef _OPENMP
#include <omp.h>
#endif

#include <cstring>
#include <stdexcept>

namespace regrow::bench {
namespace {

using LeopardPointers = std::vector<void*>;

void require_success(LeopardResult result) {
  if (result != Leopard_Success)
    throw std::runtime_error(std::string("Leopard: ") + leo_result_string(result));
}

void start_leopard() {
#ifdef _OPENMP
  omp_set_num_threads(1);
#endif
  static const int status = leo_init();
  require_success(static_cast<LeopardResult>(status));
}

// Leopard leaves its results at the start of some work buffers.
struct LeopardWork {
  LeopardWork(unsigned buffers, std::size_t bytes)
      : count(buffers), packets(buffers, bytes), pointers(packets.all().begin(), packets.all().end()) {}

  unsigned count;
  Packets packets;
  LeopardPointers pointers;
};

struct LeopardEncoder {
  LeopardEncoder(const Pointers& buffers, unsigned parity_count, std::size_t length)
      : k(static_cast<unsigned>(buffers.size())),
        parity(parity_count),
        bytes(length),
        data(buffers.begin(), buffers.end()),
        work(leo_encode_work_count(k, parity), bytes) {
    start_leopard();
  }

  void encode() {
    require_success(leo_encode(bytes, k, parity, work.count, data.data(), work.pointers.data()));
  }

  unsigned k;
  unsigned parity;
  std::size_t bytes;
  LeopardPointers data;
  LeopardWork work;
};

struct LeopardDecoder : LeopardEncoder {
  LeopardDecoder(const Pointers& buffers, unsigned parity_count, const Losses& losses, std::size_t length)
      : LeopardEncoder(buffers, parity_count, length), restored(leo_decode_work_count(k, parity), bytes) {
    encode();
    for (const std::vector<unsigned>& lost : losses) {
      LeopardPointers& left = data_left.emplace_back(data);
      for (const unsigned buffer : lost) left[buffer] = nullptr;
    }
    parity_left.resize(parity);
    std::copy_n(work.pointers.begin(), losses[0].size(), parity_left.begin());
  }

  void decode() {
    require_success(leo_decode(bytes, k, parity, restored.count, data_left[turn++ % data_left.size()].data(),
                               parity_left.data(), restored.pointers.data()));
  }

  LeopardWork restored;
  std::vector<LeopardPointers> data_left;
  LeopardPointers parity_left;
  std::size_t turn = 0;
};

}  // namespace

std::optional<Contender> leopard_encoding(const Pointers& data, unsigned parity, std::size_t bytes) {
  const auto encoder = std::make_shared<LeopardEncoder>(data, parity, bytes);
  encoder->encode();
  return Contender{"leopard", [=] { encoder->encode(); }};
}

std::optional<Contender> leopard_decoding(const Pointers& data, unsigned parity, const Losses& losses,
                                          std::size_t bytes) {
  const auto decoder = std::make_shared<LeopardDecoder>(data, parity, losses, bytes);
  decoder->decode();
  for (const unsigned buffer : losses[0]) {
    if (std::memcmp(decoder->restored.pointers[buffer], data[buffer], bytes) != 0) {
      throw std::runtime_error("Leopard gives other bytes");
    }
  }
  return Contender{"leopard", [=] { decoder->decode(); }};
}

}  // namespace regrow::bench
#else
namespace regrow::bench {

std::optional<Contender> leopard_encoding(const Pointers&, unsigned, std::size_t) { return std::nullopt; }

std::optional<Contender> leopard_decoding(const Pointers&, unsigned, const Losses&, std::size_t) {
  return std::nullopt;
}

}  // namespace regrow::bench
#endif
