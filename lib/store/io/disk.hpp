// How the store reaches the operating system's files. Only descriptor.cpp and the files called disk*.cpp call
// it.
//
// Two habits keep data safe there. A new file is written under a hidden name and renamed when it is whole
// (staged_file.hpp), and a command locks the names that it works on (wait_for_lock.hpp).
#pragma once

#include "shards/io/stream.hpp"

namespace regrow::folder_store {

FileSystem& disk();

inline constexpr const char* standard_input_path = "/dev/stdin";

/// A file, pipe or device on disk().
std::unique_ptr<Source> file_source(const std::string& path);
/// A staged_sink() on disk(), except that a pipe or a device is written to directly; a disk only if
/// `overwrite`.
std::unique_ptr<Sink> file_sink(const std::string& path, bool overwrite);

}  // namespace regrow::folder_store
