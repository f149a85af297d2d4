// Steps 3 and 4: a node sends its message, and a node rebuilds from the others'.
#include "base/parallel.hpp"
#include "shards/format/names.hpp"
#include "shards/steps/carry_out.hpp"
#include "shards/steps/steps.hpp"

namespace regrow {
namespace {

std::uint64_t send_section(const NodeReader& node, const Plan& plan, const FilePlan& file_plan, Sink& message,
                           Crew crew) {
  const StoredFile& file = file_plan.file;
  const TaskList tasks(file_plan, node.node());
  crew.meter.expect(tasks.size() * file.geometry.segment_bytes());
  const unsigned workers = repair_workers(file, tasks, crew.threads);
  PerWorker<RepairBuffers> worker_buffers(workers);
  std::vector<std::array<std::uint8_t, checksum_bytes>> checksums(workers);
  const auto part_of = [&](unsigned worker) -> MessagePart& {
    return worker_buffers.get(worker, file).parts[node.node()];
  };
  const auto prepare = [&](std::uint64_t index, unsigned worker) {
    const Task task = tasks[index];
    worker_buffers.get(worker, file).make_message_part(node, task);
    store(checksums[worker].data(), message_part_checksum(plan, task.segment, part_of(worker)));
    part_of(worker).emplace_back(checksums[worker]);
  };
  std::uint64_t size = 0;
  parallel_in_order(tasks.size(), workers, prepare, [&](std::uint64_t /*index*/, unsigned worker) {
    message.write(part_of(worker));
    for (const ByteView piece : part_of(worker)) size += piece.size();
    crew.meter.advance(file.geometry.segment_bytes());
  });
  return size;
}

/// Takes one node's message parts from the messages that it was given.
class MessageExchange final : public Exchange {
 public:
  /// Refuses if a message that `node` needs is not there.
  MessageExchange(std::span<const Message> messages, const Plan& plan, unsigned file, unsigned node)
      : file_(file) {
    for (const Message& message : messages) {
      if (const auto sender = message.sender(file)) by_sender_.emplace(*sender, &message);
    }
    for (const SegmentPlan& segment_plan : plan.files[file].segment_plans) {
      for (const unsigned sender : segment_plan.senders) {
        if (sender == node || !segment_plan.needs(node, sender) || by_sender_.contains(sender)) continue;
        refuse("the message from node ", sender, " is missing; node ", node, " needs it for '",
               plan.files[file].file.name, "'");
      }
    }
  }

  void gather(const Task& task, std::span<const NodeReader> here, RepairBuffers& buffers) override {
    for (const unsigned sender : task.segment_plan.senders) {
      if (!task.segment_plan.needs(here[0].node(), sender)) continue;
      // The node's own message is used if it was given. If an earlier run stopped after replacing some
      // shards, the node can no longer make that message from what it holds.
      if (const auto message = by_sender_.find(sender); message != by_sender_.end()) {
        buffers.parts[sender] = message->second->message_part(file_, task, buffers.part_bytes[sender]);
      } else {
        buffers.make_message_part(here[0], task);
      }
    }
  }

 private:
  unsigned file_;
  std::map<unsigned, const Message*> by_sender_;
};

/// Why the folder cannot be that of the plan's `node`, if it cannot.
std::optional<std::string> find_mix_up(const NodeFolder& folder, const FilePlan& plan, unsigned node) {
  const FoundFile* found = folder.catalog().find(plan.file);
  if (found != nullptr && std::ranges::count(found->shards, node, &FoundShard::node) > 0) return {};
  if (contains(plan.moved_nodes, node)) {
    return concat("node ", node, " of '", plan.file.name, "' is not in ", folder.path(),
                  " but in another node's folder; rebuild it there");
  }
  if (found == nullptr || node_of_folder(folder.path()) == node) return {};
  return concat(folder.path(), " holds node ", found->shards[0].node, " of '", plan.file.name, "', not node ",
                node);
}

/// The node that the folder sends for. It has none if the plan took that node's report from another folder.
std::optional<unsigned> find_sender(const NodeFolder& folder, const FilePlan& plan) {
  const std::optional<unsigned> node = folder.node_for(plan.file);
  if (!node || plan.runs.empty()) return {};
  const std::optional<unsigned> named = node_of_folder(folder.path());
  if (!named) return node;
  const bool is_away = named != node;
  const bool reported_away = contains(plan.moved_nodes, *node);
  return is_away == reported_away ? node : std::nullopt;
}

/// Scans as quickly as the node did for its report. The units that the plan writes to are checked in full,
/// because an earlier run may have left a torn record there.
std::vector<NodeScan> scan_again(const NodeReader& node, const FilePlan& plan, Crew crew) {
  ScanOptions options{.quick = contains(plan.quick_nodes, node.node())};
  for (const SegmentPlan& segment_plan : plan.segment_plans) {
    for (const unsigned slot : segment_plan.repair.slots_rebuilt(node.node()))
      add_once(options.checked_units, plan.file.geometry.unit_of(slot));
  }
  return scan_nodes({&node, 1}, crew, options);
}

}  // namespace

steps::Summary send_sections(const Plan& plan, std::span<const Section> sections,
                             const std::function<NodeReader(const Section&)>& open, Sink& message,
                             const RunOptions& run) {
  const Bytes header = write_message_header(plan, sections);
  message.write_bytes(header);
  std::uint64_t size = header.size();
  Meter meter(run.progress);
  for (const Section& section : sections)
    size += send_section(open(section), plan, plan.files[section.file], message, {run.threads, meter});
  message.commit();
  return {.files = sections.size(), .bytes = size};
}

steps::Summary send_from_folder(const NodeFolder& folder, const Plan& plan, Sink& message,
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

bool rebuild_shards(const NodeReader& node, const OpenWriter& open_writer, const Plan& plan, unsigned file,
                    std::span<const Message> messages, Crew crew, Notes& notes) {
  const FilePlan& file_plan = plan.files[file];
  Rebuilding rebuilding(file_plan, {&node, 1}, scan_again(node, file_plan, crew), crew);
  if (!rebuilding.has_work()) return false;
  MessageExchange exchange(messages, plan, file, node.node());
  rebuilding.rehearse(exchange);
  const RepairTally done = rebuilding.carry_out(exchange, open_writer);
  if (!done.failures.empty()) throw Error(done.failures.begin()->second);
  notes.insert(notes.end(), done.notes.begin(), done.notes.end());
  return true;
}

steps::Summary rebuild_folder(const NodeFolder& folder, unsigned node, const Plan& plan,
                              std::span<const Message> messages, const Grant& grant, const RunOptions& run) {
  if (std::ranges::none_of(plan.files, [&](const FilePlan& file) { return node < file.file.code.n(); }))
    refuse("no file in the plan has a node ", node);
  const auto is_mixed_up = [&](const FilePlan& file) { return find_mix_up(folder, file, node).has_value(); };
  if (std::ranges::all_of(plan.files, is_mixed_up) && !contains(plan.files[0].moved_nodes, node))
    refuse(*find_mix_up(folder, plan.files[0], node));
  Meter meter(run.progress);
  steps::Summary summary;
  for (unsigned index = 0; index < plan.files.size(); ++index) {
    const FilePlan& file_plan = plan.files[index];
    if (!contains(file_plan.mended_nodes, node)) continue;
    if (const auto mix_up = find_mix_up(folder, file_plan, node)) refuse(*mix_up);
    const NodeReader reader = folder.open(file_plan.file, node, grant);
    if (!rebuild_shards(reader, write_in_folders(folder.files()), plan, index, messages, {run.threads, meter},
                        summary.notes))
      continue;
    folder.tidy(file_plan.file, summary.notes);
    ++summary.files;
  }
  return summary;
}

std::vector<Message> open_messages(FileSystem& files, const std::vector<std::string>& paths,
                                   const Plan& plan) {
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

}  // namespace regrow
