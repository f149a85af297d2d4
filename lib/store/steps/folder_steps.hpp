#pragma once

#include "shards/steps/steps.hpp"
#include "store/steps/locked_folder.hpp"

// The steps of shards/steps/steps.hpp that a node takes, for all the files in its folder.
namespace regrow::folder_store {

/// Step 1.
Bytes report_folder(const LockedFolder& folder, bool quick, const RunOptions& run, Notes& notes);

/// Step 3.
steps::Summary send_from_folder(const LockedFolder& folder, const PlanDocument& plan, Sink& message,
                                const RunOptions& run);

/// Step 4. `grant` is for shards that have no sibling in the folder.
steps::Summary rebuild_folder(const LockedFolder& folder, unsigned node, const PlanDocument& plan,
                              std::span<const Message> messages, const Grant& grant, const RunOptions& run);

std::vector<Message> open_messages(FileSystem& files, const std::vector<std::string>& paths,
                                   const PlanDocument& plan);

}  // namespace regrow::folder_store
