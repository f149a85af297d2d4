#pragma once

#include "shards/notes.hpp"
#include "shards/scan/node_reader.hpp"

namespace regrow {

/// One shard under repair. Threads may write different records of its file at once.
class ShardWriter {
 public:
  virtual ~ShardWriter() = default;
  virtual File& file() = 0;
  virtual void commit(Notes& notes) = 0;
};

/// Opens a unit's shard. Lost records can be written into the shard itself, which cannot harm the others. A
/// shard that is written `anew` starts empty instead, and replaces the old one only at commit().
using OpenWriter =
    std::function<std::unique_ptr<ShardWriter>(const NodeReader& node, unsigned unit, bool anew)>;

}  // namespace regrow
