// Repairs nodes that share nothing but a transport of your own. Each Node sees only its shard and the bytes
// that reach it.
#include <iostream>
#include <regrow/regrow.hpp>

namespace {

/// Stands in for sockets, a queue or a radio.
struct Transport {
  regrow::Bytes carry(regrow::Bytes bytes) {
    carried += bytes.size();
    return bytes;
  }
  std::size_t carried = 0;
};

struct Node {
  regrow::Bytes report() const { return regrow::report(shard); }
  regrow::Bytes send(regrow::ByteView plan) const { return regrow::send(shard, plan); }
  void rebuild(regrow::ByteView plan, const std::vector<regrow::Bytes>& messages) {
    regrow::rebuild(shard, number, plan, messages);
  }

  unsigned number;
  regrow::Bytes shard;
};

regrow::RepairSummary repair_over(Transport& transport, std::vector<Node>& nodes) {
  std::vector<regrow::Bytes> reports(nodes.size());
  for (const Node& node : nodes) reports[node.number] = transport.carry(node.report());

  const regrow::PlannedRepair planned = regrow::plan(reports);
  const regrow::Bytes plan = transport.carry(planned.plan);

  std::vector<regrow::Bytes> messages(nodes.size());
  for (const Node& node : nodes) messages[node.number] = transport.carry(node.send(plan));

  for (const unsigned number : planned.summary.mended_nodes) nodes[number].rebuild(plan, messages);
  return planned.summary;
}

}  // namespace

int main() {
  regrow::Bytes data(6 << 20);
  for (std::size_t i = 0; i < data.size(); ++i) data[i] = static_cast<std::uint8_t>(i * i / 7);
  try {
    std::vector<Node> nodes;
    for (regrow::Bytes& shard : regrow::encode(regrow::Code({.n = 9, .k = 6}), data)) {
      nodes.push_back({static_cast<unsigned>(nodes.size()), std::move(shard)});
    }
    nodes[2].shard.clear();

    Transport transport;
    const regrow::RepairSummary summary = repair_over(transport, nodes);
    std::cout << "lost " << summary.lost_bytes << " bytes and carried " << transport.carried
              << "; Reed-Solomon carries " << summary.conventional_bytes << '\n';

    const regrow::Bytes restored = regrow::decode(
        {nodes[2].shard, nodes[4].shard, nodes[5].shard, nodes[6].shard, nodes[7].shard, nodes[8].shard});
    return restored == data && transport.carried < summary.conventional_bytes / 2 ? 0 : 1;
  } catch (const regrow::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
