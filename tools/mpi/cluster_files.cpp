#include "mpi/cluster_files.hpp"

#include <atomic>
#include <mutex>
#include <set>

#include "base/fail.hpp"
#include "mpi/file_server.hpp"
#include "mpi/text_wire.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"

namespace regrow::mpi {
namespace {

// Waiting for a reply this often bounds what a slow rank must queue, and brings a full disk to light.
constexpr unsigned writes_between_replies = 32;

WireWriter request(Call call) {
  WireWriter out;
  out.u8(static_cast<unsigned>(call));
  return out;
}

/// Takes a request to its rank. Threads may share one.
class Caller {
 public:
  Caller(const World& world, FileServer& own) : world_(world), own_(own) {}

  Bytes call(unsigned rank, WireWriter out) {
    const Bytes bytes = out.take();
    const bool has_reply = static_cast<Call>(bytes[0]) != Call::write;
    std::unique_lock lock(mutex_);
    if (rank != world_.rank()) world_.send(rank, bytes);
    std::optional<Bytes> reply;
    if (rank == world_.rank()) {
      reply = own_.answer(bytes);
    } else if (has_reply) {
      reply = world_.receive(rank);
    }
    lock.unlock();
    if (!reply) return {};
    const unsigned status = reply->front();
    reply->erase(reply->begin());
    if (status != 0) {
      fail(static_cast<ErrorKind>(status), "rank ", rank, ": ", std::string(reply->begin(), reply->end()));
    }
    return std::move(*reply);
  }

 private:
  const World& world_;
  FileServer& own_;
  std::mutex mutex_;
};

/// A file or a lock that another rank holds.
class RemoteFile final : public File {
 public:
  RemoteFile(Caller& caller, unsigned rank, WireWriter opening)
      : caller_(caller),
        rank_(rank),
        handle_(load<std::uint64_t>(caller.call(rank, std::move(opening)).data())) {}
  RemoteFile(const RemoteFile&) = delete;
  RemoteFile& operator=(const RemoteFile&) = delete;
  ~RemoteFile() override {
    error_of([&] { caller_.call(rank_, start(Call::close)); });
  }

  std::size_t read(std::uint64_t offset, std::span<std::uint8_t> into) override {
    const Bytes bytes = caller_.call(rank_, start(Call::read, {offset, into.size()}));
    std::copy(bytes.begin(), bytes.end(), into.begin());
    return bytes.size();
  }
  void write(std::uint64_t offset, std::span<const ByteView> parts) override {
    WireWriter out = start(Call::write, {offset});
    for (const ByteView part : parts) out.bytes(part);
    caller_.call(rank_, std::move(out));
    if (++writes_ % writes_between_replies == 0) size();
  }
  std::uint64_t size() override { return load<std::uint64_t>(caller_.call(rank_, start(Call::size)).data()); }
  void resize(std::uint64_t size) override { caller_.call(rank_, start(Call::resize, {size})); }
  void sync() override { caller_.call(rank_, start(Call::sync)); }

 private:
  WireWriter start(Call call, std::initializer_list<std::uint64_t> numbers = {}) const {
    WireWriter out = request(call);
    out.u64(handle_);
    for (const std::uint64_t number : numbers) out.u64(number);
    return out;
  }

  Caller& caller_;
  unsigned rank_;
  std::uint64_t handle_;
  std::atomic<unsigned> writes_ = 0;
};

class ClusterFiles final : public FileSystem {
 public:
  ClusterFiles(const World& world, const std::string& store, FileServer& own)
      : ranks_(world.size()), store_(without_end_slashes(store)), caller_(world, own) {}

  PathKind kind(const std::string& path) override {
    if (!is_store(path)) return static_cast<PathKind>(call(Call::kind, path)[0]);
    for (unsigned rank = 0; rank < ranks_; ++rank) {
      if (kind(node_folder(store_, rank)) != PathKind::missing) return PathKind::folder;
    }
    return PathKind::missing;
  }

  std::unique_ptr<File> open(const std::string& path, Access access) override {
    return acquire(Call::open, path, static_cast<unsigned>(access));
  }

  std::vector<std::string> list(const std::string& folder) override {
    std::vector<std::string> names;
    if (is_store(folder)) {
      for (unsigned rank = 0; rank < ranks_; ++rank) names.push_back(base_name(node_folder(store_, rank)));
      std::sort(names.begin(), names.end());
    } else {
      const Bytes reply = call(Call::list, folder);
      WireReader in(reply, "reply");
      read_texts(in, names);
    }
    return names;
  }

  void make_folder(const std::string& folder) override { call(Call::make_folder, folder); }
  void rename(const std::string& from, const std::string& to) override {
    WireWriter out = start(Call::rename, from);
    out.blob(as_bytes(locate(to).inner));
    caller_.call(locate(from).rank, std::move(out));
  }
  void remove(const std::string& path) override { call(Call::remove, path); }
  void sync_folder(const std::string& folder) override { call(Call::sync_folder, folder); }

  FolderLock lock(const std::vector<std::string>& folders, LockMode mode) override {
    std::set<unsigned> ranks;  // In order, as World::in_turn() goes.
    for (const std::string& folder : folders) {
      if (!is_store(folder)) ranks.insert(locate(folder).rank);
    }
    auto held = std::make_shared<std::vector<std::unique_ptr<File>>>();
    for (const unsigned rank : ranks) {
      held->push_back(acquire(Call::lock, node_folder(store_, rank), static_cast<unsigned>(mode)));
    }
    return held;
  }

 private:
  struct Location {
    unsigned rank;
    std::string inner;
  };

  bool is_store(const std::string& path) const { return without_end_slashes(path) == store_; }

  Location locate(const std::string& path) const {
    if (is_store(parent_folder(path))) return {node_of_folder(path).value(), ""};
    return {node_of_folder(parent_folder(path)).value(), base_name(path)};
  }

  WireWriter start(Call kind_of_call, const std::string& path) const {
    WireWriter out = request(kind_of_call);
    out.blob(as_bytes(locate(path).inner));
    return out;
  }

  Bytes call(Call kind_of_call, const std::string& path) {
    return caller_.call(locate(path).rank, start(kind_of_call, path));
  }

  std::unique_ptr<File> acquire(Call kind_of_call, const std::string& path, unsigned mode) {
    WireWriter out = start(kind_of_call, path);
    out.u8(mode);
    return std::make_unique<RemoteFile>(caller_, locate(path).rank, std::move(out));
  }

  unsigned ranks_;
  std::string store_;
  Caller caller_;
};

}  // namespace

void lead_with_cluster_files(const World& world, unsigned leader, const std::string& store,
                             const std::function<void(FileSystem&)>& work) {
  world.together([&] {
    FileServer server(node_folder(store, world.rank()));
    if (world.rank() != leader) {
      for (Bytes bytes; static_cast<Call>((bytes = world.receive(leader))[0]) != Call::stop;) {
        if (const std::optional<Bytes> reply = server.answer(bytes)) world.send(leader, *reply);
      }
      return;
    }
    ClusterFiles files(world, store, server);
    const std::optional<Error> error = error_of([&] { work(files); });
    for (unsigned rank = 0; rank < world.size(); ++rank) {
      if (rank != leader) world.send(rank, request(Call::stop).take());
    }
    if (error) throw Error(*error);
  });
}

}  // namespace regrow::mpi
