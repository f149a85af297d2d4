#include <algorithm>

#include "plain_stream.hpp"

namespace regrow::test {
namespace {

/// Repair packets of every window, density and number of symbols, among datagrams of up to `longest` bytes.
std::vector<SentPacket> varied_stream(const rlnc::StreamOptions& options, std::size_t longest,
                                      Random& random) {
  PlainSender sender(options);
  std::vector<SentPacket> packets;
  for (unsigned turn = 0; turn < 160; ++turn) {
    // Zeros look like the heads of empty datagrams.
    const std::size_t size = random.below(longest + 1);
    const Bytes datagram = turn % 3 == 0 ? Bytes(size) : random_bytes(size, random.next());
    packets.push_back(sender.source(datagram, random.below<std::uint8_t>(2)));
    if (random.below(5) >= 2) continue;
    const std::size_t window = random.below(3) == 0 ? 1 + random.below(options.window) : options.window;
    const unsigned density = random.below(3) == 0 ? random.below(16U) : 15;
    packets.push_back(sender.repair(window, density, 1 + random.below(3)));
  }
  return packets;
}

struct Channel {
  unsigned bursts_in_100;  // Of the packets, those at which a burst of loss starts.
  unsigned longest_burst;
  unsigned usual_delay;  // In packets. One in fifty comes much later, and as many come twice.

  std::vector<const SentPacket*> carry(const std::vector<SentPacket>& sent, Random& random) const {
    std::multimap<std::size_t, const SentPacket*> by_time;
    for (std::size_t i = 0; i < sent.size(); ++i) {
      if (i != 0 && random.below(100U) < bursts_in_100) i += 1 + random.below(longest_burst);
      if (i >= sent.size()) break;
      by_time.emplace(i + random.below(i != 0 && random.below(50) == 0 ? 70 : usual_delay + 1), &sent[i]);
      if (random.below(50) == 0) by_time.emplace(i + 1 + random.below(70), &sent[i]);
    }
    std::vector<const SentPacket*> arrived;
    arrived.reserve(by_time.size());
    for (const auto& entry : by_time) arrived.push_back(entry.second);
    return arrived;
  }
};

/// Holds a decoder to its promise that each symbol ends up in one datagram, with the right bytes, or in one
/// gap.
class Ledger {
 public:
  Ledger(const rlnc::StreamOptions& options, const std::vector<SentPacket>& sent)
      : origin_(options.first_symbol) {
    for (const SentPacket& packet : sent) {
      if (packet.is_source) sources[packet.first] = &packet;
    }
  }

  /// Returns where the datagrams start.
  std::set<std::size_t> enter(std::span<const rlnc::Datagram> datagrams, std::span<const rlnc::Gap> gaps) {
    std::set<std::size_t> starts;
    for (const rlnc::Datagram& datagram : datagrams) {
      const std::size_t first = datagram.first_symbol - origin_;
      REQUIRE(sources.contains(first));
      const SentPacket& source = *sources[first];
      REQUIRE(std::ranges::equal(datagram.data, datagram_of(source)));
      REQUIRE((datagram.flow == source.flow && datagram.symbols == source.symbols));
      settle(first, datagram.symbols);
      starts.insert(first);
      recovered += datagram.recovered ? 1 : 0;
    }
    for (const rlnc::Gap& gap : gaps) {
      settle(gap.first_symbol - origin_, gap.symbols);
      lost += gap.symbols;
    }
    return starts;
  }

  bool has_no_hole() const { return *settled_.rbegin() - *settled_.begin() + 1 == settled_.size(); }

  std::map<std::size_t, const SentPacket*> sources;
  std::size_t recovered = 0;
  std::size_t lost = 0;

 private:
  void settle(std::size_t first, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) REQUIRE(settled_.insert(first + i).second);
  }

  std::uint32_t origin_;
  std::set<std::size_t> settled_;
};

/// The datagrams that each packet lets a receiver give, by rank alone.
class IdealReceiver {
 public:
  IdealReceiver(const rlnc::StreamOptions& options, const std::map<std::size_t, const SentPacket*>& sources)
      : options_(options), waiting_(sources) {}

  std::set<std::size_t> add(const SentPacket& packet) {
    if (packet.first + options_.history < end_) return {};
    end_ = std::max(end_, packet.first + packet.symbols);
    oracle_.add(packet);
    if (packet.is_source) starts_.insert(packet.first);
    const std::size_t head_symbols = (2 + options_.symbol_size) / options_.symbol_size;
    const bool all_start = options_.max_datagram + 3 <= options_.symbol_size;
    std::set<std::size_t> given;
    for (auto next = waiting_.lower_bound(end_ - std::min(end_, options_.history));
         next != waiting_.end() && next->first < end_; ++next) {
      const std::size_t first = next->first;
      if (!all_start && !starts_.contains(first)) continue;
      if (oracle_.determines(first, head_symbols)) starts_.insert(first + next->second->symbols);
      if (oracle_.determines(first, next->second->symbols)) given.insert(first);
    }
    for (const std::size_t first : given) waiting_.erase(first);
    return given;
  }

 private:
  rlnc::StreamOptions options_;
  std::map<std::size_t, const SentPacket*> waiting_;
  RankOracle oracle_;
  std::set<std::size_t> starts_ = {0};
  std::size_t end_ = 0;
};

TEST_CASE("under loss and reordering a stream decoder gives at each packet just what rank allows") {
  Random random(2);
  std::size_t recovered = 0;
  std::size_t lost = 0;
  for (unsigned trial = 0; trial < 60; ++trial) {
    INFO("trial ", trial);
    const std::size_t symbol_size =
        trial % 10 == 0 ? 1 + trial / 10 % 2 : 4 + random.below(trial % 10 == 1 ? 130 : 9);
    const bool is_short = trial % 5 == 2;
    const std::size_t longest = is_short ? symbol_size - 3 : std::max<std::size_t>(3 * symbol_size - 3, 1);
    const rlnc::StreamOptions options = {.symbol_size = symbol_size,
                                         .window = 2 + random.below<std::size_t>(30),
                                         .max_datagram = is_short ? longest : 65535,
                                         .first_symbol = trial % 2 == 0 ? 0 : UINT32_MAX - 3 * trial,
                                         .field = trial % 7 == 6 ? 1U : 8U,
                                         .history = 62 + random.below<std::size_t>(4)};
    const auto sent = varied_stream(options, longest, random);
    const Channel channel =
        trial % 3 == 0 ? Channel{7, 7, trial % 2 * 4} : Channel{trial / 2, 1, trial % 4 * 2};
    rlnc::StreamDecoder decoder(options);
    Ledger ledger(options, sent);
    IdealReceiver ideal(options, ledger.sources);
    for (const SentPacket* packet : channel.carry(sent, random)) {
      const auto datagrams = feed(decoder, *packet);
      REQUIRE((ledger.enter(datagrams, decoder.lost()) == ideal.add(*packet)));
    }
    decoder.flush();
    ledger.enter({}, decoder.lost());
    CHECK(ledger.has_no_hole());
    recovered += ledger.recovered;
    lost += ledger.lost;
  }
  CHECK(recovered > 500);
  CHECK(lost > 500);
}

TEST_CASE("with outages and datagrams longer than the history each symbol is given or lost once") {
  Random random(3);
  for (unsigned trial = 0; trial < 80; ++trial) {
    INFO("trial ", trial);
    const std::size_t window = 1 + random.below(12);
    const rlnc::StreamOptions options = {.symbol_size = 8,
                                         .window = window,
                                         .first_symbol = UINT32_MAX - 5 * trial,
                                         .history = window + random.below(20)};
    const auto sent = varied_stream(options, trial % 2 == 0 ? 12 : 200, random);
    rlnc::StreamDecoder decoder(options);
    Ledger ledger(options, sent);
    for (const SentPacket* packet : Channel{4, 30, trial % 3 * 3}.carry(sent, random)) {
      const auto datagrams = feed(decoder, *packet);
      const bool is_given = ledger.enter(datagrams, decoder.lost()).contains(packet->first);
      if (packet->is_source) REQUIRE(is_given == decoder.refusal().empty());
    }
    decoder.flush();
    ledger.enter({}, decoder.lost());
    CHECK(ledger.has_no_hole());
    CHECK(decoder.restarts() == 0);
  }
}

TEST_CASE("the middle of a lost datagram is not taken for a datagram") {
  const rlnc::StreamOptions options = {.symbol_size = 8, .window = 4};
  PlainSender sender(options);
  rlnc::StreamDecoder decoder(options);
  feed(decoder, sender.source({1}));
  sender.source({9, 9, 9, 9, 9, /* the second symbol: */ 0, 0, 2, 7, 7});
  CHECK(feed(decoder, sender.repair(1)).empty());
  CHECK(feed(decoder, sender.source({2})).size() == 1);
  const auto whole = feed(decoder, sender.repair(3));
  REQUIRE(whole.size() == 1);
  CHECK((whole[0].first_symbol == 1 && whole[0].data.size() == 10 && whole[0].recovered));
}

TEST_CASE("the longest datagram and the widest window of a stream are recovered") {
  const rlnc::StreamOptions options = {.symbol_size = 700, .window = 4095};
  rlnc::StreamEncoder encoder(options);
  rlnc::StreamDecoder decoder(options);
  for (unsigned i = 0; i < 4100; ++i) decoder.source(source_of(encoder, random_bytes(i % 50, i)));
  const Bytes longest = random_bytes(65535, 1);
  source_of(encoder, longest);
  const auto given = decoder.repair(repair_of(encoder, options.symbol_size, 96));
  REQUIRE(given.size() == 1);
  CHECK(std::ranges::equal(given[0].data, longest));
}

}  // namespace
}  // namespace regrow::test
