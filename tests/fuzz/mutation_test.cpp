#include "fuzz/targets.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

TEST_CASE("each fuzz target accepts its seeds and survives seeded changes to them") {
  Random random(1);
  for (const fuzz::Target& target : fuzz::targets()) {
    INFO(std::string(target.name));
    unsigned refused = 0;
    for (const Bytes& seed : target.seeds()) {
      CHECK(target.run(seed));
      for (unsigned trial = 0; trial < 60; ++trial) {
        Bytes input = seed;
        input[random.below(input.size())] = static_cast<std::uint8_t>(random.next());
        if (trial % 6 == 0) input.resize(random.below(input.size()));
        refused += target.run(input) ? 0 : 1;
      }
    }
    CHECK(refused > 0);
  }
}

}  // namespace regrow::test
