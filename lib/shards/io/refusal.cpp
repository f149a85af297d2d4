#include "shards/io/refusal.hpp"

#include <cerrno>
#include <system_error>

#include "base/fail.hpp"

namespace regrow {

void fail_system(std::string_view action, const std::string& path) {
  const int code = errno;
  const char* const advice =
      code == EMFILE ? "; a file needs a descriptor for each shard and each node, so raise `ulimit -n`" : "";
  throw Error(ErrorKind::io,
              concat("cannot ", action, " ", path, ": ", std::generic_category().message(code), advice),
              code);
}

bool is_fault_of_medium(const Error& error) {
  const int code = error.error_number();
  return error.kind() == ErrorKind::io && code != EMFILE && code != ENFILE && code != ENOMEM &&
         code != ENOLCK && code != ENOBUFS;
}

}  // namespace regrow
