#include "store/steps/shard_writer.hpp"

#include "store/find/node_folders.hpp"
#include "store/format/head_finder.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"
#include "store/io/refusal.hpp"
#include "store/steps/repair_buffers.hpp"

namespace regrow {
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
    if (const auto header = find_shard_header(*shard)) {
      return file.is_later_than(header->file) ? Occupant::nothing_of_value : by_tag(header->file.tag);
    }
    const auto found = HeadFinder(*shard, [](const RecordHead& /*head*/) { return true; }).from(0);
    return found ? by_tag(found->head.tag) : Occupant::nothing_of_value;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::invalid) throw;
    return Occupant::foreign;  // Of a later format.
  }
}

}  // namespace

ShardWriter::ShardWriter(FileSystem& files, const NodeReader& node, const NodeScan& scan, unsigned unit)
    : files_(files), node_(node), unit_(unit), shard_repair_(scan.shard_repair[unit]) {
  const NodeLocation& location = node.location();
  if (shard_repair_ != ShardRepair::rewrite) {
    in_place_ = files.open(location.copies[unit][0], Access::update);
    return;
  }
  grant_ = grant_for_shard(files, location, unit);
  make_node_folder(files, location.folder, location.new_folder);
  link_target_ = find_link_target();
  const std::string folder = link_target_ ? parent_folder(*link_target_) : location.folder;
  staged_.emplace(files, join(folder, shard_name(node.file(), unit)), concat("repair-", location.node));
  copy_survivors(scan.report);
}

void ShardWriter::write(const RecordBatch& records) const { records.write(target(), node_.file().geometry); }

void ShardWriter::commit(Notes& notes) {
  if (shard_repair_ >= ShardRepair::frame) write_frame(target(), node_.file(), node_.node(), unit_);
  if (!staged_) {
    in_place_->sync();
  } else if (link_target_) {
    staged_->publish(*link_target_, grant_);
  } else {
    staged_->publish(node_.location().is_home(unit_) ? node_.location().copies[unit_][0] : free_path(notes),
                     grant_);
  }
}

std::optional<std::string> ShardWriter::find_link_target() const {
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

void ShardWriter::copy_record(std::uint64_t segment, unsigned position, Record& record) const {
  const StoredFile& file = node_.file();
  RecordBatch batch(file.tag, node_.node(), segment);
  const unsigned slot = file.geometry.slot_at(unit_, position);
  if (position == 0 && node_.read_table(segment, unit_, Search::yes, record)) {
    batch.add_table(unit_, record.payload);
  } else if (position != 0 && node_.read_packet(segment, slot, Search::yes, record)) {
    batch.add_packet(slot, record.coefficients, record.payload);
  } else {
    throw StalePlan(file, node_.node(), concat("a record of segment ", segment, " can no longer be read"));
  }
  write(batch);
}

// If this repair cannot rebuild a damaged packet, a later one may yet correct it.
void ShardWriter::copy_damaged(Segments segments, const SegmentReport& segment_report) const {
  const Geometry& geometry = node_.file().geometry;
  Buffer buffer;
  for (unsigned position = 1; position < geometry.records_per_segment(); ++position) {
    const unsigned slot = geometry.slot_at(unit_, position);
    if (segment_report.packet_ids[slot] != lost_id || node_.first_copy(unit_) == nullptr) continue;
    for (const Segments& held : node_.extent()) {
      const std::uint64_t end = std::min(segments.end, held.end);
      for (std::uint64_t segment = std::max(segments.first, held.first); segment < end; ++segment) {
        if (const auto damaged = node_.read_damaged_packet(segment, slot, buffer)) {
          target().write_bytes(geometry.record_offset(segment, position), damaged->bytes);
        }
      }
    }
  }
}

void ShardWriter::copy_survivors(const NodeReport& report) const {
  const StoredFile& file = node_.file();
  Record record;
  std::uint64_t first = 0;
  for (const auto& [end, segment_report] : report.runs) {
    std::vector<unsigned> positions;
    if (segment_report.tables[unit_] != 0) positions.push_back(0);
    for (unsigned position = 1; position < file.geometry.records_per_segment(); ++position) {
      if (segment_report.packet_ids[file.geometry.slot_at(unit_, position)] != lost_id)
        positions.push_back(position);
    }
    for (std::uint64_t segment = first; segment < end && !positions.empty(); ++segment) {
      for (const unsigned position : positions) copy_record(segment, position, record);
    }
    copy_damaged({first, end}, segment_report);
    first = end;
  }
}

std::string ShardWriter::free_path(Notes& notes) const {
  const StoredFile& file = node_.file();
  const std::string usual = join(node_.location().folder, shard_name(file, unit_));
  std::vector<std::string> paths{usual};
  for (const std::string& name : spare_shard_names(file.name, unit_))
    paths.push_back(join(node_.location().folder, name));
  std::optional<Error> last_fault;
  for (const std::string& path : paths) {
    Occupant occupant = Occupant::foreign;  // What cannot be read may be anything.
    if (auto fault = medium_fault_of([&] { occupant = occupant_of(files_, path, file); })) last_fault = fault;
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

void ShardWriter::move_aside(const std::string& path, Notes& notes) const {
  for (unsigned number = 1;; ++number) {
    const std::string aside = join(node_.location().folder, copy_name(node_.file().name, number));
    if (files_.kind(aside) != PathKind::missing) continue;
    rename_durably(files_, path, aside);
    notes.push_back(concat(path, " was a misplaced shard of this file; it is kept as ", aside));
    return;
  }
}

}  // namespace regrow
