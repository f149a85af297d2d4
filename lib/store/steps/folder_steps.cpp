#include "store/steps/folder_steps.hpp"

#include "shards/format/names.hpp"
#include "store/find/locate_nodes.hpp"
#include "store/marks.hpp"
#include "store/steps/folder_carrier.hpp"

namespace regrow::folder_store {
namespace {

/// Why the folder cannot be that of the plan's `node`, if it cannot.
std::optional<std::string> find_mix_up(const LockedFolder& folder, const FileSchedule& schedule,
                                       unsigned node) {
  const FoundFile* found = folder.catalog().find(schedule.file);
  if (found != nullptr && std::ranges::count(found->shards, node, &FoundShard::node) > 0) return {};
  if (contains(schedule.moved_nodes, node)) {
    return concat("node ", node, " of '", schedule.file.name, "' is not in ", folder.path(),
                  " but in another node's folder; rebuild it there");
  }
  if (found == nullptr || node_of_folder(folder.path()) == node) return {};
  return concat(folder.path(), " holds node ", found->shards[0].node, " of '", schedule.file.name,
                "', not node ", node);
}

/// The node that the folder sends for. It has none if the plan took that node's report from another folder.
std::optional<unsigned> find_sender(const LockedFolder& folder, const FileSchedule& schedule) {
  const std::optional<unsigned> node = folder.node_for(schedule.file);
  if (!node || schedule.runs.empty()) return {};
  const std::optional<unsigned> named = node_of_folder(folder.path());
  if (!named) return node;
  const bool is_moved = named != node;
  const bool reported_moved = contains(schedule.moved_nodes, *node);
  return is_moved == reported_moved ? node : std::nullopt;
}

}  // namespace

Bytes report_folder(const LockedFolder& folder, bool quick, const RunOptions& run, Notes& notes) {
  const Catalog& catalog = folder.catalog();
  notes.insert(notes.end(), catalog.notes.begin(), catalog.notes.end());
  Meter meter(run.progress);
  std::vector<FileReport> reports;
  for (const FoundFile& found : catalog.files) {
    const unsigned node = node_in_folder(found, folder.path());
    const NodeReader reader = folder.open(found.file, node);
    reports.push_back(
        collect_reports(found.file, scan_nodes({&reader, 1}, {run.threads, meter}, {.quick = quick}), notes));
    if (found.file.format() >= 3) reports.back().nodes[0].shards = static_cast<unsigned>(found.shards.size());
    for (const FoundShard& shard : found.shards) {
      if (shard.node != node) notes.push_back(concat(shard.path, " belongs to node ", shard.node));
    }
  }
  return write_report(reports);
}

steps::Summary send_from_folder(const LockedFolder& folder, const PlanDocument& plan, Sink& message,
                                const RunOptions& run) {
  std::vector<Section> sections;
  for (unsigned file = 0; file < plan.files.size(); ++file) {
    if (const auto node = find_sender(folder, plan.files[file])) sections.push_back({file, *node});
  }
  const auto open = [&](const Section& section) {
    const StoredFile& file = plan.files[section.file].file;
    if (const FoundFile* found = folder.catalog().find(file))
      message.limit_readers(narrowest_permissions(folder.files(), found->paths()));
    return folder.open(file, section.node);
  };
  return send_sections(plan, sections, open, message, run);
}

steps::Summary rebuild_folder(const LockedFolder& folder, unsigned node, const PlanDocument& plan,
                              std::span<const Message> messages, const Grant& grant, const RunOptions& run) {
  if (std::ranges::none_of(plan.files, [&](const FileSchedule& file) { return node < file.file.code.n(); }))
    refuse("no file in the plan has a node ", node);
  const auto is_mixed_up = [&](const FileSchedule& file) {
    return find_mix_up(folder, file, node).has_value();
  };
  if (std::ranges::all_of(plan.files, is_mixed_up) && !contains(plan.files[0].moved_nodes, node))
    refuse(*find_mix_up(folder, plan.files[0], node));
  Meter meter(run.progress);
  steps::Summary summary;
  for (unsigned index = 0; index < plan.files.size(); ++index) {
    const FileSchedule& schedule = plan.files[index];
    if (const FoundFile* found = folder.catalog().find(schedule.file))
      hand_on_mark(folder.files(), schedule.file.version.mark, *found, {folder.path()}, summary.notes);
    if (!contains(schedule.mended_nodes, node)) continue;
    if (const auto mix_up = find_mix_up(folder, schedule, node)) refuse(*mix_up);
    const NodeReader reader = folder.open(schedule.file, node, grant);
    if (!rebuild_shards(reader, write_in_folders(folder.files()), plan, index, messages, {run.threads, meter},
                        summary.notes))
      continue;
    folder.tidy(schedule.file, summary.notes);
    ++summary.files;
  }
  return summary;
}

std::vector<Message> open_messages(FileSystem& files, const std::vector<std::string>& paths,
                                   const PlanDocument& plan) {
  std::vector<Message> messages;
  for (const std::string& path : paths) {
    const PathKind kind = files.kind(path);
    if (kind != PathKind::file) {
      refuse("the message ", path, kind == PathKind::missing ? " does not exist" : " is not a regular file");
    }
    messages.emplace_back(files.open(path, Access::read), path, plan);
  }
  return messages;
}

}  // namespace regrow::folder_store
