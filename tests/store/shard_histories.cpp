#include "store/shard_histories.hpp"

#include "base/lists.hpp"
#include "store/plain_reader.hpp"

namespace regrow::test {

// A lean record is an original, and holds no coefficients.
std::vector<Vector> stored_vectors(const Code& code, const std::vector<Bytes>& shards) {
  std::vector<Vector> vectors(std::size_t{code.n()} * code.packets());
  for (const Bytes& bytes : shards) {
    const PlainShard shard = read_plainly(bytes);
    for (const PlainPacket& packet : shard.list) {
      if (packet.segment != 0) continue;
      const auto original = code.coefficients(shard.node, packet.slot);
      vectors[shard.node * code.packets() + packet.slot] =
          packet.coefficients.empty() ? Vector(original.begin(), original.end()) : packet.coefficients;
    }
  }
  return vectors;
}

RepairSummary repair_in_four_steps(std::vector<Bytes>& shards, const RepairOptions& options) {
  std::vector<Bytes> reports;
  for (const Bytes& shard : shards) {
    if (!shard.empty()) reports.push_back(report(shard));
  }
  const PlannedRepair planned = plan(reports, options);
  std::vector<Bytes> messages;
  for (unsigned node = 0; node < shards.size(); ++node) {
    if (!shards[node].empty() && !contains(options.away, node))
      messages.push_back(send(shards[node], planned.plan));
  }
  for (const unsigned node : planned.summary.mended_nodes)
    rebuild(shards[node], node, planned.plan, messages);
  return planned.summary;
}

}  // namespace regrow::test
