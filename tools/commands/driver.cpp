#include "commands/driver.hpp"

#include <regrow/store.hpp>

#include "cli/interrupts.hpp"

namespace regrow::cli {

RunOptions Driver::run_options(const Arguments& arguments, Console& console, const std::string& label) const {
  return {.threads = thread_count(arguments),
          .progress = cancel_on_interrupt(console.progress(label)),
          .on_wait = [&console](const std::string& reason) { console.note(reason); }};
}

FileSummary Driver::encode(const Code& code, const std::string& input, const std::string& store,
                           const EncodeOptions& options) const {
  return encode_file(code, input, store, options);
}

FileSummary Driver::decode(const std::vector<std::string>& paths, const std::string& output,
                           const DecodeOptions& options) const {
  return decode_file(paths, output, options);
}

Health Driver::verify(const std::vector<std::string>& paths, const std::string& name,
                      const RunOptions& run) const {
  return name.empty() ? verify_store(paths, run) : verify_file(paths, name, run);
}

RepairSummary Driver::repair(const std::string& store, const RepairOptions& options,
                             const RunOptions& run) const {
  try {
    return repair_store(store, options, run);
  } catch (const RepairError& error) {
    return error.summary();
  }
}

}  // namespace regrow::cli
