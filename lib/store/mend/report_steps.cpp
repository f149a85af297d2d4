// Steps 1 and 2: a node reports, and the reports become a plan.
#include "base/fail.hpp"
#include "store/find/strangers.hpp"
#include "store/mend/planning.hpp"
#include "store/mend/steps.hpp"
#include "store/scan/corrections.hpp"

namespace regrow {
namespace {

void add_report(FileReport& file, NodeReport report, Notes& notes) {
  const auto twin = std::find_if(file.nodes.begin(), file.nodes.end(),
                                 [&](const NodeReport& other) { return other.node == report.node; });
  if (twin == file.nodes.end()) {
    file.nodes.push_back(std::move(report));
    return;
  }
  notes.push_back(
      concat("node ", report.node, " of '", file.file.name, "' is reported twice, and counts once"));
  if (std::pair(report.at_home, report.shards) > std::pair(twin->at_home, twin->shards))
    *twin = std::move(report);
}

Census take_census(const FileReport& report) {
  Census census{&report.file};
  for (const NodeReport& node : report.nodes) {
    census.shards += node.shards;
    census.named_shards += node.named_shards;
  }
  return census;
}

}  // namespace

std::vector<NodeScan> scan_folder(const NodeFolder& folder, const RunOptions& run) {
  Meter meter(run.progress);
  std::vector<NodeScan> scans;
  for (const FoundFile& found : folder.catalog().files) {
    const NodeReader node = folder.open(found.file, node_in_folder(found, folder.path()));
    scans.push_back(std::move(scan_nodes({&node, 1}, run.threads, meter)[0]));
  }
  return scans;
}

Bytes report_folder(const NodeFolder& folder, std::span<const NodeScan> scans, Notes& notes) {
  const Catalog& catalog = folder.catalog();
  notes.insert(notes.end(), catalog.notes.begin(), catalog.notes.end());
  std::vector<FileReport> reports;
  for (std::size_t i = 0; i < scans.size(); ++i) {
    reports.push_back(collect_reports(catalog.files[i].file, {scans[i]}, notes));
    for (const FoundShard& shard : catalog.files[i].shards) {
      if (shard.node != scans[i].report.node)
        notes.push_back(concat(shard.path, " belongs to node ", shard.node));
    }
  }
  return write_report(reports);
}

std::vector<FileReport> merge_reports(std::span<const ByteView> reports, Notes& notes) {
  std::map<std::pair<std::string, std::uint64_t>, FileReport> versions;
  for (const ByteView bytes : reports) {
    for (FileReport& entry : read_report(bytes)) {
      const auto key = std::pair(entry.file.name, entry.file.tag);
      add_report(versions.try_emplace(key, FileReport{entry.file, {}}).first->second,
                 std::move(entry.nodes[0]), notes);
    }
  }
  if (versions.empty()) fail(ErrorKind::unrecoverable, "too little survives: no node reports a usable shard");
  std::vector<Census> censuses;
  censuses.reserve(versions.size());
  for (const auto& [key, version] : versions) censuses.push_back(take_census(version));
  const std::vector<bool> strangers = find_strangers(censuses);
  std::vector<FileReport> own;
  auto is_stranger = strangers.begin();
  for (auto& [key, version] : versions) {
    if (*is_stranger++) {
      for (const NodeReport& node : version.nodes) {
        notes.push_back(
            describe_stranger(concat("a shard that calls itself node ", node.node), version.file));
      }
    } else {
      own.push_back(std::move(version));
    }
  }
  return own;
}

PlannedRepair plan_from_reports(std::span<const ByteView> reports, const RepairOptions& options,
                                const RunOptions& run) {
  PlannedRepair planned;
  const std::vector<FileReport> files = merge_reports(reports, planned.summary.notes);
  unsigned most_nodes = 0;
  for (const FileReport& file : files) most_nodes = std::max(most_nodes, file.file.code.n());
  check_skipped_nodes(options, most_nodes);
  std::vector<FilePlan> plans;
  plans.reserve(files.size());
  for (const FileReport& file : files) {
    plans.push_back(plan_file(file, options, run, planned.summary));
    if (!planned.summary.lost_ranges.empty()) advise_on_corrections(file, planned.summary.notes);
  }
  planned.plan = write_plan(plans);
  planned.summary.control_bytes += planned.plan.size();
  for (const ByteView report : reports) planned.summary.control_bytes += report.size();
  return planned;
}

}  // namespace regrow
