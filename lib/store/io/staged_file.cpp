#include "store/io/staged_file.hpp"

#include "base/fail.hpp"
#include "shards/format/names.hpp"
#include "shards/io/path.hpp"

namespace regrow::folder_store {
namespace {

class StagedSink final : public Sink {
 public:
  StagedSink(FileSystem& files, const std::string& path, bool overwrite)
      : files_(files), path_(path), overwrite_(overwrite), staged_(files, checked_path(), "output") {}

  void write(std::span<const ByteView> parts) override {
    staged_.file().write(size_, parts);
    for (const ByteView part : parts) size_ += part.size();
  }
  void limit_readers(const std::optional<Permissions>& source) override { limit_ = narrower(limit_, source); }
  void commit() override { staged_.publish(checked_path(), {files_.permissions(path_), limit_}); }

 private:
  const std::string& checked_path() const {
    const PathKind kind = files_.kind(path_);
    if (path_.empty()) refuse("the output's path is empty");
    if (kind == PathKind::folder || path_.ends_with('/')) refuse("the output ", path_, " is a folder");
    if (kind != PathKind::missing && !overwrite_)
      refuse(path_, " exists already; the option `overwrite` overwrites it");
    return path_;
  }

  FileSystem& files_;
  std::string path_;
  bool overwrite_;
  StagedFile staged_;
  std::uint64_t size_ = 0;
  std::optional<Permissions> limit_;
};

}  // namespace

StagedFile::StagedFile(FileSystem& files, const std::string& path, std::string_view purpose) : files_(files) {
  constexpr unsigned most_at_once = 1000;
  for (unsigned number = 0; !file_; ++number) {
    if (number == most_at_once) fail(ErrorKind::io, "cannot create ", hidden_path_, ": others are using it");
    hidden_path_ = join(parent_folder(path), staged_name(base_name(path), purpose, number));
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

void rename_durably(FileSystem& files, const std::string& from, const std::string& to) {
  files.rename(from, to);
  files.sync_folder(parent_folder(to));
}

void remove_durably(FileSystem& files, const std::string& path) {
  files.remove(path);
  files.sync_folder(parent_folder(path));
}

std::unique_ptr<Sink> staged_sink(FileSystem& files, const std::string& path, bool overwrite) {
  return std::make_unique<StagedSink>(files, path, overwrite);
}

}  // namespace regrow::folder_store
