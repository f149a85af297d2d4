#include "store/steps/folder_carrier.hpp"

#include "base/fail.hpp"
#include "shards/format/head_finder.hpp"
#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "shards/io/refusal.hpp"
#include "store/find/locate_nodes.hpp"
#include "store/find/node_folders.hpp"
#include "store/io/staged_file.hpp"

namespace regrow::folder_store {
namespace {

enum class Occupant { nothing_of_value, own_shard, foreign };

Occupant occupant_of(FileSystem& files, const std::string& path, const StoredFile& file) {
  try {
    const PathKind kind = files.kind(path);
    if (kind != PathKind::file)
      return kind == PathKind::missing ? Occupant::nothing_of_value : Occupant::foreign;
    const auto shard = files.open(path, Access::read);
    const auto by_tag = [&](std::uint64_t tag) {
      return tag == file.tag ? Occupant::own_shard : Occupant::foreign;
    };
    if (auto header = find_shard_header(*shard)) {
      if (header->file.version.takes_mark()) header->file.version.mark = files.mark(path);
      return file.is_later_than(header->file) ? Occupant::nothing_of_value : by_tag(header->file.tag);
    }
    const auto found = HeadFinder(*shard, [](const RecordHead& /*head*/) { return true; }).from(0);
    return found ? by_tag(found->head.tag) : Occupant::nothing_of_value;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::invalid) throw;
    return Occupant::foreign;  // Of a later format.
  }
}

class InPlaceWriter final : public ShardWriter {
 public:
  explicit InPlaceWriter(std::unique_ptr<File> shard) : shard_(std::move(shard)) {}
  File& file() override { return *shard_; }
  void commit(Notes& /*notes*/) override { shard_->sync(); }

 private:
  std::unique_ptr<File> shard_;
};

/// Writes under a hidden name, and at commit() finds the shard a real one that costs no other file its own.
class StagedWriter final : public ShardWriter {
 public:
  StagedWriter(FileSystem& files, const NodeReader& node, unsigned unit)
      : files_(files), node_(node), unit_(unit), grant_(grant_for_shard(files, node.location(), unit)) {
    const NodeLocation& location = node.location();
    grant_.mark = node.file().version.mark;
    make_node_folder(files, location.folder, location.new_folder);
    link_target_ = find_link_target();
    const std::string folder = link_target_ ? parent_folder(*link_target_) : location.folder;
    staged_.emplace(files, join(folder, shard_name(node.file(), unit)), concat("repair-", location.node));
  }

  File& file() override { return staged_->file(); }
  void commit(Notes& notes) override {
    const NodeLocation& location = node_.location();
    if (link_target_) return staged_->publish(*link_target_, grant_);
    staged_->publish(location.is_home(unit_) ? location.copies[unit_][0] : free_path(notes), grant_);
  }

 private:
  /// Where the shard goes if its name is a link, as for a unit on a disk of its own.
  std::optional<std::string> find_link_target() const {
    const NodeLocation& location = node_.location();
    const std::string path = location.is_home(unit_) ? location.copies[unit_][0]
                                                     : join(location.folder, shard_name(node_.file(), unit_));
    const std::string target = files_.follow(path);
    if (target == path) return {};
    // A link may lead anywhere, so it is followed only to the shard itself or to a free name.
    try {
      const bool is_free =
          files_.kind(target) == PathKind::missing && files_.kind(parent_folder(target)) == PathKind::folder;
      return location.is_home(unit_) || is_free ? std::optional(target) : std::nullopt;
    } catch (const Error& error) {
      if (!is_fault_of_medium(error)) throw;
      return {};  // Its disk has failed.
    }
  }

  std::string free_path(Notes& notes) const {
    const StoredFile& file = node_.file();
    const std::string usual = join(node_.location().folder, shard_name(file, unit_));
    std::vector<std::string> paths{usual};
    for (const std::string& name : spare_shard_names(file.name, unit_))
      paths.push_back(join(node_.location().folder, name));
    std::optional<Error> last_fault;
    for (const std::string& path : paths) {
      Occupant occupant = Occupant::foreign;  // What cannot be read may be anything.
      if (auto fault = medium_fault_of([&] { occupant = occupant_of(files_, path, file); }))
        last_fault = fault;
      if (occupant == Occupant::foreign) continue;
      if (occupant == Occupant::own_shard) move_aside(path, notes);
      if (const std::string target = files_.follow(path); target != path) {
        notes.push_back(
            concat(path, " was a link to ", target, ", which cannot take the shard; it is now a plain file"));
      }
      if (path != usual)
        notes.push_back(concat("another file has the name ", usual, ", so the shard is ", path));
      return path;
    }
    if (last_fault) throw Error(*last_fault);
    fail(ErrorKind::io, "cannot write ", usual, ": other files have that name and all of its spare ones");
  }

  void move_aside(const std::string& path, Notes& notes) const {
    for (unsigned number = 1;; ++number) {
      const std::string aside = join(node_.location().folder, copy_name(node_.file().name, number));
      if (files_.kind(aside) != PathKind::missing) continue;
      rename_durably(files_, path, aside);
      notes.push_back(concat(path, " was a misplaced shard of this file; it is kept as ", aside));
      return;
    }
  }

  FileSystem& files_;
  const NodeReader& node_;
  unsigned unit_;
  Grant grant_;
  std::optional<std::string> link_target_;
  std::optional<StagedFile> staged_;
};

}  // namespace

OpenWriter write_in_folders(FileSystem& files) {
  return [&files](const NodeReader& node, unsigned unit, bool anew) -> std::unique_ptr<ShardWriter> {
    if (anew) return std::make_unique<StagedWriter>(files, node, unit);
    return std::make_unique<InPlaceWriter>(files.open(node.location().copies[unit][0], Access::update));
  };
}

}  // namespace regrow::folder_store
