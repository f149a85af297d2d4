#include "mpi/cluster_files.hpp"

#include <atomic>
#include <mutex>

#include "base/fail.hpp"
#include "mpi/file_server.hpp"
#include "mpi/permissions_wire.hpp"
#include "mpi/text_wire.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"
#include "store/io/refusal.hpp"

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
    if (status == 0) return std::move(*reply);
    const int cause = load<std::int32_t>(reply->data());
    const std::string text =
        concat("rank ", rank, ": ", std::string(reply->begin() + sizeof(std::int32_t), reply->end()));
    if (cause != 0) throw Refusal(cause, text);
    throw Error(static_cast<ErrorKind>(status), text);
  }

 private:
  const World& world_;
  FileServer& own_;
  std::mutex mutex_;
};

/// A file or a lock that another rank holds.
class RemoteFile final : public File {
 public:
  RemoteFile(Caller& caller, unsigned rank, std::uint64_t handle)
      : caller_(caller), rank_(rank), handle_(handle) {}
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
    if (is_store(parent_folder(path)) && !node_of_folder(path)) return PathKind::missing;
    if (!is_store(path)) return static_cast<PathKind>(call(Call::kind, path)[0]);
    for (unsigned rank = 0; rank < ranks_; ++rank) {
      if (kind(node_folder(store_, rank)) != PathKind::missing) return PathKind::folder;
    }
    return PathKind::missing;
  }

  std::unique_ptr<File> open(const std::string& path, Access access) override {
    WireWriter out = start(Call::open, path);
    out.u8(static_cast<unsigned>(access));
    return acquire(locate(path).rank, std::move(out));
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

  FolderState folder_state(const std::string& folder) override {
    return static_cast<FolderState>(call(Call::folder_state, folder)[0]);
  }
  std::optional<Permissions> permissions(const std::string& path) override {
    const Bytes reply = call(Call::permissions, path);
    WireReader in(reply, "reply");
    return parse_permissions(in);
  }
  void grant(const std::string& path, const Grant& grant) override {
    WireWriter out = start(Call::grant, path);
    write_grant(out, grant);
    caller_.call(locate(path).rank, std::move(out));
  }

  std::optional<Lock> try_lock(const LockRequest& wanted) override {
    auto held = std::make_shared<std::vector<std::unique_ptr<File>>>();
    for (const std::string& folder : wanted.folders) {
      if (is_store(folder)) continue;
      WireWriter out = start(Call::lock, folder);
      out.u8(static_cast<unsigned>(wanted.mode));
      write_texts(out, wanted.names);
      if (!held->emplace_back(acquire(locate(folder).rank, std::move(out)))) return {};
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

  std::unique_ptr<File> acquire(unsigned rank, WireWriter opening) {
    const auto handle = load<std::uint64_t>(caller_.call(rank, std::move(opening)).data());
    return handle == busy_handle ? nullptr : std::make_unique<RemoteFile>(caller_, rank, handle);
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
