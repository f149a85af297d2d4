#pragma once

#include <map>
#include <regrow/results.hpp>

#include "shards/notes.hpp"

namespace regrow {

/// The summary of a part of a repair: a step, a file or a pass. Each part returns its own, and its caller
/// adds them up. An attempt that fails returns none, and so leaves no trace.
struct RepairTally : RepairSummary {
  RepairTally& operator+=(const RepairTally& part);
  /// Adds a later pass over the same files. What is still wrong is as that pass found it.
  void add_pass(const RepairTally& later);
  /// Completes the summary for the caller, by turning the two members below into notes and failed_nodes.
  void finish();

  std::map<unsigned, Error> failures{};  ///< By node: the first error that kept it from being repaired.
  Notes until_next_pass{};               ///< Notes that another pass of a refresh makes untrue.
};

/// Throws RepairError if the repair could not do all.
RepairSummary require_complete(RepairSummary summary, int error_number = 0);

}  // namespace regrow
