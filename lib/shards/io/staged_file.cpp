#include "shards/io/staged_file.hpp"

#include "base/fail.hpp"
#include "base/hash.hpp"
#include "base/wire.hpp"
#include "shards/io/path.hpp"

namespace regrow {
namespace {

constexpr std::string_view hidden_prefix = ".regrow-";
constexpr std::string_view hidden_suffix = ".part";

}  // namespace

StagedFile::StagedFile(FileSystem& files, const std::string& path, std::string_view purpose) : files_(files) {
  constexpr unsigned most_at_once = 1000;
  for (unsigned number = 0; !file_; ++number) {
    if (number == most_at_once) fail(ErrorKind::io, "cannot create ", hidden_path_, ": others are using it");
    hidden_path_ =
        join(parent_folder(path),
             concat(hidden_prefix, purpose, "-", hash64(as_bytes(base_name(path))) + number, hidden_suffix));
    file_ = files.open(hidden_path_, Access::create);
  }
}

StagedFile::~StagedFile() {
  try {
    if (!published_ && file_->has_its_name()) files_.remove(hidden_path_);
  } catch (...) {
    // Nothing reads a hidden file, and the error that ended the command matters more.
  }
}

void StagedFile::publish(const std::string& path, const Grant& grant) {
  // Where locks do not reach every client, another command may have taken this file for abandoned, and put
  // its own under the name.
  const auto require_own = [&] {
    if (!file_->has_its_name())
      fail(ErrorKind::io, "cannot write ", path, ": another command deleted ", hidden_path_);
  };
  require_own();
  files_.grant(hidden_path_, grant);
  file_->sync();
  require_own();
  files_.rename(hidden_path_, path);
  published_ = true;
  files_.sync_folder(parent_folder(path));
}

bool StagedFile::is_hidden_name(const std::string& name) {
  return name.starts_with(hidden_prefix) && name.ends_with(hidden_suffix);
}

void rename_durably(FileSystem& files, const std::string& from, const std::string& to) {
  files.rename(from, to);
  files.sync_folder(parent_folder(to));
}

void remove_durably(FileSystem& files, const std::string& path) {
  files.remove(path);
  files.sync_folder(parent_folder(path));
}

}  // namespace regrow
