#include "commands/engine.hpp"

#include "cli/interrupts.hpp"
#include "store/decode.hpp"
#include "store/encode.hpp"

namespace regrow::cli {

RunOptions Engine::run_options(const Arguments& arguments, Console& console, const std::string& label) const {
  return {thread_count(arguments), cancel_on_interrupt(console.progress(label))};
}

FileSummary Engine::encode(const Code& code, const std::string& input, const std::string& store,
                           const EncodeOptions& options) const {
  return encode_to_store(disk(), code, *file_source(input_file(input)), store, options);
}

FileSummary Engine::decode(const std::vector<std::string>& paths, const std::string& output,
                           const DecodeOptions& options) const {
  return decode_paths(disk(), paths, *file_sink(output_file(output), options.overwrite), options);
}

Health Engine::verify(const std::vector<std::string>& paths, const RunOptions& run) const {
  return verify_paths(disk(), paths, run);
}

RepairSummary Engine::repair(const std::string& store, const RepairOptions& options,
                             const RunOptions& run) const {
  return repair_in_process(disk(), store, options, run);
}

std::string input_file(const std::string& path) { return path == "-" ? "/dev/stdin" : path; }

std::string output_file(const std::string& path) { return path == "-" ? "/dev/stdout" : path; }

Options output_options(const std::string& value, const std::string& help) {
  return {{"-o,--output", value, help + "; - is standard output", Occurs::required},
          {"--force", "", "overwrite the output if it exists"}};
}

std::string output_path(const Arguments& arguments, Console& console) {
  std::string path = arguments.text("-o").value();
  if (path == "-") console.reserve_stdout();
  return path;
}

}  // namespace regrow::cli
