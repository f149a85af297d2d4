#include <algorithm>

#include "plain_stream.hpp"

namespace regrow::test {
namespace {

constexpr rlnc::StreamOptions small_stream = {.symbol_size = 12, .window = 8, .max_datagram = 100};

/// A sender whose datagrams all have one length, so that no head or padding betrays a wrong mixture.
struct Talker {
  Talker(std::uint64_t seed, std::uint32_t first_symbol = 0)
      : sender({.symbol_size = 12, .first_symbol = first_symbol}), random(seed) {}

  SentPacket next() { return sender.source(said.emplace_back(random_bytes(9, random.next()))); }
  SentPacket repair() { return sender.repair(small_stream.window); }
  bool has_said(ByteView datagram) const {
    return std::ranges::any_of(said, [&](const Bytes& one) { return std::ranges::equal(one, datagram); });
  }
  std::size_t talk(rlnc::StreamDecoder& decoder, std::size_t count) {
    std::size_t given = 0;
    while (count-- != 0) given += feed(decoder, next()).size();
    return given;
  }

  PlainSender sender;
  Random random;
  std::vector<Bytes> said;
};

SentPacket with_byte(SentPacket packet, std::size_t offset, std::uint8_t value) {
  packet.bytes[offset] = value;
  return packet;
}

TEST_CASE("a short or repeated or stale or foreign packet of a stream is refused and harms nothing") {
  Talker talker(1);
  rlnc::StreamDecoder decoder(small_stream);
  const SentPacket first = talker.next();
  const SentPacket first_repair = talker.repair();
  feed(decoder, first);
  talker.talk(decoder, 300);
  // Two datagrams are missing, and one equation waits for a second.
  talker.next();
  talker.next();
  const SentPacket source = talker.next();
  const SentPacket repair = talker.repair();
  feed(decoder, source);
  feed(decoder, repair);

  const auto check_refused = [&](const SentPacket& packet, std::string_view words) {
    CHECK(feed(decoder, packet).empty());
    CHECK(decoder.lost().empty());
    check_refusal(decoder, words);
  };
  for (std::size_t size = 0; size < 4; ++size) check_refused({true, Bytes(size)}, "too short");
  for (std::size_t size = 0; size < 20; ++size) check_refused({false, Bytes(size)}, "too short");
  check_refused({true, Bytes(105)}, "max_datagram");
  SentPacket longer = repair;
  longer.bytes.push_back(0);
  check_refused(longer, "whole symbols");
  check_refused(with_byte(repair, 3, 0), "empty");
  check_refused(with_byte(repair, 3, 9), "larger than the agreed");
  check_refused(source, "repeats");
  check_refused(first, "stale");
  check_refused(first_repair, "stale");
  for (const std::uint8_t top : Bytes{0x01, 0x7f, 0x80, 0xfe})
    check_refused(with_byte(source, 9, top), "far");
  check_refused(with_byte(repair, 4, 0x40), "far");
  check_refused(Talker(2).next(), "contradicts");
  check_refused(Talker(2, 200).next(), "contradicts");
  CHECK(feed(decoder, repair).empty());
  // A stray that could be the first packet after an outage.
  CHECK(feed(decoder, Talker(3, 5000).next()).size() == 1);

  const auto given = feed(decoder, talker.repair());
  REQUIRE(given.size() == 2);
  CHECK(std::ranges::equal(given[0].data, talker.said[301]));
  CHECK(std::ranges::equal(given[1].data, talker.said[302]));
  CHECK(talker.talk(decoder, 5000) == 5000);
  decoder.flush();
  CHECK((decoder.lost().empty() && decoder.restarts() == 0));
}

TEST_CASE("a recovered length that cannot be is refused and a later repair still serves") {
  // The changes make it longer than max_datagram, reach into the next datagram, and leave padding that is not
  // 0.
  for (const std::uint8_t length_change : Bytes{0x80, 0x10, 0x08}) {
    const rlnc::StreamOptions binary = {.symbol_size = 12, .window = 8, .max_datagram = 100, .field = 1};
    PlainSender sender(binary);
    rlnc::StreamDecoder decoder(binary);
    const Bytes datagram(9, 7);
    sender.source(datagram);
    feed(decoder, sender.source({1}));
    SentPacket damaged = sender.repair(8);
    damaged.bytes[10] ^= length_change;
    CHECK(feed(decoder, damaged).empty());
    check_refusal(decoder, "a length that cannot be");
    const auto given = feed(decoder, sender.repair(8));
    REQUIRE(given.size() == 1);
    CHECK(std::ranges::equal(given[0].data, datagram));
  }
}

TEST_CASE("a stream decoder follows a sender that restarts and loses no datagram") {
  for (const std::uint32_t first_symbol : {0U, 1U << 20, 3U << 30}) {
    for (const std::size_t before : {2, 5, 100, 1000}) {
      INFO("from ", first_symbol, " after ", before);
      rlnc::StreamDecoder decoder(small_stream);
      Talker(1).talk(decoder, before);
      Talker again(2, first_symbol);
      CHECK(again.talk(decoder, 1) == 0);
      CHECK(again.talk(decoder, 1) == 2);
      CHECK(decoder.restarts() == 1);
      CHECK(again.talk(decoder, 80) == 80);
      again.next();
      const auto given = feed(decoder, again.repair());
      REQUIRE(given.size() == 1);
      CHECK(std::ranges::equal(given[0].data, again.said[82]));
    }
  }
}

TEST_CASE("a stream decoder does not mix the symbols of a sender from before and after its restart") {
  Random random(4);
  std::size_t recovered = 0;
  for (unsigned trial = 0; trial < 300; ++trial) {
    INFO("trial ", trial);
    rlnc::StreamDecoder decoder(small_stream);
    for (const std::size_t count :
         {1 + random.below<std::size_t>(trial % 2 == 0 ? 6 : 30), std::size_t{70}}) {
      // Only a source packet can show a restart, so the first one arrives.
      Talker talker(random.next());
      talker.talk(decoder, 1);
      for (std::size_t i = 1; i < count; ++i) {
        const SentPacket packet = i % 3 == 0 ? talker.repair() : talker.next();
        if (random.below(4) == 0) continue;
        for (const rlnc::Datagram& datagram : feed(decoder, packet)) {
          REQUIRE(talker.has_said(datagram.data));
          recovered += datagram.recovered ? 1 : 0;
        }
      }
    }
  }
  CHECK(recovered > 300);
}

TEST_CASE("late packets from before a restart are neither mixed into a stream nor followed") {
  for (const std::uint32_t first_symbol : {0U, 1U << 30}) {
    for (const std::size_t before : {4, 100, 10'000}) {
      INFO("from ", first_symbol, " after ", before);
      rlnc::StreamDecoder decoder(small_stream);
      Talker old(1);
      old.talk(decoder, before - 2);
      const SentPacket late[] = {old.next(), old.next(), old.repair()};
      feed(decoder, late[0]);
      feed(decoder, late[1]);
      Talker again(2, first_symbol);
      CHECK(again.talk(decoder, 3) == 3);
      for (const SentPacket& packet : std::span(late).last(before == 4 ? 1 : 3)) {
        CHECK(feed(decoder, packet).empty());
        check_refusal(decoder, "before its sender restarted");
      }
      CHECK(again.talk(decoder, 200) == 200);
      CHECK(decoder.restarts() == 1);
    }
  }
}

TEST_CASE("a restart is followed at once though its first packets are lost") {
  for (const std::uint32_t missed : {31, 32, 511}) {
    rlnc::StreamDecoder decoder(small_stream);
    Talker(1).talk(decoder, 2000);
    CHECK(Talker(2, missed).talk(decoder, 10) == 10);
  }
}

TEST_CASE("old packets that come again are not a restart but a long run of stale ones is") {
  rlnc::StreamDecoder decoder(small_stream);
  CHECK(Talker(1).talk(decoder, 4000) == 4000);
  CHECK(Talker(1).talk(decoder, 4000) == 0);

  decoder.reset();
  CHECK(Talker(1).talk(decoder, 6000) == 6000);
  CHECK(Talker(2, 1000).talk(decoder, 260) == 5);
  decoder.flush();
  CHECK(std::ranges::equal(decoder.lost(), std::vector<rlnc::Gap>{{1004, 251}}));

  decoder.reset();
  CHECK(Talker(1, 9000).talk(decoder, 10) == 10);  // It joins late.
  CHECK(Talker(2).talk(decoder, 40) == 9);
  CHECK(decoder.restarts() == 2);
}

TEST_CASE("after a long outage a stream goes on at once and the gap is told") {
  rlnc::StreamDecoder decoder(small_stream);
  Talker talker(1);
  talker.talk(decoder, 10);
  for (unsigned i = 0; i < 1000; ++i) talker.next();
  CHECK(talker.talk(decoder, 1) == 1);
  CHECK(talker.talk(decoder, 1) == 1);
  CHECK(std::ranges::equal(decoder.lost(), std::vector<rlnc::Gap>{{10, 746}}));
  CHECK(decoder.acknowledgement() == 756);
  decoder.flush();
  CHECK(std::ranges::equal(decoder.lost(), std::vector<rlnc::Gap>{{756, 254}}));
  CHECK(decoder.acknowledgement() == 1012);
}

}  // namespace
}  // namespace regrow::test
