#include "shards/scan/node_reader.hpp"

namespace regrow {

NodeReader::NodeReader(FileSystem& files, const StoredFile& file, NodeLocation location)
    : NodeReader(file, location.node) {
  for (unsigned unit = 0; unit < copies_.size(); ++unit) {
    for (const std::string& path : location.copies[unit])
      add_shard(unit, path, files.open(path, Access::read));
  }
  location_ = std::move(location);
}

NodeReader::NodeReader(const StoredFile& file, unsigned node) : file_(&file), copies_(file.code.units()) {
  location_.node = node;
  location_.copies.resize(copies_.size());
}

void NodeReader::add_shard(unsigned unit, std::string name, std::unique_ptr<File> shard) {
  location_.copies[unit].push_back(std::move(name));
  copies_[unit].push_back(std::make_unique<ShardReader>(std::move(shard), *file_, node(), unit));
}

bool NodeReader::has_duplicates() const {
  return std::ranges::any_of(copies_, [](const auto& copies) { return copies.size() > 1; });
}

const ShardReader* NodeReader::first_copy(unsigned unit) const {
  return copies_[unit].empty() ? nullptr : copies_[unit][0].get();
}

PacketId NodeReader::packet_id(unsigned slot, std::uint64_t coefficient_checksum) const {
  const Summed original = original_coefficients(file_->code, file_->geometry, packet_number(slot));
  return coefficient_checksum == original.checksum ? original_id : changed_id(coefficient_checksum);
}

std::vector<Segments> NodeReader::extent() const {
  std::vector<Segments> all;
  for (const auto& copies : copies_) {
    for (const auto& copy : copies) std::ranges::copy(copy->extent(), std::back_inserter(all));
  }
  std::ranges::sort(all, {}, &Segments::first);
  std::vector<Segments> merged;
  for (const Segments& next : all) {
    if (merged.empty() || merged.back().end < next.first) merged.push_back(next);
    merged.back().end = std::max(merged.back().end, next.end);
  }
  return merged;
}

bool NodeReader::read(std::uint64_t segment, unsigned unit, unsigned position, Search search,
                      Record& record) const {
  for (const auto& copy : copies_[unit]) {
    if (!copy->read(segment, position, search, record)) continue;
    record.moved = record.moved || copy != copies_[unit][0];
    return true;
  }
  return false;
}

bool NodeReader::read_packet(std::uint64_t segment, unsigned slot, Record& record) const {
  const bool intact = read_stored_packet(segment, slot, Search::yes, record);
  const auto checksum = corrected.checksums.find({segment, slot});
  if (checksum == corrected.checksums.end()) return intact;
  const auto is_expected = [&] { return record.payload.checksum == checksum->second; };
  return (intact && is_expected()) || (corrected.read(segment, slot, record) && is_expected());
}

std::optional<DamagedRecord> NodeReader::read_damaged_packet(std::uint64_t segment, unsigned slot,
                                                             Buffer& buffer) const {
  for (const auto& copy : copies_[file_->geometry.unit_of(slot)]) {
    if (auto record = copy->read_damaged(segment, file_->geometry.position_of(slot), buffer)) return record;
  }
  return {};
}

std::vector<NodeReader> open_nodes(FileSystem& files, const StoredFile& file,
                                   std::vector<NodeLocation> locations) {
  std::vector<NodeReader> nodes;
  nodes.reserve(locations.size());
  for (NodeLocation& location : locations) nodes.emplace_back(files, file, std::move(location));
  return nodes;
}

}  // namespace regrow
