#include "mpi/cluster_files.hpp"

#include "shards/format/names.hpp"
#include "shards/io/path.hpp"

namespace regrow::mpi {
namespace {

// Waiting for a reply this often bounds what a slow rank must queue, and brings a full disk to light.
constexpr unsigned writes_between_replies = 32;

/// A file or a lock that another rank holds.
class RemoteFile final : public File {
 public:
  RemoteFile(Caller& caller, unsigned rank, NodeServer::Handle handle)
      : caller_(caller), rank_(rank), handle_(handle) {}
  ~RemoteFile() override {
    error_of([&] { caller_.call<&NodeServer::close>(rank_, handle_); });
  }

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override {
    return std::ranges::copy(caller_.call<&NodeServer::read>(rank_, handle_, offset, into.size()),
                             into.begin())
               .out -
           into.begin();
  }
  void write(std::uint64_t offset, std::span<const ByteView> parts) override {
    std::map<unsigned, Bytes> request;
    request[rank_] =
        Caller::request<&NodeServer::write>(handle_, offset, std::vector(parts.begin(), parts.end()));
    caller_.ask(request);
    if (++writes_ % writes_between_replies == 0) size();
  }
  std::uint64_t size() override { return caller_.call<&NodeServer::size>(rank_, handle_); }
  void resize(std::uint64_t size) override { caller_.call<&NodeServer::resize>(rank_, handle_, size); }
  void sync() override { caller_.call<&NodeServer::sync>(rank_, handle_); }
  bool has_its_name() override { return caller_.call<&NodeServer::has_its_name>(rank_, handle_); }

 private:
  Caller& caller_;
  unsigned rank_;
  NodeServer::Handle handle_;
  std::atomic<unsigned> writes_ = 0;
};

}  // namespace

ClusterFiles::ClusterFiles(const World& world, const std::string& store, NodeServer& own)
    : caller(world, own), store_(without_end_slashes(store)) {
  for (unsigned rank = 0; rank < world.size(); ++rank)
    folders_.push_back(caller.call<&NodeServer::folder>(rank));
}

bool ClusterFiles::is_store(const std::string& path) const { return without_end_slashes(path) == store_; }

unsigned ClusterFiles::rank_of(const std::string& path) const {
  const unsigned rank = node_of_folder(is_store(parent_folder(path)) ? path : parent_folder(path)).value();
  if (rank >= ranks()) fail(ErrorKind::io, "rank ", rank, " was not started");
  return rank;
}

std::string ClusterFiles::on_its_rank(const std::string& path) const {
  return is_store(parent_folder(path)) ? folders_[rank_of(path)]
                                       : join(folders_[rank_of(path)], base_name(path));
}

PathKind ClusterFiles::kind(const std::string& path) {
  if (is_store(parent_folder(path)) && !node_of_folder(path)) return PathKind::missing;
  if (!is_store(path)) return call<&FileSystem::kind>(path);
  for (unsigned rank = 0; rank < ranks(); ++rank) {
    if (kind(node_folder(store_, rank)) != PathKind::missing) return PathKind::folder;
  }
  return PathKind::missing;
}

std::unique_ptr<File> ClusterFiles::open(const std::string& path, Access access) {
  const std::optional<NodeServer::Handle> handle = call<&NodeServer::open>(path, access);
  return handle ? std::make_unique<RemoteFile>(caller, rank_of(path), *handle) : nullptr;
}

std::vector<std::string> ClusterFiles::list(const std::string& folder) {
  if (!is_store(folder)) return call<&FileSystem::list>(folder);
  std::vector<std::string> names = folders_;
  for (std::string& name : names) name = base_name(name);
  std::ranges::sort(names);
  return names;
}

std::optional<Lock> ClusterFiles::try_lock(const LockRequest& wanted) {
  auto held = std::make_shared<std::vector<std::unique_ptr<File>>>();
  for (const std::string& folder : wanted.folders) {
    if (is_store(folder)) continue;
    const auto handle = caller.call<&NodeServer::lock>(
        rank_of(folder), LockRequest{{on_its_rank(folder)}, wanted.names, wanted.mode});
    if (!handle) return {};
    held->push_back(std::make_unique<RemoteFile>(caller, rank_of(folder), *handle));
  }
  return held;
}

void lead(const World& world, unsigned leader, const std::string& store, const RunOptions& run,
          const std::function<void(ClusterFiles&)>& work) {
  world.together([&] {
    NodeServer server(world, node_folder(without_end_slashes(store), world.rank()), run);
    if (world.rank() != leader) return serve_leader(world, leader, server);
    ClusterFiles files(world, store, server);
    const std::optional<Error> error = error_of([&] { work(files); });
    for (unsigned rank = 0; rank < world.size(); ++rank) {
      if (rank != leader) world.send(rank, {});
    }
    if (error) throw Error(*error);
  });
}

}  // namespace regrow::mpi
