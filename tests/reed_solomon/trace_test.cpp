#include "kernel/dispatch.hpp"
#include "reed_solomon/buffers.hpp"
#include "reed_solomon/trace_packing.hpp"

namespace regrow::test {
namespace {

Packets messages_of(const TracePlan& plan, const Packets& buffers) {
  Packets messages;
  for (const unsigned helper : plan.helpers()) {
    plan.send(helper, buffers[helper], messages.emplace_back(plan.message_bytes(buffers[0].size()), 0xA5));
  }
  return messages;
}

Bytes rebuilt_from(const TracePlan& plan, const Packets& messages, std::size_t bytes) {
  Bytes buffer(bytes, 0xA5);
  plan.rebuild(std::vector<ByteView>(messages.begin(), messages.end()), buffer);
  return buffer;
}

// Returns the bits that all helpers sent for each byte.
std::size_t repair_by_traces(const ReedSolomon& code, const Packets& buffers, unsigned lost,
                             const Numbers& away) {
  INFO("n = ", code.n(), ", k = ", code.k(), ", lost ", lost);
  const TracePlan plan = code.plan_trace_repair(lost, away);
  const std::size_t bytes = buffers[0].size();
  const Packets messages = messages_of(plan, buffers);
  CHECK(rebuilt_from(TracePlan::deserialize(plan.serialize()), messages, bytes) == buffers[lost]);
  CHECK(messages[0].size() == (bytes * plan.bits() + 7) / 8);
  CHECK(std::ranges::find_first_of(plan.helpers(), away) == plan.helpers().end());
  CHECK(plan.is_plain() == (plan.helpers().size() * plan.bits() >= 8 * code.k()));
  return plan.helpers().size() * plan.bits();
}

struct TrafficRow {
  unsigned n;
  unsigned k;
  std::size_t bits;  // That all helpers send for a byte.
  std::size_t bits_with_one_away;
};

// Jerasure's last buffer cannot help, so it counts as the one that is away.
void check_traffic(const TrafficRow& row, unsigned losses) {
  Random random(row.n);
  for (const Generator generator : all_generators) {
    const ReedSolomon code(row.n, row.k, generator);
    const Packets buffers = random_stripe(code, 77, random);
    const unsigned last = row.n - 1;
    const bool is_jerasure = generator == Generator::jerasure;
    for (const unsigned lost :
         some_of(is_jerasure ? last : row.n, std::min(losses, last + !is_jerasure), random)) {
      const unsigned away = (lost + 1 + random.below(last)) % row.n;
      CHECK(repair_by_traces(code, buffers, lost, {}) <= (is_jerasure ? row.bits_with_one_away : row.bits));
      CHECK(repair_by_traces(code, buffers, lost, {away}) <=
            (is_jerasure ? 8 * row.k : row.bits_with_one_away));
    }
    if (is_jerasure) {
      CHECK(repair_by_traces(code, buffers, last, {}) <= 8 * row.k);
      CHECK(repair_by_traces(code, buffers, last, {random.below(last)}) <= 8 * row.k);
    }
  }
}

TEST_CASE("trace repair rebuilds every buffer of narrow codes for the stated traffic") {
  const TrafficRow rows[] = {{8, 4, 21, 30},   {9, 6, 42, 42},  {12, 8, 44, 54},   {14, 10, 52, 66},
                             {16, 12, 60, 78}, {16, 8, 30, 44}, {20, 16, 95, 119}, {30, 10, 50, 50}};
  for (const TrafficRow& row : rows) check_traffic(row, row.n);
}

TEST_CASE("trace repair rebuilds buffers of wide codes for the stated traffic") {
  check_traffic({64, 32, 126, 141}, 8);
  check_traffic({256, 128, 255, 382}, 2);
}

TEST_CASE("trace repair rebuilds every buffer of wide codes for the stated traffic" *
          doctest::test_suite("long")) {
  check_traffic({64, 32, 126, 141}, 64);
  check_traffic({256, 128, 255, 382}, 256);
}

TEST_CASE("trace repair saves on Jerasure's last buffer too") {
  Random random(1);
  const ReedSolomon code(16, 8, Generator::jerasure);
  CHECK(repair_by_traces(code, random_stripe(code, 50, random), 15, {}) == 48);
}

TEST_CASE("trace repair serves random shapes and lengths with many nodes away") {
  Random random(2);
  for (unsigned trial = 0; trial < 150; ++trial) {
    const unsigned n = 2 + random.below(trial % 10 == 0 ? 255U : 30U);
    const ReedSolomon code(n, 1 + random.below(n - 1), all_generators[trial % 3]);
    Numbers away = some_of(n, 1 + random.below(n - code.k()), random);
    const unsigned lost = away.back();
    away.pop_back();
    CHECK(repair_by_traces(code, random_stripe(code, trial, random), lost, away) <= 8 * code.k());
  }
}

// Bit `bit` of the symbol for byte `index` of a buffer, in the layout that trace_packing.hpp describes.
std::size_t place_of_bit(std::size_t bytes, unsigned bits, std::size_t index, unsigned bit) {
  const std::size_t runs = 8 / std::gcd(bits, 8U);
  const std::size_t length = bytes / runs;
  if (index >= runs * length) return index * bits + bit;
  const std::size_t across = index / length * bits + bit;
  return (across / 8 * length + index % length) * 8 + across % 8;
}

TEST_CASE("every back end packs trace symbols of every width at any length and alignment") {
  Random random(3);
  for (const std::string& name : backends()) {
    for (unsigned bits = 1; bits < 8; ++bits) {
      INFO(name, ", ", bits, " bits");
      kernel::ByteMap to_symbol = {};
      std::array<kernel::ByteMap, 1> from_symbol = {};
      for (std::uint8_t& image : to_symbol) image = static_cast<std::uint8_t>(random.below(1U << bits));
      for (unsigned bit = 0; bit < bits; ++bit)
        from_symbol[0][bit] = static_cast<std::uint8_t>(random.next());
      const TracePacking packing(bits);
      const Transform sender = packing.sender(to_symbol, kernel::find_backend(name));
      const Transform rebuilder = packing.rebuilder(from_symbol, kernel::find_backend(name));

      for (const std::size_t bytes : {0U, 1U, 7U, 8U + random.below(300U), 2000U + random.below(1000U)}) {
        const std::size_t shift = random.below(64U);
        const Bytes buffer = random_bytes(shift + bytes, bytes);
        Bytes expected_message(shift + (bytes * bits + 7) / 8);
        Bytes expected_buffer(shift + bytes);
        for (std::size_t i = 0; i < bytes; ++i) {
          unsigned symbol = 0;
          for (unsigned bit = 0; bit < 8; ++bit) symbol ^= (buffer[shift + i] >> bit & 1U) * to_symbol[bit];
          for (unsigned bit = 0; bit < bits; ++bit) {
            if ((symbol >> bit & 1) == 0) continue;
            const std::size_t place = place_of_bit(bytes, bits, i, bit);
            expected_message[shift + place / 8] |= static_cast<std::uint8_t>(1 << place % 8);
            expected_buffer[shift + i] ^= from_symbol[0][bit];
          }
        }
        Bytes message(expected_message.size());
        Bytes rebuilt(expected_buffer.size());
        packing.send(sender, to_symbol, ByteView(buffer).subspan(shift), message.data() + shift);
        const ByteView sent = ByteView(message).subspan(shift);
        packing.rebuild(rebuilder, from_symbol, {&sent, 1}, std::span(rebuilt).subspan(shift));
        CHECK(message == expected_message);
        CHECK(rebuilt == expected_buffer);
      }
    }
  }
}

TEST_CASE("a trace plan that saves nothing is the plain repair and says why") {
  Random random(4);
  const std::pair<ReedSolomon, const char*> cases[] = {
      {ReedSolomon(5, 4), "would save nothing"},
      {ReedSolomon(14, 10, Generator::jerasure, 16), "only in GF(2^8)"},
      {ReedSolomon(6, 4, Generator::cauchy, 32), "from 4 whole buffers"}};
  for (const auto& [code, words] : cases) {
    const Packets buffers = random_stripe(code, 40, random);
    const TracePlan plan = code.plan_trace_repair(0);
    CHECK(repair_by_traces(code, buffers, 0, {}) == 8 * code.k());
    CHECK(messages_of(plan, buffers)[0] == buffers[1]);
    CHECK(plan.note().find(words) != std::string::npos);
  }
  CHECK(ReedSolomon(14, 10).plan_trace_repair(0).note().empty());
}

TEST_CASE("a trace plan refuses wrong sizes and helpers by name") {
  const ReedSolomon code(14, 10);
  const TracePlan plan = code.plan_trace_repair(3);
  Packets messages = messages_of(plan, Packets(14, Bytes(100)));
  messages[4].pop_back();
  const auto refused = [](const char* words, const auto& call) {
    check_error(ErrorKind::invalid, words, call);
  };
  refused("the message of helper 5 has 49 bytes; for a buffer of 100 it must have 50",
          [&] { rebuilt_from(plan, messages, 100); });
  refused("helper 0 has 50 bytes", [&] { rebuilt_from(plan, messages, 101); });
  refused("expected 13 messages, not 0", [&] { rebuilt_from(plan, {}, 100); });
  refused("helper 0 has room for 49", [&] { plan.send(0, Bytes(100), messages[4]); });
  refused("buffer 3 is not a helper", [&] { plan.send(3, Bytes(100), messages[0]); });
  refused("no buffer 14", [&] { code.plan_trace_repair(14); });
  refused("no buffer 20", [&] { code.plan_trace_repair(0, Numbers{20}); });
  check_error(ErrorKind::unrecoverable, "9 buffers are left", [&] {
    code.plan_trace_repair(0, Numbers{1, 2, 3, 4});
  });
}

Bytes from_hex(std::string_view text) {
  Bytes bytes;
  for (std::size_t i = 0; i < text.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoul(std::string(text.substr(i, 2)), nullptr, 16)));
  }
  return bytes;
}

TEST_CASE("frozen trace plans still open and make the same messages") {
  struct Frozen {
    ReedSolomon code;
    const char* plan;
    const char* messages;  // For buffers of 11 bytes, end to end.
  };
  const Frozen samples[] = {
      {ReedSolomon(14, 10),
       "524752575452414301000e0000000a000000000803000d0000000000010002000400050006000700080009000a000b00"
       "0c000d0004a82d32c6f77301856c025b31043a000834cf102b26208a3e40821d806514db49874884a7",
       "a671ad40b80085801202d502560b5d5f2501ddf67f2ea2060357bc2a9e0eff7b9b130f0828c743bda506c3e3220fb60f"
       "ebbeb672e1099938e866150330aaff68030f95a48c839403777aea1bbc09"},
      {ReedSolomon(8, 4, Generator::backblaze),
       "52475257545241430100080000000400000002080700070000000000010002000300040005000600036169eb595100af"
       "2c017a9b0251b604951708d22910d79620173640f5cfc71c2908369d",
       "1face19201a2948a40008457aba4014e52ec4800e8df489401d59ab18200616e78f300"},
      {ReedSolomon(16, 8, Generator::jerasure),
       "52475257545241430100100000000800000001080f000c00000000000100020003000400050006000700080009000a00"
       "0b000409f67b2fabfe01e393025a8e044c62085239103aec20ffcd40aff68092279d3cb0c3d36e",
       "fd0262775c01dc9f14d95a02c335155891069071b8a2a00445ea963e0f003741547821003bde41f57c0c5a98041b2c04"
       "799571a6ac0ce7198caf920328874b5c190dd73feaa96e0b"},
      {ReedSolomon(3, 2), "52475257545241430100030000000200000000080000020000000100020008106467803ddee729",
       "5c35334642e481324edd2da0328d7f1d2d1498f0737f"},
  };
  for (const Frozen& sample : samples) {
    Random random(5);
    const Packets buffers = random_stripe(sample.code, 11, random);
    const TracePlan plan = TracePlan::deserialize(from_hex(sample.plan));
    const Packets messages = messages_of(plan, buffers);
    Bytes joined;
    for (const Bytes& message : messages) joined.insert(joined.end(), message.begin(), message.end());
    CHECK(joined == from_hex(sample.messages));
    CHECK(rebuilt_from(plan, messages, 11) == buffers[plan.lost()]);
    CHECK(plan.serialize() == from_hex(sample.plan));
  }
}

TEST_CASE("a trace plan with any byte changed or cut off is refused") {
  const Bytes sound = ReedSolomon(14, 10).plan_trace_repair(3).serialize();
  for (std::size_t at = 0; at < sound.size(); ++at) {
    Bytes changed = sound;
    changed[at] ^= 4;
    check_error(ErrorKind::invalid, "trace plan", [&] { TracePlan::deserialize(changed); });
    check_error(ErrorKind::invalid, "trace plan", [&] { TracePlan::deserialize(ByteView(sound).first(at)); });
  }
}

}  // namespace
}  // namespace regrow::test
