// Steps 3 and 4: a node sends its message, and a node rebuilds from the others'.
#include "base/parallel.hpp"
#include "store/format/names.hpp"
#include "store/steps/rebuilder.hpp"
#include "store/steps/steps.hpp"

namespace regrow {
namespace {

std::uint64_t send_section(const NodeReader& node, const Plan& plan, const FilePlan& file_plan, Sink& message,
                           unsigned threads, Meter& meter) {
  const StoredFile& file = file_plan.file;
  const TaskList tasks(file_plan, [&](const SegmentPlan& segment_plan) {
    return contains(segment_plan.senders(), node.node());
  });
  meter.expect(tasks.size() * file.geometry.segment_bytes());
  const unsigned workers = repair_workers(file, tasks, threads);
  PerWorker<RepairBuffers> worker_buffers(workers);
  std::vector<MessagePart> message_parts(workers);
  std::vector<std::array<std::uint8_t, checksum_bytes>> checksums(workers);
  std::uint64_t size = 0;
  const auto prepare = [&](std::uint64_t index, unsigned worker) {
    RepairBuffers& buffers = worker_buffers.get(worker, file);
    const Task task = tasks[index];
    message_parts[worker] = buffers.make_message_part(node, task);
    store(checksums[worker].data(), message_part_checksum(plan, task.segment, message_parts[worker]));
  };
  parallel_in_order(tasks.size(), workers, prepare, [&](std::uint64_t /*index*/, unsigned worker) {
    message_parts[worker].emplace_back(checksums[worker]);
    message.write(message_parts[worker]);
    for (const ByteView part : message_parts[worker]) size += part.size();
    meter.advance(file.geometry.segment_bytes());
  });
  return size;
}

/// By sender. Refuses if one that `node` needs is not there.
std::map<unsigned, const Message*> sort_messages(std::span<const Message> messages, unsigned file,
                                                 const FilePlan& plan, unsigned node) {
  std::map<unsigned, const Message*> by_sender;
  for (const Message& message : messages) {
    if (const auto sender = message.sender(file)) by_sender.emplace(*sender, &message);
  }
  for (const SegmentPlan& segment_plan : plan.segment_plans) {
    for (const unsigned sender : segment_plan.senders()) {
      if (segment_plan.needs(node, sender) && !by_sender.contains(sender)) {
        refuse("the message from node ", sender, " is missing; node ", node, " needs it for '",
               plan.file.name, "'");
      }
    }
  }
  return by_sender;
}

/// Why the folder cannot be that of the plan's `node`, if it cannot.
std::optional<std::string> find_mix_up(const NodeFolder& folder, const FilePlan& plan, unsigned node) {
  const FoundFile* found = folder.catalog().find(plan.file);
  const auto is_own = [&](const FoundShard& shard) { return shard.node == node; };
  if (found != nullptr && std::any_of(found->shards.begin(), found->shards.end(), is_own)) return {};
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

/// As the node did for its report. An earlier run may have left a torn record, so what it writes to is
/// checked.
NodeScan scan_again(const NodeReader& node, const FilePlan& plan, unsigned threads, Meter& meter) {
  if (!contains(plan.quick_nodes, node.node())) return std::move(scan_nodes({&node, 1}, threads, meter)[0]);
  std::vector<unsigned> written;
  for (const SegmentPlan& segment_plan : plan.segment_plans) {
    if (const Recipe::Rebuild* rebuild = segment_plan.rebuild_of(node.node())) {
      for (const unsigned slot : rebuild->slots) add_once(written, plan.file.geometry.unit_of(slot));
    }
  }
  return std::move(scan_nodes_quickly({&node, 1}, threads, meter, written)[0]);
}

}  // namespace

steps::Summary send_from_folder(const NodeFolder& folder, const Plan& plan, Sink& message,
                                const RunOptions& run) {
  std::vector<Section> sections;
  for (unsigned file = 0; file < plan.files.size(); ++file) {
    if (const auto node = find_sender(folder, plan.files[file])) sections.push_back({file, *node});
  }
  const Bytes header = write_message_header(plan, sections);
  message.write_bytes(header);
  std::uint64_t size = header.size();
  Meter meter(run.progress);
  for (const Section& section : sections) {
    const FilePlan& file_plan = plan.files[section.file];
    if (const FoundFile* found = folder.catalog().find(file_plan.file)) {
      message.limit_readers(narrowest_permissions(folder.files(), found->paths()));
    }
    size +=
        send_section(folder.open(file_plan.file, section.node), plan, file_plan, message, run.threads, meter);
  }
  message.commit();
  return {.files = sections.size(), .bytes = size};
}

unsigned rebuild_folder(const NodeFolder& folder, unsigned node, const Plan& plan,
                        std::span<const Message> messages, const Grant& grant, const RunOptions& run,
                        Notes& notes) {
  const bool is_known = std::any_of(plan.files.begin(), plan.files.end(),
                                    [&](const FilePlan& file) { return node < file.file.code.n(); });
  if (!is_known) refuse("no file in the plan has a node ", node);
  const auto is_mixed_up = [&](const FilePlan& file) { return find_mix_up(folder, file, node).has_value(); };
  const bool all_mixed_up = std::all_of(plan.files.begin(), plan.files.end(), is_mixed_up);
  if (all_mixed_up && !contains(plan.files[0].moved_nodes, node))
    refuse(*find_mix_up(folder, plan.files[0], node));
  Meter meter(run.progress);
  unsigned repaired = 0;
  for (unsigned index = 0; index < plan.files.size(); ++index) {
    const FilePlan& file_plan = plan.files[index];
    if (!contains(file_plan.mended_nodes, node)) continue;
    const StoredFile& file = file_plan.file;
    if (const auto mix_up = find_mix_up(folder, file_plan, node)) refuse(*mix_up);
    const NodeReader reader = folder.open(file, node, grant);
    Rebuilder rebuilder(file_plan, reader, scan_again(reader, file_plan, run.threads, meter));
    if (!rebuilder.has_work()) continue;
    const auto by_sender = sort_messages(messages, index, file_plan, node);

    const TaskList& tasks = rebuilder.tasks();
    const unsigned workers = repair_workers(file, tasks, run.threads);
    PerWorker<RepairBuffers> worker_buffers(workers);
    const auto run_task = [&](std::uint64_t number, unsigned worker) {
      RepairBuffers& buffers = worker_buffers.get(worker, file);
      const Task task = tasks[number];
      const auto read = [&](unsigned sender) {
        // Only a node that was stopped between two of its shards cannot make its own message part again.
        if (sender == node && !by_sender.contains(node)) return buffers.make_message_part(reader, task);
        return by_sender.at(sender)->message_part(index, task, buffers.received[sender]);
      };
      rebuilder.rebuild(task, read, buffers);
      meter.advance(file.geometry.segment_bytes());
    };
    // A rehearsal, so that one bad message leaves the shards in use untouched.
    const bool rehearse = rebuilder.writes_in_place();
    meter.expect((rehearse ? 2 : 1) * tasks.size() * file.geometry.segment_bytes());
    if (rehearse) parallel_for(tasks.size(), workers, run_task);
    rebuilder.start(folder.files());
    parallel_for(tasks.size(), workers, run_task);
    rebuilder.commit(notes);
    folder.tidy(file, notes);
    ++repaired;
  }
  return repaired;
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
