#pragma once

#include <regrow/steps.hpp>

#include "store/format/message.hpp"
#include "store/io/stream.hpp"
#include "store/mend/node_folder.hpp"
#include "store/scan/scan.hpp"

namespace regrow {

// The four steps of a repair. The first, third and fourth touch one node's folder and no other.

/// Checks all that the folder holds: one scan for each file of its catalog.
std::vector<NodeScan> scan_folder(const NodeFolder& folder, const RunOptions& run);
Bytes report_folder(const NodeFolder& folder, std::span<const NodeScan> scans, Notes& notes);

/// Puts the reports on each file together, leaving out strangers and duplicates. Throws if no file is left.
std::vector<FileReport> merge_reports(std::span<const ByteView> reports, Notes& notes);
PlannedRepair plan_from_reports(std::span<const ByteView> reports, const RepairOptions& options,
                                const RunOptions& run);

steps::Summary send_from_folder(const NodeFolder& folder, const Plan& plan, Sink& message,
                                const RunOptions& run);

/// Returns the number of files that it mended.
unsigned rebuild_folder(const NodeFolder& folder, unsigned node, const Plan& plan,
                        std::span<const Message> messages, const RunOptions& run, Notes& notes);

std::vector<Message> open_messages(FileSystem& files, const std::vector<std::string>& paths,
                                   const Plan& plan);

}  // namespace regrow
