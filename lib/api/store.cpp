#include <regrow/store.hpp>

#include "store/decode.hpp"
#include "store/encode.hpp"
#include "store/mend/steps.hpp"
#include "store/repair_store.hpp"
#include "store/scan/survey.hpp"

namespace regrow {
namespace {

using Path = std::filesystem::path;

std::vector<std::string> as_strings(const PathList& paths) {
  return {paths.paths().begin(), paths.paths().end()};
}

}  // namespace

FileSummary encode_file(const Code& code, const Path& file, const Path& store, const EncodeOptions& options) {
  EncodeOptions named = options;
  if (named.name.empty()) named.name = file.filename();
  return encode_to_store(disk(), code, *file_source(file), store, named);
}

FileSummary encode_stream(const Code& code, std::istream& input, const Path& store,
                          const EncodeOptions& options) {
  return encode_to_store(disk(), code, *stream_source(input), store, options);
}

FileSummary decode_file(const PathList& paths, const Path& output, const DecodeOptions& options) {
  return decode_paths(disk(), as_strings(paths), *file_sink(output, options.overwrite), options);
}

FileSummary decode_stream(const PathList& paths, std::ostream& output, const DecodeOptions& options) {
  return decode_paths(disk(), as_strings(paths), *stream_sink(output), options);
}

Health verify_store(const PathList& paths, const RunOptions& run) {
  return verify_paths(disk(), as_strings(paths), run);
}

RepairSummary repair_store(const Path& store, const RepairOptions& options, const RunOptions& run) {
  RepairSummary summary = repair_in_process(disk(), store, options, Writes::yes, run);
  require_nothing_lost(summary);
  return summary;
}

Bytes report_node(const Path& folder, const RunOptions& run) {
  require_folder(disk(), folder);
  const NodeFolder node(disk(), folder, LockMode::shared);
  Notes notes;
  return report_folder(node, scan_folder(node, run), notes);
}

void send_node(const Path& folder, ByteView plan, std::ostream& message, const RunOptions& run) {
  require_folder(disk(), folder);
  send_from_folder(NodeFolder(disk(), folder, LockMode::shared), read_plan(plan), *stream_sink(message), run);
}

void rebuild_node(const Path& folder, unsigned node, ByteView plan, const PathList& messages,
                  const RunOptions& run) {
  const Plan parsed = read_plan(plan);
  Notes notes;
  rebuild_folder(NodeFolder(disk(), folder, LockMode::exclusive), node, parsed,
                 open_messages(disk(), as_strings(messages), parsed), run, notes);
}

}  // namespace regrow
