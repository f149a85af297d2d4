// The paper's own system, end to end. Ten caches hold a file so that any four restore it. In each round two
// of them lose half of their packets, a third is out of range, and the other seven broadcast over a medium
// that loses a fifth of all packets. Each broadcast, and the plan itself, travels as an rlnc object.
#include <algorithm>
#include <bit>
#include <iostream>
#include <map>
#include <numeric>
#include <random>
#include <regrow/regrow.hpp>

namespace {

using regrow::Bytes;
using regrow::ByteView;

constexpr unsigned n = 10;
constexpr unsigned k = 4;
constexpr unsigned damaged = 2;
constexpr unsigned packets = 10;  // That each cache holds.
constexpr unsigned lose = 5;
constexpr unsigned rounds = 100;
constexpr std::size_t packet_bytes = 16'000;

/// Pointers to the packets that lie end to end in `bytes`.
std::vector<std::uint8_t*> packets_in(Bytes& bytes) {
  std::vector<std::uint8_t*> pointers;
  for (std::size_t start = 0; start < bytes.size(); start += packet_bytes) pointers.push_back(&bytes[start]);
  return pointers;
}

/// Every listener misses packets of its own. One parity packet serves all of them, whichever they missed.
class Medium {
 public:
  /// Sends until each listener has the message, and returns what they decoded. It does not count the word
  /// with which they say so.
  std::map<unsigned, Bytes> broadcast(ByteView message, const std::vector<unsigned>& listeners) {
    regrow::rlnc::ObjectEncoder encoder(message);
    std::vector<regrow::rlnc::ObjectDecoder> decoders(listeners.size());
    std::map<unsigned, Bytes> heard;
    for (Bytes packet(encoder.packet_size()); heard.size() < listeners.size(); on_air += packet.size()) {
      encoder.write(packet);
      for (std::size_t i = 0; i < listeners.size(); ++i) {
        if (random_() % 5 == 0 || !decoders[i].add(packet) || !decoders[i].complete()) continue;
        heard[listeners[i]].assign(decoders[i].data().begin(), decoders[i].data().end());
      }
    }
    return heard;
  }

  std::size_t on_air = 0;

 private:
  std::minstd_rand random_{1};
};

class Caches {
 public:
  explicit Caches(Bytes file) : held_(n, Bytes(packets * packet_bytes)) {
    for (unsigned node = 0; node < n; ++node) {
      code_.encode_node(node, packets_in(file), packets_in(held_[node]), packet_bytes);
    }
  }

  void damage(unsigned node, unsigned slot) {
    std::fill_n(&held_[node][slot * packet_bytes], packet_bytes, 0);
    inventory_.lose(node, slot);
  }

  /// Returns the bytes that the helpers had to get across.
  std::size_t repair(Medium& medium, unsigned away) {
    const regrow::RepairPlan plan = regrow::plan_repair(inventory_, {.away = {away}});
    std::vector<unsigned> in_range = plan.senders();
    for (const unsigned node : plan.receivers()) {
      if (std::ranges::count(in_range, node) == 0) in_range.push_back(node);
    }
    const auto plans = medium.broadcast(plan.serialize(), in_range);
    const auto plan_of = [&](unsigned node) { return regrow::RepairPlan::deserialize(plans.at(node)); };

    std::map<unsigned, Bytes> heard;
    for (const unsigned node : plan.senders()) {
      Bytes message(plan.sent_packets(node) * packet_bytes);
      plan_of(node).send(node, packets_in(held_[node]), packets_in(message), packet_bytes);
      for (const auto& [listener, copy] : medium.broadcast(message, plan.receivers())) {
        heard[listener].insert(heard[listener].end(), copy.begin(), copy.end());
      }
    }
    for (const unsigned node : plan.receivers()) {
      plan_of(node).rebuild(node, packets_in(heard[node]), packets_in(held_[node]), packet_bytes);
    }
    plan.apply(inventory_);
    return plan.sent_packets() * packet_bytes;
  }

  /// From the caches whose bits are set.
  Bytes decode(unsigned set) {
    regrow::Decoder decoder(code_);
    std::vector<const std::uint8_t*> accepted;
    for (unsigned node = 0; node < n; ++node) {
      for (unsigned slot = 0; slot < packets && (set >> node & 1) != 0; ++slot) {
        if (decoder.add(inventory_.coefficients(node, slot)))
          accepted.push_back(&held_[node][slot * packet_bytes]);
      }
    }
    Bytes file(code_.source_packets() * packet_bytes);
    decoder.decode(accepted, packets_in(file), packet_bytes);
    return file;
  }

 private:
  regrow::Code code_{{.n = n, .k = k, .packets = packets, .r = damaged, .lose = lose}};
  regrow::Inventory inventory_{code_};
  std::vector<Bytes> held_;
};

std::vector<unsigned> shuffled(unsigned count, std::minstd_rand& random) {
  std::vector<unsigned> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::shuffle(numbers.begin(), numbers.end(), random);
  return numbers;
}

}  // namespace

int main() {
  try {
    std::minstd_rand random(2);
    Bytes file(std::size_t{k} * packets * packet_bytes);
    for (std::uint8_t& byte : file) byte = static_cast<std::uint8_t>(random());
    Caches caches(file);
    Medium medium;
    std::size_t sent = 0;
    for (unsigned round = 0; round < rounds; ++round) {
      const std::vector<unsigned> nodes = shuffled(n, random);
      for (unsigned i = 0; i < damaged; ++i) {
        const std::vector<unsigned> order = shuffled(packets, random);
        for (unsigned j = 0; j < lose; ++j) caches.damage(nodes[i], order[j]);
      }
      sent += caches.repair(medium, nodes[damaged]);
    }

    unsigned sets = 0;
    for (unsigned set = 0; set < 1 << n; ++set) {
      if (std::popcount(set) != k) continue;
      if (caches.decode(set) != file) throw std::runtime_error("a set of caches gives other bytes");
      ++sets;
    }

    // With one cache out of range, the bound is that of a system with one fewer.
    const regrow::Tradeoff curve({.n = n - 1, .k = k, .r = damaged, .rho = {packets - lose, packets}});
    const auto in_all_rounds = [&](regrow::Fraction share) {
      return rounds * file.size() * static_cast<std::size_t>(share.numerator()) /
             static_cast<std::size_t>(share.denominator());
    };
    const std::size_t bound = in_all_rounds(curve.minimum_storage().traffic);
    std::cout << "after " << rounds << " repairs, all " << sets << " sets of " << k << " caches decode\n"
              << bound << " bytes is the bound, and " << bound * 5 / 4 << " with a fifth lost\n"
              << sent << " bytes were the helpers' messages\n"
              << medium.on_air << " bytes were on the air, with plans, headers and parity\n"
              << in_all_rounds(curve.reed_solomon().traffic) * 5 / 4
              << " bytes is the least for Reed-Solomon, with a fifth lost\n";
    return sent == bound ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
