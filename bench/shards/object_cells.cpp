// The one-call functions at (14,10), on one thread and with every check on, beside liberasurecode.
#include <regrow/shards.hpp>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cells.hpp"
#include "object_peer.hpp"
#include "packets.hpp"

namespace regrow::bench {
namespace {

// Both sides allocate their results. Unless the allocator keeps what is freed, page faults are all there is
// to see.
void keep_memory_warm() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
#endif
}

void run_object_cell(benchmark::State& state, ObjectCall call, std::size_t size) {
  keep_memory_warm();
  const Code code({.n = 14, .k = 10});
  const RunOptions run = {.threads = 1};
  const Bytes data = random_bytes(size);
  std::vector<Bytes> shards = encode(code, data, {.run = run});
  const std::span<const Bytes> last_nodes = std::span(shards).last(code.k());
  std::vector<Bytes> reused_shards;
  Bytes reused_data;

  std::vector<Contender> contenders;
  if (call == ObjectCall::encode) {
    contenders = {{"regrow", [&] { benchmark::DoNotOptimize(encode(code, data, {.run = run})); }},
                  {"reusing", [&] { encode_into(code, data, reused_shards, {.run = run}); }}};
  } else if (call == ObjectCall::decode) {
    contenders = {{"regrow", [&] { benchmark::DoNotOptimize(decode(last_nodes, {.run = run})); }},
                  {"reusing", [&] { decode_into(last_nodes, reused_data, {.run = run}); }}};
  } else {
    // The same node is lost each time, so this is the repair of a loss that has been seen before.
    contenders = {{"regrow", [&] { shards[0].clear(), repair(shards, {}, run); }},
                  {"decode", [&] { benchmark::DoNotOptimize(decode(last_nodes, {.run = run})); }}};
  }
  add_liberasurecode(contenders, call, code.n(), code.k(), data);
  const RaceResult outcome = race(state, contenders);

  if (decode(std::span(shards).first(code.k())) != data ||
      (call == ObjectCall::decode && reused_data != data) ||
      (call == ObjectCall::encode && reused_shards != shards)) {
    throw std::runtime_error("regrow gives other bytes");
  }
  publish_times(state, outcome);
  if (call == ObjectCall::repair) state.counters["decodes"] = 1 / outcome.speedup.at("decode");
  state.counters["space"] = static_cast<double>(code.n() * shards.back().size()) / static_cast<double>(size);
}

}  // namespace

void add_object_cells(const Settings& settings) {
  const std::pair<const char*, std::size_t> object_sizes[] = {
      {"4 KiB", 4 << 10}, {"64 KiB", 64 << 10}, {"1 MiB", 1 << 20}, {"16 MiB", 16 << 20}};
  const std::pair<const char*, ObjectCall> calls[] = {
      {"encode", ObjectCall::encode}, {"decode", ObjectCall::decode}, {"repair", ObjectCall::repair}};
  for (const auto& size : object_sizes) {
    for (const auto& call : calls) {
      add_cell("object", size.first, call.first, settings.quick ? 5 : 21,
               [=](benchmark::State& state) { run_object_cell(state, call.second, size.second); });
    }
  }
}

}  // namespace regrow::bench
