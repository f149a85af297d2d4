#pragma once

#include <string_view>

#include "shards/io/stream.hpp"

namespace regrow::folder_store {

/// A file that is written under a hidden name, and takes a real one only when it is whole and durable.
/// Until then only its maker can read it. A command that runs again takes the same hidden name, and so clears
/// away what it left when it was killed.
class StagedFile {
 public:
  /// `purpose` keeps apart the files that one command stages for paths of the same name.
  StagedFile(FileSystem& files, const std::string& path, std::string_view purpose);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  /// Removes the file unless it was published.
  ~StagedFile();

  File& file() const { return *file_; }
  /// Syncs the file and gives it a name in the same folder, replacing what had that name.
  void publish(const std::string& path, const Grant& grant);

 private:
  FileSystem& files_;
  std::string hidden_path_;
  std::unique_ptr<File> file_;
  bool published_ = false;
};

/// A regular file, which appears at commit(). Refuses an existing one unless `overwrite`.
std::unique_ptr<Sink> staged_sink(FileSystem& files, const std::string& path, bool overwrite);

// Changes that survive a power cut.
void rename_durably(FileSystem& files, const std::string& from, const std::string& to);
void remove_durably(FileSystem& files, const std::string& path);

}  // namespace regrow::folder_store
