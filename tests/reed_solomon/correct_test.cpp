#include <set>

#include "reed_solomon/buffers.hpp"

namespace regrow::test {
namespace {

std::vector<ReedSolomon> correcting_codes() {
  std::vector<ReedSolomon> codes;
  for (const Generator generator : all_generators) {
    for (const auto& [n, k] : {std::pair{3U, 1U}, {6, 4}, {9, 6}, {14, 10}, {16, 8}}) {
      codes.emplace_back(n, k, generator);
    }
    codes.emplace_back(256, 250, generator);
    codes.emplace_back(11, 6, generator, 16);
    codes.emplace_back(8, 4, generator, 32);
  }
  return codes;
}

// A stripe, some of whose buffers are lost, and the damage that has been done to the others.
struct DamagedStripe {
  DamagedStripe(const ReedSolomon& code, std::size_t word_count, unsigned losses, Random& source)
      : random(source),
        word(code.field().word_bytes()),
        words(word_count),
        whole(random_stripe(code, words * word, random)),
        buffers(whole),
        survivors(shuffled(code.n(), random)),
        lost(survivors.end() - losses, survivors.end()),
        checks(code.n() - code.k() - losses) {
    survivors.resize(code.n() - losses);
    for (const unsigned buffer : lost) std::ranges::fill(buffers[buffer], 0xA5);
  }

  /// Changes each of the words from `first` up to `end`, in `count` random buffers.
  void spoil(std::size_t first, std::size_t end, unsigned count) {
    for (const unsigned index : some_of(static_cast<unsigned>(survivors.size()), count, random)) {
      wrong.insert(survivors[index]);
      for (std::size_t at = first; at < end; ++at) {
        buffers[survivors[index]][at * word + random.below(word)] ^=
            static_cast<std::uint8_t>(1 + random.below(255));
      }
    }
  }

  Numbers correct(const ReedSolomon& code) { return code.correct(outputs_of(buffers), lost, words * word); }

  Random& random;
  std::size_t word;
  std::size_t words;
  Packets whole;
  Packets buffers;
  Numbers survivors;
  Numbers lost;
  unsigned checks;
  std::set<unsigned> wrong;
};

TEST_CASE("correct mends errors up to its bound at different offsets of different buffers") {
  Random random(1);
  for (const ReedSolomon& code : correcting_codes()) {
    for (unsigned losses = 0; losses <= code.n() - code.k(); ++losses) {
      // Damage that moves with every word, that comes in bursts, and that stays for the whole buffer.
      for (const std::size_t longest : {1, 400, 100'000}) {
        INFO("n = ", code.n(), ", width ", code.field().width(), ", lost ", losses, ", runs of ", longest);
        DamagedStripe stripe(code, longest == 1 ? 40 : 700, losses, random);
        const unsigned most = stripe.checks / 2;
        for (std::size_t at = 0, end = 0; at < stripe.words; at = end) {
          end = std::min(stripe.words, at + 1 + random.below(longest));
          stripe.spoil(at, end, at == 0 || random.below(2) == 0 ? most : random.below(most + 1));
        }
        CHECK(stripe.correct(code) == Numbers(stripe.wrong.begin(), stripe.wrong.end()));
        REQUIRE(stripe.buffers == stripe.whole);
        CHECK(stripe.correct(code).empty());
      }
    }
  }
}

TEST_CASE("correct finds single wrong bytes in long buffers and in wide codes") {
  Random random(2);
  for (const Generator generator : all_generators) {
    for (const ReedSolomon& code : {ReedSolomon(14, 10, generator), ReedSolomon(400, 300, generator, 16)}) {
      DamagedStripe stripe(code, code.n() == 14 ? 50'001 : 200, 0, random);
      for (const std::size_t at : {std::size_t{0}, stripe.words / 3, stripe.words - 2, stripe.words - 1}) {
        stripe.spoil(at, at + 1, stripe.checks / 2);
      }
      CHECK(stripe.correct(code) == Numbers(stripe.wrong.begin(), stripe.wrong.end()));
      CHECK(stripe.buffers == stripe.whole);
    }
  }
}

// With c checks, a word that has more than c / 2 errors can pass only for one that is at least c + 1 away
// from the truth. That cannot be if c is odd and there is just one error too many.
TEST_CASE("past its bound correct refuses and changes nothing or finds the nearest sound stripe") {
  Random random(3);
  unsigned misled = 0;
  for (const ReedSolomon& code : correcting_codes()) {
    for (unsigned trial = 0; trial < 24; ++trial) {
      DamagedStripe stripe(code, 30, trial % (code.n() - code.k()), random);
      const unsigned most = stripe.checks / 2;
      const std::size_t at = 10 + random.below(20U);
      stripe.spoil(0, 10, most);
      stripe.spoil(at, at + 1, most + 1);
      const Packets before = stripe.buffers;
      try {
        stripe.correct(code);
      } catch (const Error& error) {
        CHECK(error.kind() == ErrorKind::unrecoverable);
        CHECK(std::string(error.what()).find("offset " + std::to_string(at * stripe.word) + ":") !=
              std::string::npos);
        CHECK(stripe.buffers == before);
        continue;
      }
      ++misled;
      CHECK(stripe.checks % 2 == 0);
      CHECK(code.verify(inputs_of(stripe.buffers), stripe.words * stripe.word));
      const auto changed = std::ranges::count_if(stripe.survivors, [&](unsigned buffer) {
        const std::uint8_t* const old = &before[buffer][at * stripe.word];
        return !std::equal(old, old + stripe.word, &stripe.buffers[buffer][at * stripe.word]);
      });
      CHECK(changed <= most);
    }
  }
  CHECK(misled > 0);
}

TEST_CASE("correct refuses whole buffers that are too many and bad arguments") {
  Random random(4);
  for (const Generator generator : all_generators) {
    const ReedSolomon code(14, 10, generator);
    DamagedStripe stripe(code, 500, 0, random);
    stripe.spoil(0, 500, 3);
    const Packets before = stripe.buffers;
    check_error(ErrorKind::unrecoverable, "this code corrects 2", [&] { stripe.correct(code); });
    CHECK(stripe.buffers == before);
  }
  const ReedSolomon code(4, 2);
  Packets buffers(4, Bytes(4));
  auto pointers = outputs_of(buffers);
  pointers[1] = nullptr;
  CHECK(code.correct(pointers, Numbers{1}, 4).empty());
  check_error(ErrorKind::invalid, "buffer 1 is null", [&] { code.correct(pointers, 4); });
  check_error(ErrorKind::invalid, "expected 4 buffers", [&] { code.correct({}, 4); });
  check_error(ErrorKind::unrecoverable, "1 buffers are left", [&] {
    code.correct(pointers, Numbers{0, 1, 2}, 4);
  });
}

}  // namespace
}  // namespace regrow::test
