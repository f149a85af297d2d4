#pragma once

#include <regrow/steps.hpp>

#include "shards/format/message.hpp"
#include "shards/io/stream.hpp"
#include "shards/scan/scan.hpp"
#include "shards/steps/shard_writer.hpp"

// The four steps of driver.hpp one by one, for callers who carry the reports, plans and messages themselves.
// The first, third and fourth touch one node and no other. A stale plan is an error here, as only the caller
// can start again.
namespace regrow {

/// Step 2. Step 1 is scan_nodes() and write_report().
PlannedRepair plan_from_reports(std::span<const ByteView> reports, const RepairOptions& options,
                                const RunOptions& run);

/// Step 3. `open` gives the shards that a section is made from.
steps::Summary send_sections(const PlanDocument& plan, std::span<const Section> sections,
                             const std::function<NodeReader(const Section&)>& open, Sink& message,
                             const RunOptions& run);

/// Step 4 for the plan's file with this index. False if the node had nothing left to write.
bool rebuild_shards(const NodeReader& node, const OpenWriter& open_writer, const PlanDocument& plan,
                    unsigned file, std::span<const Message> messages, Crew crew, Notes& notes);
}  // namespace regrow
