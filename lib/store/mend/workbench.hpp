#pragma once

#include <regrow/error.hpp>
#include <regrow/transform.hpp>

#include "store/format/fingerprint.hpp"
#include "store/format/plan.hpp"
#include "store/scan/node_reader.hpp"

namespace regrow {

/// A node no longer holds what it reported. New reports and a new plan put that right.
class StalePlan : public Error {
 public:
  StalePlan(const StoredFile& file, unsigned node, const std::string& change);
};

/// One thread's buffers and prepared transforms, for the tasks of one file's plan.
class Workbench {
 public:
  explicit Workbench(const StoredFile& file) : fingerprinter(file.code.field()) {}

  /// Reads the packets that a task relies on. Throws StalePlan unless they are as reported. They stay valid
  /// until the next call.
  std::vector<const std::uint8_t*> read_packets(const NodeReader& node, const Task& task,
                                                std::span<const unsigned> slots);
  /// Likewise for a table of fingerprints.
  Summed read_table(const NodeReader& node, const Task& task, unsigned unit);

  /// Applies one of the step's matrices, and lays the results end to end.
  void mix(const Step& step, const Matrix& matrix, Inputs inputs, std::uint8_t* results, std::size_t bytes);

  /// Writes the fingerprints of the node's witnesses.
  void fingerprint_witnesses(const NodeReader& node, const Task& task, std::uint8_t* fingerprints);
  /// Computes all that a node broadcasts for a task, from that node's packets alone.
  ByteView make_parcel(const NodeReader& node, const Task& task, Buffer& parcel);

  Fingerprinter fingerprinter;
  Buffer rebuilt_packets;
  Buffer solved_table;
  std::map<unsigned, Buffer> parcels;  ///< By sender.

 private:
  std::vector<Record> packets_;
  Record table_;
  const Step* step_ = nullptr;
  std::map<const Matrix*, Transform> transforms_;  // Of step_.
};

/// How many threads should share the tasks of a schedule.
unsigned repair_workers(const StoredFile& file, const Schedule& schedule, unsigned threads);

}  // namespace regrow
