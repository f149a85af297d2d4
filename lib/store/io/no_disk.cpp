// Stands in for the disk's files in a build without them. Every call on a path starts with one of these.

#include "base/fail.hpp"
#include "store/io/disk.hpp"

namespace regrow::folder_store {
namespace {

[[noreturn]] void fail_without_disk() {
  fail(ErrorKind::io,
       "this build of regrow has no disk store, which needs Linux; "
       "use encode, decode and repair on buffers, and keep the shards yourself");
}

}  // namespace

FileSystem& disk() { fail_without_disk(); }

std::unique_ptr<Source> file_source(const std::string& /*path*/) { fail_without_disk(); }

std::unique_ptr<Sink> file_sink(const std::string& /*path*/, bool /*overwrite*/) { fail_without_disk(); }

}  // namespace regrow::folder_store
