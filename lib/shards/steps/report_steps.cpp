// Steps 1 and 2: a node reports, and the reports become a plan.
#include "shards/catalog/versions.hpp"
#include "shards/scan/corrections.hpp"
#include "shards/steps/planning.hpp"
#include "shards/steps/steps.hpp"

namespace regrow {
namespace {

void add_report(FileReport& file, NodeReport report, Notes& notes) {
  const auto twin = std::ranges::find(file.nodes, report.node, &NodeReport::node);
  if (twin == file.nodes.end()) {
    file.nodes.push_back(std::move(report));
    return;
  }
  notes.push_back(
      concat("node ", report.node, " of '", file.file.name, "' is reported twice, and counts once"));
  if (std::pair(report.at_home, report.shards) > std::pair(twin->at_home, twin->shards))
    *twin = std::move(report);
}

ShardCount count_reported(const FileReport& report) {
  ShardCount count{&report.file};
  for (const NodeReport& node : report.nodes)
    count.add(node.node, node.shards, node.named_shards, node.spare_shards);
  return count;
}

/// The reports on the current version of a name.
struct ReportedFile {
  FileReport report;
  bool replaced_survives;
};

/// Puts the reports on each file together, leaving out duplicates and all but current versions. With a `name`
/// it keeps that file alone. Throws if no file is left.
std::vector<ReportedFile> merge_reports(std::span<const ByteView> reports, const std::string& name,
                                        Notes& notes) {
  std::map<std::string, std::map<std::uint64_t, FileReport>> by_name;  // Then by tag.
  std::map<std::uint64_t, std::map<std::uint32_t, unsigned>> marks;    // By tag.
  std::map<unsigned, std::vector<std::uint64_t>> unmarked;             // Tags, by node.
  for (const ByteView bytes : reports) {
    for (FileReport& entry : parse_report(bytes)) {
      if (!name.empty() && entry.file.name != name) continue;
      FileReport& version =
          by_name[entry.file.name].try_emplace(entry.file.tag, FileReport{entry.file, {}}).first->second;
      version.file.version.count_mark(entry.file.version.mark, marks[entry.file.tag]);
      if (entry.file.version.mark == 0) unmarked[entry.nodes[0].node].push_back(entry.file.tag);
      add_report(version, std::move(entry.nodes[0]), notes);
    }
  }
  for (const auto& [node, tags] : unmarked) {
    const auto has_mark = [&](std::uint64_t tag) { return marks[tag].size() > marks[tag].count(0); };
    if (std::ranges::any_of(tags, has_mark))
      notes.push_back(
          concat("node ", node, " lacks the store's mark; run rebuild there too, which hands it on"));
  }
  if (by_name.empty() && !name.empty()) refuse("no node reports a file called '", name, "'");
  if (by_name.empty()) fail(ErrorKind::unrecoverable, "too little survives: no node reports a usable shard");
  std::vector<ShardCount> counts;
  for (const auto& [file_name, versions] : by_name) {
    for (const auto& [tag, version] : versions) counts.push_back(count_reported(version));
  }
  const std::set<std::string> names = own_names(counts);
  std::vector<ReportedFile> current;
  std::span<const ShardCount> rest = counts;
  for (auto& [file_name, versions] : by_name) {
    VersionChoice choice = choose_version(rest.first(versions.size()));
    rest = rest.subspan(versions.size());
    if (!names.contains(file_name)) choice = {std::vector(versions.size(), Standing::foreign)};
    notes.insert(notes.end(), choice.notes.begin(), choice.notes.end());
    auto standing = choice.standings.begin();
    for (auto& [tag, version] : versions) {
      if (*standing == Standing::current) {
        // The nodes that gave no report may hold all of a file that these few say is removed.
        const bool is_unsure = version.file.version.is_removed && 2 * reports.size() <= version.file.code.n();
        current.push_back({std::move(version), choice.replaced_survives || is_unsure});
      } else if (!version.file.version.is_removed) {
        for (const NodeReport& node : version.nodes)
          notes.push_back(
              describe_unused(concat("a shard that calls itself node ", node.node), version.file, *standing));
      }
      ++standing;
    }
  }
  return current;
}

}  // namespace

PlannedRepair plan_from_reports(std::span<const ByteView> reports, const RepairOptions& options,
                                const RunOptions& run) {
  RepairTally tally;
  const std::vector<ReportedFile> files = merge_reports(reports, options.name, tally.notes);
  unsigned most_nodes = 0;
  for (const ReportedFile& file : files) most_nodes = std::max(most_nodes, file.report.file.code.n());
  check_absent_nodes(options, most_nodes);
  Meter meter(run.progress);
  std::vector<FileSchedule> schedules;
  for (const auto& [report, replaced_survives] : files) {
    FileOutcome planned = plan_file(report, options, replaced_survives, {run.threads, meter});
    tally += planned.tally;
    tally += count_work(planned.schedule);
    if (!planned.tally.lost_ranges.empty()) advise_on_corrections(report, tally.notes);
    schedules.push_back(std::move(planned.schedule));
  }
  Bytes plan = write_plan(schedules);
  tally.control_bytes += plan.size();
  for (const ByteView report : reports) tally.control_bytes += report.size();
  tally.finish();
  return {std::move(plan), std::move(tally)};
}

}  // namespace regrow
