#include "shards/io/memory.hpp"
#include "shards/steps/driver.hpp"

namespace regrow {
namespace {

class BufferWriter final : public ShardWriter {
 public:
  /// The shard starts as a copy of `old`.
  BufferWriter(const NodeReader& node, ByteView old, std::map<unsigned, Bytes>& repaired)
      : node_(node.node()), repaired_(repaired), bytes_(old.begin(), old.end()) {
    bytes_.resize(node.file().geometry.shard_bytes());
  }

  File& file() override { return file_; }
  void commit(Notes& /*notes*/) override { repaired_[node_] = std::move(bytes_); }

 private:
  unsigned node_;
  std::map<unsigned, Bytes>& repaired_;
  Bytes bytes_;
  MemoryFile file_{bytes_};
};

}  // namespace

std::vector<NodeReader> BufferCarrier::open() {
  std::vector<NodeReader> nodes;
  nodes.reserve(found_.file.code.n());
  for (unsigned node = 0; node < found_.file.code.n(); ++node) nodes.emplace_back(found_.file, node);
  for (const FoundShard& shard : found_.shards) {
    if (!repaired.contains(shard.node))
      nodes[shard.node].add_shard(shard.unit, shard.path, MemoryFile::to_read(shard.buffer));
  }
  for (const auto& [node, shard] : repaired)
    nodes[node].add_shard(0, concat("shards[", node, "]"), MemoryFile::to_read(shard));
  return nodes;
}

OpenWriter BufferCarrier::writers() {
  return [this](const NodeReader& reader, unsigned /*unit*/, bool anew) {
    const unsigned node = reader.node();
    if (anew) return std::make_unique<BufferWriter>(reader, ByteView(), repaired);
    const ByteView old = repaired.contains(node)
                             ? repaired[node]
                             : std::ranges::find(found_.shards, node, &FoundShard::node)->buffer;
    return std::make_unique<BufferWriter>(reader, old, repaired);
  };
}

}  // namespace regrow
