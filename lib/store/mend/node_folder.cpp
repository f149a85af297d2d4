#include "store/mend/node_folder.hpp"

#include "base/fail.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"

namespace regrow {

NodeFolder::NodeFolder(FileSystem& files, const std::string& path, LockMode lock)
    : files_(files), path_(path) {
  if (files.kind(path) == PathKind::missing && !path.empty()) return;
  require_folder(files, path);
  catalog_ = make_catalog(files, {path}, {.lock = lock});
  if (!catalog_.files.empty() || catalog_.met_refusal) return;
  for (const std::string& name : files.list(path)) {
    if (node_of_folder(name)) refuse(path, " is a store; give one node's folder, such as ", join(path, name));
  }
}

std::optional<unsigned> NodeFolder::node_for(const StoredFile& file) const {
  if (const FoundFile* found = catalog_.find(file)) return node_in_folder(*found, path_);
  const std::optional<unsigned> named = node_of_folder(path_);
  return named < file.code.n() ? named : std::nullopt;
}

NodeReader NodeFolder::open(const StoredFile& file, unsigned node) const {
  return {files_, file, site_in_folder(file, catalog_.find(file), node, path_)};
}

void require_folder(FileSystem& files, const std::string& path) {
  const PathKind kind = files.kind(path);
  if (kind != PathKind::folder)
    refuse("'", path, kind == PathKind::missing ? "' does not exist" : "' is not a folder");
}

}  // namespace regrow
