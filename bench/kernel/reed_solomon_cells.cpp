// ReedSolomon on wide codes, beside Leopard or else beside the direct matrix; on narrow ones; on the shapes
// that are deployed, beside tape; and on large blocks of short buffers.
#include <algorithm>
#include <numeric>
#include <regrow/reed_solomon.hpp>

#include "base/fail.hpp"
#include "cells.hpp"
#include "leopard_peer.hpp"
#include "reed_solomon/stripe.hpp"
#include "tape_peer.hpp"

namespace regrow::bench {
namespace {

struct Counts {
  unsigned data;
  unsigned parity;

  unsigned n() const { return data + parity; }
  Field field() const { return Field(n() > 256 ? 16 : 8); }
};

constexpr Counts wide_codes[] = {{16, 16},  {32, 32},   {64, 32},   {128, 128},
                                 {200, 50}, {512, 512}, {800, 200}, {4096, 4096}};
constexpr Counts narrow_codes[] = {{10, 4}, {17, 3}, {10, 20}};
// tape has a program of its own for each of these.
constexpr Counts tape_codes[] = {{7, 13}, {10, 10}, {14, 14}, {16, 16}, {18, 6}, {32, 32}};
constexpr Counts other_listed_codes[] = {{4, 2},  {6, 3},   {8, 3},  {8, 4},  {8, 8},  {10, 3},
                                         {10, 4}, {10, 20}, {12, 4}, {16, 4}, {17, 3}, {24, 8}};
constexpr Counts unlisted_codes[] = {{9, 7}, {15, 9}, {29, 51}};
constexpr unsigned large_blocks[] = {100, 1'000, 10'000, 32'768};
constexpr std::size_t symbol_bytes = 1280;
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
  Coded(Counts shape, Generator generator, std::size_t bytes)
      : shape_(shape),
        bytes_(bytes),
        coder_(shape.n(), shape.data, generator, shape.field().width()),
        stripe_(shape.field(), shape.n(), shape.data, generator),
        packets_(shape.n(), bytes),
        data_(packets_.some(0, shape.data)),
        parity_(packets_.some(shape.data, shape.parity)) {
    coder_.encode(data_, parity_, bytes_);
  }

  void time_encoding(benchmark::State& state, bool is_wide) const {
    std::vector<Contender> contenders = {encoding("regrow")};
    if (const auto leopard = is_wide ? leopard_encoding(data_, shape_.parity, bytes_) : std::nullopt) {
      contenders.push_back(*leopard);
    } else if (direct_is_bearable(shape_.parity)) {
      contenders.push_back(direct_encoding());
      require_result({contenders[1]}, parity_, bytes_, checksum(parity_, bytes_));
    }
    finish(state, contenders);
    // Leopard's parity is not ours, so ours is checked by decoding from it.
    require_decoding(buffers_from(0, std::min(shape_.data, shape_.parity)));
  }

  void time_beside_tape(benchmark::State& state) const {
    std::vector<Contender> contenders = {encoding("regrow"), direct_encoding()};
    if (const auto tape = tape_encoding(packets_.all(), shape_.data, bytes_)) contenders.push_back(*tape);
    require_result(contenders, parity_, bytes_, checksum(parity_, bytes_));
    finish(state, contenders);
  }

  void time_beside_encoding(benchmark::State& state, unsigned count) const {
    const Losses losses = draw_losses(count);
    require_decoding(losses[0]);
    const RaceResult outcome = race(state, {decoding(losses), encoding("encoding")});
    publish(state, outcome, static_cast<double>(shape_.data * bytes_));
    state.counters["encodings"] = 1 / outcome.speedup.at("encoding");
    state.counters["encode rate"] = state.counters["rate"] * state.counters["encodings"];
  }

  // Every call has another loss, and pays for its own set-up.
  void time_decoding(benchmark::State& state, unsigned count, bool is_wide) const {
    const Losses losses = draw_losses(count);
    require_decoding(losses[0]);
    std::vector<Contender> contenders = {decoding(losses)};
    if (const auto leopard =
            is_wide ? leopard_decoding(data_, shape_.parity, losses, bytes_) : std::nullopt) {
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

  Contender encoding(const char* name) const {
    return {name, [this] { coder_.encode(data_, parity_, bytes_); }};
  }

  Contender direct_encoding() const {
    const Transform direct(
        stripe_.recovery_matrix(buffers_from(0, shape_.data), buffers_from(shape_.data, shape_.parity)));
    return {"direct", [=, this] { direct.apply(data_, parity_, bytes_); }};
  }

  Contender decoding(const Losses& losses) const {
    return in_turn("regrow",
                   [this, &losses](std::size_t i) { coder_.decode(packets_.all(), losses[i], bytes_); });
  }

  bool direct_is_bearable(unsigned outputs) const {
    const double elements = static_cast<double>(outputs) * shape_.data;
    return elements <= 1 << 20 && elements * static_cast<double>(bytes_) <= max_direct_products;
  }

  Losses draw_losses(unsigned count) const {
    Random random(count);
    Losses losses(losses_in_turn, buffers_from(0, shape_.data));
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
      std::vector<unsigned> available = buffers_from(0, shape_.data + lost.size());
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
    publish(state, race(state, contenders), static_cast<double>(shape_.data * bytes_));
  }

  Counts shape_;
  std::size_t bytes_;
  ReedSolomon coder_;
  regrow::Stripe stripe_;
  Packets packets_;
  Pointers data_;
  Pointers parity_;
};

void add_job_cells(const Settings& settings, Counts shape, std::size_t kib, bool is_wide) {
  const std::size_t bytes = kib << 10;
  const bool is_large = shape.n() * bytes > 32 << 20;
  if (settings.quick && is_large) return;
  const auto add = [&](const char* job, Generator generator, unsigned lost) {
    add_cell(is_wide ? "wide" : "narrow", concat(shape.data, "+", shape.parity, ", ", kib, " KiB"), job,
             settings.quick || is_large ? 5 : 21, [=](benchmark::State& state) {
               const Coded coded(shape, generator, bytes);
               lost == 0 ? coded.time_encoding(state, is_wide) : coded.time_decoding(state, lost, is_wide);
             });
  };
  add("backblaze", Generator::backblaze, 0);
  add("cauchy", Generator::cauchy, 0);
  add("one lost", Generator::cauchy, 1);
  add(is_wide ? "half lost" : "three lost", Generator::cauchy, is_wide ? shape.parity / 2 : 3);
}

void add_shape_cells(const Settings& settings, const char* table, std::span<const Counts> codes) {
  for (const Counts shape : codes) {
    for (const std::size_t bytes : {200, 1 << 10, 16 << 10, 1 << 20}) {
      const bool is_large = bytes == 1 << 20;
      if (settings.quick && is_large) continue;
      const std::string length = is_large          ? "1 MiB"
                                 : bytes < 1 << 10 ? concat(bytes, " B")
                                                   : concat(bytes >> 10, " KiB");
      add_cell(table, concat(shape.data, "+", shape.parity), length,
               settings.quick ? 5
               : is_large     ? 9
                              : 21,
               [=](benchmark::State& state) {
                 Coded(shape, Generator::backblaze, bytes).time_beside_tape(state);
               });
    }
  }
}

// There is a ninth as much parity as data, and a tenth of the data is lost.
void add_block_cell(const Settings& settings, unsigned data) {
  if (settings.quick && data > 1'000) return;
  add_cell("blocks", concat(data), "decode", settings.quick ? 5 : 9, [=](benchmark::State& state) {
    Coded({data, data / 9}, Generator::backblaze, symbol_bytes).time_beside_encoding(state, data / 10);
  });
}

}  // namespace

void add_reed_solomon_cells(const Settings& settings) {
  for (const std::size_t kib : {1, 64}) {
    for (const Counts shape : wide_codes) add_job_cells(settings, shape, kib, true);
    for (const Counts shape : narrow_codes) add_job_cells(settings, shape, kib, false);
  }
  add_shape_cells(settings, "tape", tape_codes);
  add_shape_cells(settings, "listed", other_listed_codes);
  add_shape_cells(settings, "unlisted", unlisted_codes);
  for (const unsigned data : large_blocks) add_block_cell(settings, data);
}

}  // namespace regrow::bench
