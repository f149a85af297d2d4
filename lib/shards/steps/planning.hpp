#pragma once

#include "shards/format/plan.hpp"
#include "shards/scan/damage_map.hpp"
#include "shards/scan/scan.hpp"
#include "shards/steps/costs.hpp"
#include "shards/steps/rare_losses.hpp"
#include "shards/steps/tally.hpp"

namespace regrow {

/// What can be done for the segments that are in one state.
struct StateOutcome {
  std::size_t state = 0;
  Shortfall shortfall{};
  bool has_sound_stripe = true;             ///< Whether any part of such a segment can be repaired.
  RepairTally remarks{};                    ///< The notes, and whether a refresh needs another pass.
  std::optional<SegmentRoutine> routine{};  ///< Nothing if no node has anything to write.
};

/// Asks plan_repair(), and adds what shards need. Unless it `may_refresh`, a refresh is left for a later
/// pass. A plan that `uses_padding` is for the file's last segment alone.
StateOutcome plan_state(const DamageMap& damage_map, const RareLosses& rare_losses, std::size_t state,
                        const RepairOptions& options, bool may_refresh, bool uses_padding);

struct FileOutcome {
  FileSchedule schedule;
  RepairTally tally{};  ///< What was checked, what is beyond repair, and the notes.
};

/// Step 2 for one file. Throws StalePlan rather than overwrite anything while packets are taken on trust.
///
/// `older_survives` says that a version which this one has replaced still decodes. A repair overwrites that,
/// so the plan does nothing unless the reported version decodes too. `has_corrections` says that the reports
/// count packets which are not yet on their disks. A refresh relies on the packets that it leaves, so it then
/// waits.
FileOutcome plan_file(const FileReport& report, RepairOptions options, bool older_survives, Crew crew,
                      bool has_corrections = false);

/// Whether the node is skipped or away, so that nothing is written to it.
inline bool is_left_unrepaired(const RepairOptions& options, unsigned node) {
  return contains(options.skip, node) || contains(options.away, node);
}

/// Refuses a node that is skipped or away, and that none of the files has.
void check_absent_nodes(const RepairOptions& options, unsigned most_nodes);

}  // namespace regrow
