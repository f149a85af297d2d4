#include <regrow/steps.hpp>

#include "store/io/disk.hpp"
#include "store/paths.hpp"
#include "store/steps/folder_steps.hpp"

namespace regrow {

using namespace folder_store;

namespace {

/// Reads a report or a plan. It stops early if the bytes do not start with `magic`; the parser then says so.
Bytes read_document(Source& source, std::string_view magic) {
  constexpr std::size_t max_bytes = std::size_t{1} << 30;
  constexpr std::size_t step = std::size_t{64} << 10;
  Bytes bytes;
  while (true) {
    bytes.resize(bytes.size() + step);
    const std::size_t count = source.read(std::span(bytes).last(step));
    bytes.resize(bytes.size() - step + count);
    if (count < step || !std::equal(magic.begin(), magic.end(), bytes.begin())) return bytes;
    if (std::max<std::uint64_t>(source.expected_size().value_or(0), bytes.size()) > max_bytes)
      refuse("it is longer than 1 GiB, the limit for a report or a plan");
  }
}

/// Reads a report or a plan and parses it, naming the file if that fails.
template <class Parse>
auto load_document(const Path& path, std::string_view magic, const Parse& parse) {
  const auto source = file_source(path.string());
  try {
    return parse(read_document(*source, magic));
  } catch (const Error& error) {
    fail(error.kind(), path.string(), ": ", error.what());
  }
}

steps::Summary rebuild_in(const Path& folder, unsigned node, const PlanDocument& plan, const PathList& paths,
                          const RunOptions& run) {
  const std::vector<Message> messages = open_messages(disk(), as_strings(paths), plan);
  const Grant grant{.limit = narrowest_permissions(disk(), as_strings(paths))};
  std::vector<std::string> names;
  for (const FileSchedule& file : plan.files) {
    if (contains(file.mended_nodes, node)) names.push_back(file.file.name);
  }
  const LockedFolder locked(disk(), folder.string(), run, LockMode::exclusive, names);
  return rebuild_folder(locked, node, plan, messages, grant, run);
}

}  // namespace

Bytes report_node(const Path& folder, const RunOptions& run) {
  require_folder(disk(), folder.string());
  Notes ignored;
  return report_folder(LockedFolder(disk(), folder.string(), run), false, run, ignored);
}

void send_node(const Path& folder, ByteView plan, std::ostream& message, const RunOptions& run) {
  require_folder(disk(), folder.string());
  const PlanDocument parsed = parse_plan(plan);
  send_from_folder(LockedFolder(disk(), folder.string(), run), parsed, *stream_sink(message), run);
}

void rebuild_node(const Path& folder, unsigned node, ByteView plan, const PathList& messages,
                  const RunOptions& run) {
  rebuild_in(folder, node, parse_plan(plan), messages, run);
}

steps::Summary steps::report(const Path& folder, const Path& output, const Options& options) {
  require_folder(disk(), folder.string());
  const auto sink = file_sink(output.string(), options.overwrite);
  const LockedFolder node(disk(), folder.string(), options.run);
  Summary summary{.files = node.catalog().files.size()};
  const Bytes bytes = report_folder(node, options.quick, options.run, summary.notes);
  summary.bytes = bytes.size();
  sink->write_bytes(bytes);
  sink->commit();
  return summary;
}

RepairSummary steps::plan(const PathList& reports, const Path& output, const RepairOptions& repair,
                          const Options& options) {
  std::vector<Bytes> loaded;
  for (const Path& path : reports.paths()) {
    loaded.push_back(load_document(path, report_magic, [](Bytes bytes) {
      parse_report(bytes);
      return bytes;
    }));
  }
  const auto sink = repair.dry_run ? nullptr : file_sink(output.string(), options.overwrite);
  PlannedRepair planned =
      plan_from_reports(std::vector<ByteView>(loaded.begin(), loaded.end()), repair, options.run);
  if (sink) {
    sink->write_bytes(planned.plan);
    sink->commit();
  }
  return std::move(planned.summary);
}

steps::Summary steps::send(const Path& folder, const Path& plan, const Path& output, const Options& options) {
  require_folder(disk(), folder.string());
  const PlanDocument parsed = load_document(plan, plan_magic, parse_plan);
  const auto sink = file_sink(output.string(), options.overwrite);
  return send_from_folder(LockedFolder(disk(), folder.string(), options.run), parsed, *sink, options.run);
}

steps::Summary steps::rebuild(const Path& folder, unsigned node, const Path& plan, const PathList& messages,
                              const Options& options) {
  return rebuild_in(folder, node, load_document(plan, plan_magic, parse_plan), messages, options.run);
}

}  // namespace regrow
