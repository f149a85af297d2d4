#pragma once

#include <regrow/results.hpp>
#include <regrow/run_options.hpp>

#include "cli/command.hpp"

namespace regrow::cli {

/// Does the work of the four commands on a whole store. This one calls the public library; regrow-mpi has
/// another, so both programs take the same arguments and print the same words.
class Driver {
 public:
  virtual ~Driver() = default;

  /// How an example starts.
  virtual std::string launcher(unsigned /*nodes*/) const { return "regrow"; }
  virtual RunOptions run_options(const Arguments& arguments, Console& console,
                                 const std::string& label) const;

  virtual FileSummary encode(const Code& code, const std::string& input, const std::string& store,
                             const EncodeOptions& options) const;
  virtual FileSummary decode(const std::vector<std::string>& paths, const std::string& output,
                             const DecodeOptions& options) const;
  /// An empty `name` means every file.
  virtual Health verify(const std::vector<std::string>& paths, const std::string& name,
                        const RunOptions& run) const;
  /// What could not be repaired is in the summary, and is no error.
  virtual RepairSummary repair(const std::string& store, const RepairOptions& options,
                               const RunOptions& run) const;
};

}  // namespace regrow::cli
