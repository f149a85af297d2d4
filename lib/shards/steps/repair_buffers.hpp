#pragma once

#include "shards/format/message.hpp"
#include "shards/format/packet_checker.hpp"
#include "shards/scan/packet_set.hpp"

namespace regrow {

/// One thread's buffers, for the tasks of one file's plan.
class RepairBuffers {
 public:
  explicit RepairBuffers(const StoredFile& file)
      : checker(file), parts(file.code.n()), part_bytes(file.code.n()), kept_(file.code.n()) {}

  /// Reads some packets that a task relies on, and gives a pointer for each of the node's slots, as
  /// RepairPlan wants them. Throws StalePlan unless the packets are as reported. They stay valid until the
  /// next call.
  std::vector<const std::uint8_t*> read_packets(const NodeReader& node, const Task& task,
                                                std::span<const unsigned> slots);
  /// Likewise for a table of fingerprints.
  Summed read_table(const NodeReader& node, const Task& task, unsigned unit);
  /// Step 3 for one task: sets the node's entry of `parts`, from that node's packets alone.
  void make_message_part(const NodeReader& node, const Task& task);

  PacketChecker checker;
  std::vector<MessagePart> parts;  ///< By sender, for the task in hand.
  std::vector<Buffer> part_bytes;  ///< By sender: room for what is computed or received.
  Buffer new_packets;
  Buffer solved_table;

 private:
  PacketSet packets_;
  // By sender: stored packets that are sent from where they were read.
  std::vector<PacketSet> kept_;
  Record table_;
};

/// How many threads should share the tasks of a list.
unsigned repair_workers(const StoredFile& file, const TaskList& tasks, unsigned threads);

}  // namespace regrow
