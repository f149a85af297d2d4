#pragma once

#include "mpi/caller.hpp"

// The model. One rank, the leader, runs the very command that `regrow` would. It sees a file system in which
// STORE/node-I is rank I's own folder, and each call on it becomes a request to that rank. So finding,
// locking and tidying need no code of their own here. Only the bulk of a check or a repair does not pass
// through the leader: its ClusterCarrier has each rank scan its own shards, and broadcast straight to the
// ranks that rebuild.
namespace regrow::mpi {

class ClusterFiles final : public FileSystem {
 public:
  ClusterFiles(const World& world, const std::string& store, NodeServer& own);

  unsigned ranks() const { return static_cast<unsigned>(folders_.size()); }
  /// For a node's folder or a file in it: its rank, and its path there. A rank that was not started counts as
  /// a disk that has failed.
  unsigned rank_of(const std::string& path) const;
  std::string on_its_rank(const std::string& path) const;

  PathKind kind(const std::string& path) override;
  std::unique_ptr<File> open(const std::string& path, Access access) override;
  std::vector<std::string> list(const std::string& folder) override;
  void make_folder(const std::string& folder) override { call<&FileSystem::make_folder>(folder); }
  void rename(const std::string& from, const std::string& to) override {
    call<&FileSystem::rename>(from, on_its_rank(to));
  }
  void remove(const std::string& path) override { call<&FileSystem::remove>(path); }
  bool remove_abandoned(const std::string& path) override {
    return call<&FileSystem::remove_abandoned>(path);
  }
  void sync_folder(const std::string& folder) override { call<&FileSystem::sync_folder>(folder); }
  FolderState folder_state(const std::string& path) override { return call<&FileSystem::folder_state>(path); }
  std::optional<Permissions> permissions(const std::string& path) override {
    return call<&FileSystem::permissions>(path);
  }
  std::uint32_t mark(const std::string& path) override { return call<&FileSystem::mark>(path); }
  bool put_mark(const std::string& path, std::uint32_t mark) override {
    return call<&FileSystem::put_mark>(path, mark);
  }
  void grant(const std::string& path, const Grant& grant) override { call<&FileSystem::grant>(path, grant); }
  std::optional<Lock> try_lock(const LockRequest& wanted) override;

  Caller caller;

 private:
  template <auto Method>
  typename SignatureOf<Method>::Result call(const std::string& path, const auto&... rest) {
    return caller.call<Method>(rank_of(path), on_its_rank(path), rest...);
  }
  bool is_store(const std::string& path) const;

  std::string store_;
  std::vector<std::string> folders_;  // By rank, each as that rank names it.
};

/// Makes carriers that have each rank scan, send and rebuild on its own disk.
MakeCarrier cluster_carriers(ClusterFiles& files);

/// Runs `work` on the rank `leader`, while the others answer its requests. All throw if `work` does. `run` is
/// for this rank's own share of scans and repairs.
void lead(const World& world, unsigned leader, const std::string& store, const RunOptions& run,
          const std::function<void(ClusterFiles&)>& work);

}  // namespace regrow::mpi
