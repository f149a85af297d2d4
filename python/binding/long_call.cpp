#include "binding/long_call.hpp"

#include "binding/results.hpp"

namespace regrow::python {

LongCall::LongCall(const Keywords& given)
    : threads_(given.maybe_count<unsigned>("threads").value_or(0)), progress_(given["progress"]) {}

void LongCall::run(const std::function<void(const RunOptions&)>& work) {
  const RunOptions options{
      .threads = threads_,
      .progress = [this](std::uint64_t done, std::uint64_t total) { return on_progress(done, total); },
      .on_wait =
          [this](const std::string& reason) {
            in_python([&] {
              py::module_::import("logging").attr("getLogger")("regrow").attr("warning")(to_python(reason));
              return true;
            });
          }};
  try {
    const py::gil_scoped_release released;
    work(options);
  } catch (const Error&) {
    if (!raised_) throw;
  }
  if (raised_) std::rethrow_exception(raised_);
}

bool LongCall::on_progress(std::uint64_t done, std::uint64_t total) {
  // Taking the GIL from a busy thread costs 5 ms, and only the main thread runs signal handlers.
  constexpr std::chrono::milliseconds between_checks(50);
  const auto now = std::chrono::steady_clock::now();
  const bool check = std::this_thread::get_id() == caller_ && now - checked_ >= between_checks;
  if (check) checked_ = now;
  if (!check && progress_.is_none()) return true;
  return in_python([&] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    return progress_.is_none() || !progress_(done, total).is(py::handle(Py_False));
  });
}

bool LongCall::in_python(const std::function<bool()>& action) {
  const py::gil_scoped_acquire acquired;
  try {
    return !raised_ && action();
  } catch (const py::error_already_set&) {
    raised_ = std::current_exception();
    return false;
  }
}

}  // namespace regrow::python
