// ReedSolomon on wide codes, beside Leopard or else beside the direct matrix, and on narrow ones.
#include <algorithm>
#include <numeric>
#include <regrow/reed_solomon.hpp>

#include "base/fail.hpp"
#include "cells.hpp"
#include "leopard_peer.hpp"
#include "reed_solomon/stripe.hpp"

namespace regrow::bench {
namespace {

struct Width {
  unsigned data;
  unsigned parity;

  unsigned n() const { return data + parity; }
  Field field() const { return Field(n() > 256 ? 16 : 8); }
};

constexpr Width wide_codes[] = {{16, 16},  {32, 32},   {64, 32},   {128, 128},
                                {200, 50}, {512, 512}, {800, 200}, {4096, 4096}};
constexpr Width narrow_codes[] = {{10, 4}, {17, 3}, {10, 20}};
// So that no coder can gain by remembering the last loss.
constexpr std::size_t losses_in_turn = 16;
// Past this many multiply-adds of bytes, one call of the direct matrix takes seconds.
constexpr double max_direct_products = 2e10;

std::vector<unsigned> buffers_from(unsigned first, std::size_t count) {
  std::vector<unsigned> buffers(count);
  std::iota(buffers.begin(), buffers.end(), first);
  return buffers;
}

// The buffers of one code, encoded.
class Coded {
 public:
  Coded(Width width, Generator generator, std::size_t bytes)
      : width_(width),
        bytes_(bytes),
        coder_(width.n(), width.data, generator, width.field().width()),
        stripe_(width.field(), width.n(), width.data, generator),
        packets_(width.n(), bytes),
        data_(packets_.some(0, width.data)),
        parity_(packets_.some(width.data, width.parity)) {
    coder_.encode(data_, parity_, bytes_);
  }

  void time_encoding(benchmark::State& state, bool is_wide) const {
    std::vector<Contender> contenders = {{"regrow", [this] { coder_.encode(data_, parity_, bytes_); }}};
    if (const auto leopard = is_wide ? leopard_encoding(data_, width_.parity, bytes_) : std::nullopt) {
      contenders.push_back(*leopard);
    } else if (direct_is_bearable(width_.parity)) {
      const Transform direct(
          stripe_.recovery_matrix(buffers_from(0, width_.data), buffers_from(width_.data, width_.parity)));
      contenders.push_back({"direct", [=, this] { direct.apply(data_, parity_, bytes_); }});
      require_result({contenders[1]}, parity_, bytes_, checksum(parity_, bytes_));
    }
    finish(state, contenders);
    // Leopard's parity is not ours, so ours is checked by decoding from it.
    require_decoding(buffers_from(0, std::min(width_.data, width_.parity)));
  }

  // Every call has another loss, and pays for its own set-up.
  void time_decoding(benchmark::State& state, unsigned count, bool is_wide) const {
    const Losses losses = draw_losses(count);
    require_decoding(losses[0]);
    std::vector<Contender> contenders = {
        in_turn("regrow", [&](std::size_t i) { coder_.decode(packets_.all(), losses[i], bytes_); })};
    if (const auto leopard =
            is_wide ? leopard_decoding(data_, width_.parity, losses, bytes_) : std::nullopt) {
      contenders.push_back(*leopard);
    } else if (direct_is_bearable(count)) {
      contenders.push_back(recovering(losses, !is_wide));
    }
    const std::uint64_t before = checksum(data_, bytes_);
    finish(state, contenders);
    if (checksum(data_, bytes_) != before) throw std::runtime_error("decoding changed the data");
  }

 private:
  template <class Run>
  static Contender in_turn(const char* name, const Run& run) {
    return {name, [run, turn = std::size_t{0}]() mutable { run(turn++ % losses_in_turn); }};
  }

  bool direct_is_bearable(unsigned outputs) const {
    const double elements = static_cast<double>(outputs) * width_.data;
    return elements <= 1 << 20 && elements * static_cast<double>(bytes_) <= max_direct_products;
  }

  Losses draw_losses(unsigned count) const {
    Random random(count);
    Losses losses(losses_in_turn, buffers_from(0, width_.data));
    for (std::vector<unsigned>& lost : losses) {
      random.shuffle(lost);
      lost.resize(count);
    }
    return losses;
  }

  Pointers pointers_to(const std::vector<unsigned>& buffers) const {
    Pointers pointers(buffers.size());
    std::ranges::transform(buffers, pointers.begin(),
                           [&](unsigned buffer) { return packets_.all()[buffer]; });
    return pointers;
  }

  // "prepared" makes its recoveries before the clock starts, and "direct" makes a matrix in each call.
  Contender recovering(const Losses& losses, bool prepares) const {
    struct Recovery {
      std::vector<unsigned> available;
      std::vector<unsigned> wanted;
      Pointers from;
      Pointers to;
      std::optional<Transform> transform;
    };
    std::vector<Recovery> all;
    for (const std::vector<unsigned>& lost : losses) {
      std::vector<unsigned> available = buffers_from(0, width_.data + lost.size());
      std::erase_if(available, [&](unsigned buffer) { return std::ranges::count(lost, buffer) != 0; });
      all.push_back({available, lost, pointers_to(available), pointers_to(lost), std::nullopt});
      if (prepares) all.back().transform = coder_.recovery(available, lost);
    }
    return in_turn(prepares ? "prepared" : "direct", [this, all](std::size_t i) {
      const Recovery& one = all[i];
      if (one.transform) return one.transform->apply(one.from, one.to, bytes_);
      Transform(stripe_.recovery_matrix(one.available, one.wanted)).apply(one.from, one.to, bytes_);
    });
  }

  void require_decoding(const std::vector<unsigned>& lost) const {
    const Pointers outputs = pointers_to(lost);
    require_result({{"regrow", [&] { coder_.decode(packets_.all(), lost, bytes_); }}}, outputs, bytes_,
                   checksum(outputs, bytes_));
  }

  void finish(benchmark::State& state, const std::vector<Contender>& contenders) const {
    publish(state, race(state, contenders), static_cast<double>(width_.data * bytes_));
  }

  Width width_;
  std::size_t bytes_;
  ReedSolomon coder_;
  regrow::Stripe stripe_;
  Packets packets_;
  Pointers data_;
  Pointers parity_;
};

void add_width_cells(const Settings& settings, Width width, std::size_t kib, bool is_wide) {
  const std::size_t bytes = kib << 10;
  const bool is_large = width.n() * bytes > 32 << 20;
  if (settings.quick && is_large) return;
  const auto add = [&](const char* job, Generator generator, unsigned lost) {
    add_cell(is_wide ? "wide" : "narrow", concat(width.data, "+", width.parity, ", ", kib, " KiB"), job,
             settings.quick || is_large ? 5 : 21, [=](benchmark::State& state) {
               const Coded coded(width, generator, bytes);
               lost == 0 ? coded.time_encoding(state, is_wide) : coded.time_decoding(state, lost, is_wide);
             });
  };
  add("backblaze", Generator::backblaze, 0);
  add("cauchy", Generator::cauchy, 0);
  add("one lost", Generator::cauchy, 1);
  add(is_wide ? "half lost" : "three lost", Generator::cauchy, is_wide ? width.parity / 2 : 3);
}

}  // namespace

void add_reed_solomon_cells(const Settings& settings) {
  for (const std::size_t kib : {1, 64}) {
    for (const Width width : wide_codes) add_width_cells(settings, width, kib, true);
    for (const Width width : narrow_codes) add_width_cells(settings, width, kib, false);
  }
}

}  // namespace regrow::bench
