#include "mpi/node_server.hpp"

#include "mpi/exchange.hpp"

namespace regrow::mpi {

std::optional<NodeServer::Handle> NodeServer::open(const std::string& path, Access access) {
  std::unique_ptr<File> opened = disk().open(path, access);
  return opened ? std::optional(keep({.file = std::move(opened)})) : std::nullopt;
}

std::optional<NodeServer::Handle> NodeServer::lock(const LockRequest& request) {
  const std::optional<Lock> taken = disk().try_lock(request);
  return taken ? std::optional(keep({.lock = *taken})) : std::nullopt;
}

File& NodeServer::file(Handle handle) const {
  const Held& held = held_.at(handle);
  if (held.failed_write) throw Error(*held.failed_write);
  return *held.file;
}

Bytes NodeServer::read(Handle handle, std::uint64_t offset, std::size_t count) {
  Bytes bytes(count);
  bytes.resize(file(handle).read(offset, bytes));
  return bytes;
}

void NodeServer::write(Handle handle, std::uint64_t offset, const std::vector<ByteView>& parts) {
  held_.at(handle).failed_write = error_of([&] { file(handle).write(offset, parts); });
}

NodeServer::Scanned NodeServer::scan(ByteView plan, const std::optional<NodeLocation>& location, bool quick) {
  nodes_.clear();
  if (!location) return {};
  scanned_file_ = parse_plan(plan).files.at(0).file;
  nodes_.emplace_back(disk(), *scanned_file_, *location);
  scans_ = scan_nodes(nodes_, {threads_, meter_}, {.quick = quick});
  const FileReport report{*scanned_file_, {scans_[0].report}};
  return {write_report({&report, 1}), scans_[0].shard_repair, scans_[0].faults};
}

NodeServer::Rebuilt NodeServer::rebuild(ByteView plan, const std::vector<unsigned>& ranks) {
  const PlanDocument parsed = parse_plan(plan);
  Broadcasts broadcasts(world_, parsed, ranks);
  try {
    const RepairTally done = Rebuilding(parsed.files[0], nodes_, scans_, {1, meter_})
                                 .carry_out(broadcasts, write_in_folders(disk()));
    if (done.failures.empty()) return {done.notes, std::nullopt, false};
    return {done.notes, done.failures.begin()->second.what(), false};
  } catch (const UnwritableNode& fault) {
    return {{}, fault.what(), true};
  } catch (const OtherRankFailed&) {
    return {};
  }
}

}  // namespace regrow::mpi
