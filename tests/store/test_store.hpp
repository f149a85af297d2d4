#pragma once

#include <map>

#include "shards/format/stored_file.hpp"
#include "store/commands.hpp"
#include "store/memory_files.hpp"
#include "support/helpers.hpp"

namespace regrow::test {

using namespace folder_store;

using Paths = std::vector<std::string>;

Bytes read_file(FileSystem& files, const std::string& path);
void write_file(FileSystem& files, const std::string& path, ByteView bytes);
/// Every file under a folder, by path.
std::map<std::string, Bytes> snapshot(FileSystem& files, const std::string& folder);
Bytes decode_from(FileSystem& files, const Paths& paths, const DecodeOptions& options = {});
bool mentions(const std::vector<std::string>& notes, std::string_view words);

/// A folder of real files, removed afterwards.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

struct StoreOptions {
  CodeOptions code{.n = 6, .k = 4, .units = 2};
  std::size_t size = 3000;
  std::size_t packet_size = 64;
  std::string name = "f";
  std::string root = "store";
  std::uint64_t seed = 1;
};

/// A file of random bytes in a store, with ways to damage it.
class TestStore {
 public:
  explicit TestStore(FileSystem& medium, const StoreOptions& options = {});

  std::string folder(unsigned node) const;
  std::string path(unsigned node, unsigned unit = 0) const;
  Bytes read(unsigned node, unsigned unit = 0) const { return read_file(files, path(node, unit)); }
  void write(unsigned node, unsigned unit, ByteView bytes) const {
    write_file(files, path(node, unit), bytes);
  }

  void lose(unsigned node, unsigned unit) const { files.remove(path(node, unit)); }
  void lose_node(unsigned node) const;
  void flip(unsigned node, unsigned unit, std::uint64_t offset) const;
  void damage_packet(unsigned node, std::uint64_t segment, unsigned slot) const;
  void damage_table(unsigned node, unsigned unit, std::uint64_t segment) const;
  /// Changes a packet and makes its checksums right again, as faulty memory in an encoder would.
  void falsify_packet(unsigned node, std::uint64_t segment, unsigned slot) const;

  Health verify() const { return verify_paths(files, {root}, {}); }
  RepairSummary repair(const RepairOptions& options = {}) const {
    return repair_in_process(files, root, options, {});
  }
  bool decodes() const { return decode_from(files, {root}, {.name = name}) == data; }
  /// Checks that it is healthy, and that every k nodes restore the data.
  void check_whole() const;

  FileSystem& files;
  std::string root;
  std::string name;
  Code code;
  Geometry geometry;
  Bytes data;
};

}  // namespace regrow::test
