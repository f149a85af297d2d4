#include <unistd.h>

#include <charconv>

#include "base/fail.hpp"
#include "shards/io/path.hpp"
#include "store/io/disk.hpp"
#include "store/io/disk_permissions.hpp"
#include "store/io/staged_file.hpp"

namespace regrow::folder_store {
namespace {

class DescriptorSource final : public Source {
 public:
  explicit DescriptorSource(Descriptor descriptor)
      : descriptor_(std::move(descriptor)), opened_(descriptor_.status()) {}

  std::size_t read(std::span<std::uint8_t> into) override { return descriptor_.read({}, into); }
  std::optional<std::uint64_t> expected_size() const override {
    // The files of /proc claim to be empty.
    if (!S_ISREG(opened_.st_mode) || opened_.st_size == 0) return {};
    return opened_.st_size;
  }
  bool changed() const override {
    const struct stat now = descriptor_.status();
    return S_ISREG(now.st_mode) &&
           (now.st_size != opened_.st_size || now.st_mtim.tv_sec != opened_.st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != opened_.st_mtim.tv_nsec);
  }
  std::optional<Permissions> permissions() const override {
    if (!S_ISREG(opened_.st_mode) && !S_ISBLK(opened_.st_mode)) return {};
    return read_permissions(descriptor_);
  }

 private:
  Descriptor descriptor_;
  struct stat opened_;
};

std::unique_ptr<Sink> descriptor_sink(Descriptor descriptor) {
  const auto shared = std::make_shared<Descriptor>(std::move(descriptor));
  return function_sink([shared](std::span<const ByteView> parts) { shared->write({}, parts); },
                       [shared] { shared->sync(); });
}

/// The descriptor that a path such as /dev/stdout stands for. To open the path would start a file afresh,
/// whatever the shell had arranged, and fails for a socket.
std::optional<Descriptor> own_descriptor(const std::string& path) {
  if (path == standard_input_path) return Descriptor(STDIN_FILENO, "standard input");
  if (path == "/dev/stdout") return Descriptor(STDOUT_FILENO, "standard output");
  if (path == "/dev/stderr") return Descriptor(STDERR_FILENO, "standard error");
  const std::string folder = parent_folder(path);
  if (folder != "/dev/fd" && folder != "/proc/self/fd") return {};
  const std::string name = base_name(path);
  int number = 0;
  std::from_chars(name.data(), name.data() + name.size(), number);
  if (name != concat(number)) return {};
  return Descriptor(number, path);
}

}  // namespace

std::unique_ptr<Source> file_source(const std::string& path) {
  if (auto own = own_descriptor(path)) return std::make_unique<DescriptorSource>(std::move(*own));
  const PathKind kind = disk().kind(path);
  if (kind == PathKind::missing) refuse(path, " does not exist");
  if (kind == PathKind::folder) {
    refuse(path, " is a folder, not a file; store it as an archive: tar -c ", path,
           " | regrow encode - STORE ..., with the option `name`");
  }
  return std::make_unique<DescriptorSource>(Descriptor(path, O_RDONLY));
}

std::unique_ptr<Sink> file_sink(const std::string& path, bool overwrite) {
  if (auto own = own_descriptor(path)) return descriptor_sink(std::move(*own));
  const std::optional<struct stat> status = examine(path);
  if (status && !S_ISREG(status->st_mode) && !S_ISDIR(status->st_mode)) {
    if (S_ISBLK(status->st_mode) && !overwrite)
      refuse(path, " is a block device; the option `overwrite` overwrites it");
    return descriptor_sink(Descriptor(path, O_WRONLY));
  }
  // Replace what a symbolic link points at, not the link.
  return staged_sink(disk(), status && overwrite ? disk().follow(path) : path, overwrite);
}

}  // namespace regrow::folder_store
