#include "store/test_store.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "shards/format/names.hpp"
#include "shards/format/record.hpp"
#include "shards/io/path.hpp"
#include "store/commands.hpp"
#include "support/temporary.hpp"

namespace regrow::test {

Bytes read_file(FileSystem& files, const std::string& path) {
  const auto file = files.open(path, Access::read);
  Bytes bytes(file->size());
  file->read(0, bytes);
  return bytes;
}

void write_file(FileSystem& files, const std::string& path, ByteView bytes) {
  files.make_folder(parent_folder(path));
  files.open(path, Access::create)->write_bytes(0, bytes);
}

std::map<std::string, Bytes> snapshot(FileSystem& files, const std::string& folder) {
  std::map<std::string, Bytes> all;
  for (const std::string& name : files.list(folder)) {
    const std::string path = join(folder, name);
    if (files.kind(path) == PathKind::folder) {
      all.merge(snapshot(files, path));
    } else {
      all[path] = read_file(files, path);
    }
  }
  return all;
}

Bytes decode_from(FileSystem& files, const Paths& paths, const DecodeOptions& options) {
  Bytes bytes;
  decode_paths(files, paths, *memory_sink(bytes), options);
  return bytes;
}

bool mentions(const std::vector<std::string>& notes, std::string_view words) {
  return std::any_of(notes.begin(), notes.end(),
                     [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

TemporaryFolder::TemporaryFolder() : path_(quick_temporary_folder() / "regrow-test-XXXXXX") {
  REQUIRE(mkdtemp(path_.data()) != nullptr);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

TestStore::TestStore(FileSystem& medium, const StoreOptions& options)
    : files(medium),
      root(options.root),
      name(options.name),
      code(options.code),
      geometry(code, options.packet_size, options.size),
      data(random_bytes(options.size, options.seed)) {
  encode_to_store(files, code, *memory_source(data), root,
                  {.name = name, .packet_size = options.packet_size});
}

std::string TestStore::folder(unsigned node) const { return node_folder(root, node); }

std::string TestStore::path(unsigned node, unsigned unit) const {
  return join(folder(node), shard_name(name, unit));
}

void TestStore::lose_node(unsigned node) const {
  for (unsigned unit = 0; unit < code.units(); ++unit) lose(node, unit);
}

void TestStore::flip(unsigned node, unsigned unit, std::uint64_t offset) const {
  const auto shard = files.open(path(node, unit), Access::update);
  Bytes byte(1);
  REQUIRE(shard->read(offset, byte) == 1);
  byte[0] ^= 1 << offset % 8;
  shard->write_bytes(offset, byte);
}

void TestStore::damage_packet(unsigned node, std::uint64_t segment, unsigned slot) const {
  flip(node, geometry.unit_of(slot), geometry.record_offset(segment, geometry.position_of(slot) + 1) - 1);
}

void TestStore::damage_table(unsigned node, unsigned unit, std::uint64_t segment) const {
  flip(node, unit, geometry.record_offset(segment, 1) - 1);
}

void TestStore::falsify_packet(unsigned node, std::uint64_t segment, unsigned slot) const {
  damage_packet(node, segment, slot);
  const unsigned position = geometry.position_of(slot);
  const std::uint64_t offset = geometry.record_offset(segment, position);
  const auto shard = files.open(path(node, geometry.unit_of(slot)), Access::update);
  Bytes record(geometry.record_bytes(segment, position));
  shard->read(offset, record);
  RecordHead head = RecordHead::parse(record).value();
  head.payload_checksum = hash64(ByteView(record).last(head.length));
  shard->write_bytes(offset, head.serialize());
}

void TestStore::check_whole() const {
  const Health health = verify();
  REQUIRE(health.condition == Condition::healthy);
  std::vector<bool> chosen(code.n());
  std::fill_n(chosen.begin(), code.k(), true);
  do {
    Paths folders;
    for (unsigned node = 0; node < code.n(); ++node) {
      if (chosen[node]) folders.push_back(folder(node));
    }
    REQUIRE(decode_from(files, folders, {.name = name}) == data);
  } while (std::prev_permutation(chosen.begin(), chosen.end()));
}

}  // namespace regrow::test
