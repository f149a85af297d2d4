// Keeping a stripe right: updates, and checks with and without correction.
#ifdef REGROW_HAS_ISAL
#include <isa-l.h>
#endif

#include <regrow/update_plan.hpp>
#include <stdexcept>

#include "base/fail.hpp"
#include "cells.hpp"
#include "peers.hpp"

namespace regrow::bench {
namespace {

constexpr int upkeep_rounds = 21;
constexpr unsigned written_buffer = 3;

// A stripe of ISA-L's code, and a change to one of its data buffers.
struct PlainWrite {
  explicit PlainWrite(std::size_t length) : bytes(length), stripe(code, bytes), change(1, bytes) {}

  // Runs each contender once, with the change made to the data as well, which must leave the parity right.
  void require_right(const std::vector<Contender>& contenders) const {
    for (const Contender& contender : contenders) {
      for (std::size_t i = 0; i < bytes; ++i) stripe.data[written_buffer][i] ^= change.all()[0][i];
      contender.run();
      if (!code.verify(stripe.buffers.all(), bytes))
        throw std::runtime_error(contender.name + " gave wrong parity");
    }
  }

  std::vector<Contender> peers() {
#ifdef REGROW_HAS_ISAL
    Bytes matrix(14 * 10);
    gf_gen_cauchy1_matrix(matrix.data(), 14, 10);
    ec_init_tables(10, 4, &matrix[10 * 10], tables.all()[0]);
    return {{"isal", [length = static_cast<int>(bytes), prepared = tables.all()[0], from = change.all()[0],
                      to = stripe.parity.data()] {
               ec_encode_data_update(length, 10, 4, written_buffer, prepared, from, to);
             }}};
#else
    return {};
#endif
  }

  ReedSolomon code{14, 10};
  std::size_t bytes;
  EncodedStripe stripe;
  Packets change;
  Packets tables{1, 32 * 10 * 4};
};

void race_plain_update(benchmark::State& state, std::size_t bytes) {
  PlainWrite write(bytes);
  std::vector<Contender> contenders = write.peers();
  const auto update = [&code = write.code, from = write.change.all()[0], to = Outputs(write.stripe.parity),
                       bytes] { code.update(written_buffer, from, to, bytes); };
  contenders.insert(contenders.begin(), {"regrow", update});
  write.require_right(contenders);
  publish(state, race(state, contenders), static_cast<double>(bytes));
}

// The source packet is rewritten too, which ISA-L's call leaves to its caller.
void race_prepared_update(benchmark::State& state, unsigned depth, std::size_t bytes) {
  const Code code({.n = 14, .k = 10, .depth = depth});
  const unsigned source[] = {written_buffer * code.packets()};
  const UpdatePlan plan = plan_update(Inventory(code), source);
  const Packets all(std::size_t{code.n()} * code.packets(), bytes);
  const Pointers data = all.some(0, code.source_packets());
  const Pointers parity = all.some(data.size(), all.all().size() - data.size());
  Pointers written;
  for (const Place& place : plan.writes())
    written.push_back(all.all()[place.node * code.packets() + place.slot]);

  PlainWrite write(bytes);
  const Contender prepared = {"regrow", [&] { plan.apply(write.change.all(), written, bytes); }};
  code.encode(data, parity, bytes);
  prepared.run();
  require_result({{"encoding", [&] { code.encode(data, parity, bytes); }}}, parity, bytes,
                 checksum(parity, bytes));

  std::vector<Contender> contenders = write.peers();
  contenders.insert(contenders.begin(), prepared);
  publish(state, race(state, contenders), static_cast<double>(bytes));
}

enum class StripeCheck { verify, correct_sound, correct_wrong };

void race_check(benchmark::State& state, StripeCheck check, Generator generator, std::size_t bytes) {
  const ReedSolomon code(14, 10, generator);
  const EncodedStripe stripe(code, bytes);
  const Packets noise(1, bytes);
  const Pointers& buffers = stripe.buffers.all();
  const std::uint64_t sound = checksum(buffers, bytes);
  const auto run = [&] {
    // Spoiling the buffer again is on the clock too.
    if (check == StripeCheck::correct_wrong) std::copy_n(noise.all()[0], bytes, buffers[written_buffer]);
    const bool is_right = check == StripeCheck::verify ? code.verify(buffers, bytes)
                                                       : code.correct(buffers, bytes).size() ==
                                                             (check == StripeCheck::correct_wrong ? 1 : 0);
    if (!is_right) throw std::runtime_error("the check gave a wrong answer");
  };
  std::vector<Contender> contenders = {{"regrow", run},
                                       {"encode", [&] { code.encode(stripe.data, stripe.parity, bytes); }}};
  add_isal(contenders, {code.encoding().matrix(), {{stripe.data, stripe.parity}}, bytes});
  publish(state, race(state, contenders), 10.0 * static_cast<double>(bytes));
  run();
  if (checksum(buffers, bytes) != sound) throw std::runtime_error("the stripe has changed");
}

}  // namespace

void add_upkeep_cells(const Settings& settings) {
  for (const std::size_t bytes : {512, 4 << 10, 64 << 10}) {
    add_cell("update", "ReedSolomon", length_name(bytes), upkeep_rounds,
             [=](benchmark::State& state) { race_plain_update(state, bytes); });
  }
  for (const unsigned depth : {2, 4}) {
    for (const std::size_t bytes : {512, 4 << 10}) {
      add_cell("update", concat("depth ", depth, " prepared"), length_name(bytes), upkeep_rounds,
               [=](benchmark::State& state) { race_prepared_update(state, depth, bytes); });
    }
  }

  const std::pair<const char*, StripeCheck> checks[] = {
      {"verify", StripeCheck::verify},
      {"correct sound buffers", StripeCheck::correct_sound},
      {"correct one wrong buffer", StripeCheck::correct_wrong}};
  for (const Generator generator : {Generator::cauchy, Generator::backblaze}) {
    for (const auto& check : checks) {
      for (const std::size_t bytes : {4 << 10, 64 << 10, 1 << 20}) {
        if (settings.quick && bytes > 64 << 10) continue;
        add_cell("check", concat(check.first, generator == Generator::cauchy ? ", cauchy" : ", backblaze"),
                 length_name(bytes), upkeep_rounds,
                 [=](benchmark::State& state) { race_check(state, check.second, generator, bytes); });
      }
    }
  }
}

}  // namespace regrow::bench
