#pragma once

#include <regrow/error.hpp>
#include <regrow/transform.hpp>

#include "store/format/fingerprint.hpp"
#include "store/format/message.hpp"
#include "store/scan/node_reader.hpp"

namespace regrow {

/// A node no longer holds what it reported. New reports and a new plan put that right.
class StalePlan : public Error {
 public:
  StalePlan(const StoredFile& file, unsigned node, const std::string& change);
};

/// One thread's buffers and prepared transforms, for the tasks of one file's plan.
class RepairBuffers {
 public:
  explicit RepairBuffers(const StoredFile& file) : fingerprinter(file.code.field()) {}

  /// Reads the packets that a task relies on. Throws StalePlan unless they are as reported. They stay valid
  /// until the next call.
  std::vector<const std::uint8_t*> read_packets(const NodeReader& node, const Task& task,
                                                std::span<const unsigned> slots);
  /// Likewise for a table of fingerprints.
  Summed read_table(const NodeReader& node, const Task& task, unsigned unit);

  /// Applies one of the plan's matrices, and lays the results end to end.
  void mix(const SegmentPlan& segment_plan, const Matrix& matrix, Inputs inputs, std::uint8_t* results,
           std::size_t bytes);

  /// Writes the fingerprints of the node's table sources.
  void fingerprint_table_sources(const NodeReader& node, const Task& task, std::uint8_t* fingerprints);
  /// All that a node broadcasts for a task, from that node's packets alone. A stored packet that is sent as
  /// it is stays where it was read. Valid until the next call for that node.
  MessagePart make_message_part(const NodeReader& node, const Task& task);

  Fingerprinter fingerprinter;
  Buffer rebuilt_packets;
  Buffer solved_table;
  std::map<unsigned, Buffer> received;  ///< By sender.

 private:
  struct Outgoing {
    std::vector<Record> unchanged;
    Buffer computed;
  };

  /// Of one of the plan's matrices; `make` gives the rows to apply.
  const Transform& transform_of(const SegmentPlan& segment_plan, const Matrix& matrix,
                                const std::function<Matrix()>& make);

  std::map<unsigned, Outgoing> outgoing_;  // By sender.
  std::vector<Record> packets_;
  Record table_;
  const SegmentPlan* segment_plan_ = nullptr;
  std::map<const Matrix*, Transform> transforms_;  // Of segment_plan_.
};

/// How many threads should share the tasks of a list.
unsigned repair_workers(const StoredFile& file, const TaskList& tasks, unsigned threads);

}  // namespace regrow
