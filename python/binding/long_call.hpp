#pragma once

#include <chrono>
#include <thread>

#include "binding/arguments.hpp"

namespace regrow::python {

/// Runs the library without the GIL. Meanwhile it watches for Ctrl-C, calls the caller's `progress`, and logs
/// any wait. What Python raises there cancels the work, and is raised again once the library has tidied up.
class LongCall {
 public:
  explicit LongCall(const Keywords& given);

  void run(const std::function<void(const RunOptions&)>& work);

 private:
  bool on_progress(std::uint64_t done, std::uint64_t total);
  /// Takes the GIL for `action`, and returns its answer, or false if Python has raised anything.
  bool in_python(const std::function<bool()>& action);

  unsigned threads_;
  py::object progress_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point checked_ = std::chrono::steady_clock::now();  // By the caller alone.
  std::exception_ptr raised_;                                                         // Guarded by the GIL.
};

/// The result of `work(run_options)`, which must not touch Python.
template <class Work>
auto long_call(const Keywords& given, const Work& work) {
  std::optional<decltype(work(RunOptions{}))> result;
  LongCall(given).run([&](const RunOptions& run) { result.emplace(work(run)); });
  return std::move(result).value();
}

}  // namespace regrow::python
