#pragma once

#include "cli/command.hpp"
#include "store/io/stream.hpp"
#include "store/repair_store.hpp"

namespace regrow::cli {

/// Does the work of the four commands on a whole store. This one works on the local disks; regrow-mpi has
/// another, so both programs take the same arguments and print the same words.
class Engine {
 public:
  virtual ~Engine() = default;

  /// How an example starts.
  virtual std::string launcher(unsigned /*nodes*/) const { return "regrow"; }
  virtual RunOptions run_options(const Arguments& arguments, Console& console,
                                 const std::string& label) const;

  virtual FileSummary encode(const Code& code, const std::string& input, const std::string& store,
                             const EncodeOptions& options) const;
  virtual FileSummary decode(const std::vector<std::string>& paths, const std::string& output,
                             const DecodeOptions& options) const;
  virtual Health verify(const std::vector<std::string>& paths, const RunOptions& run) const;
  virtual RepairSummary repair(const std::string& store, const RepairOptions& options,
                               const RunOptions& run) const;
};

/// "-" is standard input, or standard output.
std::string input_file(const std::string& path);
std::string output_file(const std::string& path);

/// -o and --force.
Options output_options(const std::string& value, const std::string& help);
/// The value of -o. If that is standard output, the console's own words move out of its way.
std::string output_path(const Arguments& arguments, Console& console);

}  // namespace regrow::cli
