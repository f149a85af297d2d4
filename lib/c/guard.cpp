#include "c/guard.hpp"

#include <cstdio>
#include <new>
#include <stdexcept>

namespace regrow::c {
namespace {

// A fixed size, so that running out of memory can be reported too.
thread_local char last_error[1024];

static_assert(static_cast<int>(ErrorKind::unrecoverable) == REGROW_UNRECOVERABLE &&
              static_cast<int>(ErrorKind::invalid) == REGROW_INVALID &&
              static_cast<int>(ErrorKind::io) == REGROW_IO &&
              static_cast<int>(ErrorKind::cancelled) == REGROW_CANCELLED);

}  // namespace

regrow_status record(regrow_status status, const char* text) noexcept {
  std::snprintf(last_error, sizeof last_error, "%s", text);
  return status;
}

regrow_status record_exception() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return record(static_cast<regrow_status>(error.kind()), error.what());
  } catch (const std::bad_alloc&) {
    return record(REGROW_NO_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return record(REGROW_INVALID, error.what());
  } catch (...) {
    return record(REGROW_INVALID, "a callback threw an exception");
  }
}

}  // namespace regrow::c

const char* regrow_last_error(void) { return regrow::c::last_error; }
