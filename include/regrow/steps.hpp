#pragma once

// The four steps of shards.hpp, for a node's folder and with files to carry between machines. Steps 1, 3 and
// 4 touch that folder and no other. An output file appears only once it is whole.

#include <regrow/store.hpp>

namespace regrow::steps {

/// For any of the four steps.
struct Options {
  bool overwrite = false;  ///< Whether to replace an existing output file.
  bool quick = false;      ///< For report(): whether to trust the packets that are there.
  RunOptions run{};
};

/// What a node did in step 1, 3 or 4.
struct Summary {
  std::uint64_t files = 0;  ///< The stored files that were reported on, sent for or repaired.
  std::uint64_t bytes = 0;  ///< Of the report or the message.
  std::vector<std::string> notes{};
};

/// Step 1, on every node that is there: writes what its folder still holds.
REGROW_API Summary report(const std::filesystem::path& folder, const std::filesystem::path& output,
                          const Options& options = {});

/// Step 2, anywhere, as regrow::plan() takes it. What is beyond repair is left out of the plan, and listed in
/// the summary. A dry run writes no plan.
REGROW_API RepairSummary plan(const PathList& reports, const std::filesystem::path& output,
                              const RepairOptions& repair = {}, const Options& options = {});

/// Step 3, on every node that reported and is not away: writes the message that it broadcasts.
REGROW_API Summary send(const std::filesystem::path& folder, const std::filesystem::path& plan,
                        const std::filesystem::path& output, const Options& options = {});

/// Step 4, on any node: regrows what it has lost, and hands on the store's mark. Makes the folder if it is
/// missing.
REGROW_API Summary rebuild(const std::filesystem::path& folder, unsigned node,
                           const std::filesystem::path& plan, const PathList& messages,
                           const Options& options = {});

}  // namespace regrow::steps
