#pragma once

#include <regrow/steps.hpp>

#include "store/format/message.hpp"
#include "store/io/stream.hpp"
#include "store/scan/scan.hpp"
#include "store/steps/node_folder.hpp"

namespace regrow {

// The four steps of a repair. The first, third and fourth touch one node's folder and no other.

/// Checks all that the folder holds: one scan for each file of its catalog.
std::vector<NodeScan> scan_folder(const NodeFolder& folder, const RunOptions& run, bool quick = false);
Bytes report_folder(const NodeFolder& folder, std::span<const NodeScan> scans, Notes& notes);

/// The reports on the current version of a name, and what VersionChoice says of it.
struct ReportedFile {
  FileReport report;
  bool is_ambiguous;
  bool replaced_survives;
};

/// Puts the reports on each file together, leaving out duplicates and all but current versions. With a `name`
/// it keeps that file alone. Throws if no file is left.
std::vector<ReportedFile> merge_reports(std::span<const ByteView> reports, const std::string& name,
                                        Notes& notes);
PlannedRepair plan_from_reports(std::span<const ByteView> reports, const RepairOptions& options,
                                const RunOptions& run);

steps::Summary send_from_folder(const NodeFolder& folder, const Plan& plan, Sink& message,
                                const RunOptions& run);

/// Returns the number of files that it repaired. `grant` is for shards that have no sibling in the folder.
unsigned rebuild_folder(const NodeFolder& folder, unsigned node, const Plan& plan,
                        std::span<const Message> messages, const Grant& grant, const RunOptions& run,
                        Notes& notes);

std::vector<Message> open_messages(FileSystem& files, const std::vector<std::string>& paths,
                                   const Plan& plan);

}  // namespace regrow
