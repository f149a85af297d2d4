#pragma once

#include "shards/steps/driver.hpp"

namespace regrow::folder_store {

/// For nodes whose locations are in `files`.
OpenWriter write_in_folders(FileSystem& files);

/// For shards that have been found in folders, and locked. It borrows its arguments.
class FolderCarrier : public Carrier {
 public:
  FolderCarrier(FileSystem& files, const StoredFile& file, const std::vector<NodeLocation>& locations)
      : files_(files), file_(file), locations_(locations) {}

  std::vector<NodeReader> open() override { return open_nodes(files_, file_, locations_); }
  OpenWriter writers() override { return write_in_folders(files_); }

 private:
  FileSystem& files_;
  const StoredFile& file_;
  const std::vector<NodeLocation>& locations_;
};

/// How a command on a store reaches each of its files.
using MakeCarrier =
    std::function<std::unique_ptr<Carrier>(FileSystem&, const StoredFile&, const std::vector<NodeLocation>&)>;
inline std::unique_ptr<Carrier> make_folder_carrier(FileSystem& files, const StoredFile& file,
                                                    const std::vector<NodeLocation>& locations) {
  return std::make_unique<FolderCarrier>(files, file, locations);
}

}  // namespace regrow::folder_store
