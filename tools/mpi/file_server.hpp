#pragma once

#include <map>
#include <optional>
#include <regrow/error.hpp>

#include "base/wire.hpp"
#include "store/io/file_system.hpp"

namespace regrow::mpi {

/// The first byte of a request: a call of FileSystem with a path inside the node's folder, or a call of File
/// with a handle. A reply is a byte that is 0 or an ErrorKind, then the result, or the error's errno and
/// text.
enum class Call : std::uint8_t {
  kind,
  open,
  list,
  make_folder,
  rename,
  remove,
  sync_folder,
  folder_state,
  permissions,
  grant,
  lock,
  read,
  write,  ///< Has no reply, so that writes stream. If it fails, so does each later call on that file.
  size,
  resize,
  sync,
  close,  ///< Of a file or a lock.
  stop,
};

/// The handle of a file or a lock that another command holds.
inline constexpr std::uint64_t busy_handle = 0;

/// Carries out another rank's calls on this rank's own folder.
class FileServer {
 public:
  explicit FileServer(std::string folder) : folder_(std::move(folder)) {}

  std::optional<Bytes> answer(ByteView request);

 private:
  struct Handle {
    std::unique_ptr<File> file{};
    Lock lock{};
    std::optional<Error> failed_write{};
  };

  void call_on_path(Call call, WireReader& in, WireWriter& out);
  void call_on_handle(Call call, WireReader& in, WireWriter& out);
  std::string read_path(WireReader& in) const;

  std::string folder_;
  std::map<std::uint64_t, Handle> handles_;
  std::uint64_t next_handle_ = busy_handle + 1;
};

}  // namespace regrow::mpi
