#include <iostream>
#include <numeric>
#include <regrow/regrow.hpp>

int main() {
  regrow::Bytes data(8'000'000);
  std::iota(data.begin(), data.end(), 0);

  // Fourteen shards, of which any ten restore the data.
  std::vector<regrow::Bytes> shards = regrow::encode(regrow::Code({.n = 14, .k = 10}), data);

  shards[3].resize(shards[3].size() / 2);  // One node loses half of its shard,
  shards[7].clear();                       // and another loses all.
  const regrow::RepairSummary repaired = regrow::repair(shards);
  std::cout << "sent " << repaired.sent_bytes << " bytes; Reed-Solomon sends " << repaired.conventional_bytes
            << '\n';

  shards.resize(10);
  return regrow::decode(shards) == data ? 0 : 1;
}
