// The second half of the store's model test. history_test.cpp predicts every answer of one store. Here two
// stores of the same files trade disks, so that no answer is the only right one, and the model instead keeps
// watch over which versions can still be decoded.
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <regrow/steps.hpp>
#include <set>

#include "base/fail.hpp"
#include "shards/catalog/catalog.hpp"
#include "shards/io/path.hpp"
#include "store/commands.hpp"
#include "store/test_store.hpp"
#include "store/watched_files.hpp"

namespace regrow::test {
namespace {

using Outcomes = std::map<std::string, unsigned>;
using Backup = std::map<std::string, Bytes>;  // By path within the folder.

const RunOptions unthreaded{1};

template <class Work>
bool succeeds(const Work& work) {
  try {
    work();
    return true;
  } catch (const Error&) {
    return false;
  }
}

std::optional<Bytes> try_decode(const Paths& paths, const std::string& name) {
  std::optional<Bytes> data;
  succeeds([&] { data = decode_from(disk(), paths, {.name = name, .run = unthreaded}); });
  return data;
}

Backup back_up(const std::string& folder) {
  Backup backup;
  if (disk().kind(folder) != PathKind::folder) return backup;
  for (auto& [path, bytes] : snapshot(disk(), folder))
    backup[path.substr(folder.size() + 1)] = std::move(bytes);
  return backup;
}

void copy_over(const Backup& backup, const std::string& folder) {
  for (const auto& [path, bytes] : backup) write_file(disk(), join(folder, path), bytes);
}

std::string describe(const ShardHeader& header) {
  const StoredFile& file = header.file;
  return concat(": node ", header.node, " of (", file.code.n(), ",", file.code.k(), "), history ",
                file.version.history, ", version ", file.version.number, ", ", file.geometry.size(),
                " bytes");
}

/// One version of a name, and what its shards decode to when they are given alone.
struct SeenVersion {
  StoredFile file;
  Paths paths{};
  std::set<std::uint32_t> marks{};  ///< Of its shards; 0 for those that were copied.
  std::optional<Bytes> data{};
};

/// What a store holds of one name, and what it answers.
struct Sighting {
  Sighting(const std::string& store, const std::string& name) : served(try_decode({store}, name)) {
    Paths headless;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(store)) {
      const std::string path = entry.path().string();
      if (!entry.is_regular_file() || base_name(path).ends_with(".part")) continue;
      const std::optional<ShardHeader> header = find_shard_header(*disk().open(path, Access::read));
      if (!header) headless.push_back(path);
      if (header && header->file.name != name) continue;
      listing += concat("\n", path.substr(store.size()), header ? describe(*header) : " has no header");
      if (!header || header->file.version.is_removed) continue;
      SeenVersion& version = versions.try_emplace(header->file.tag, SeenVersion{header->file}).first->second;
      version.paths.push_back(path);
      version.marks.insert(disk().mark(path));
    }
    for (auto& [tag, version] : versions) {
      version.file.version.mark = *version.marks.rbegin();  // Copies drop marks, so a store has only its own.
      version.paths.insert(version.paths.end(), headless.begin(), headless.end());
      version.data = try_decode(version.paths, name);
    }
  }

  bool decodes(std::uint64_t tag) const { return versions.contains(tag) && versions.at(tag).data; }
  /// Whether a version decodes that is later than some shard of `version`.
  bool decodes_later_than(const SeenVersion& version) const {
    StoredFile file = version.file;
    file.version.mark = *version.marks.begin();
    return std::ranges::any_of(versions, [&](const auto& entry) {
      return entry.second.data && entry.second.file.is_later_than(file);
    });
  }
  /// The one version whose bytes the store serves, if that can be told.
  const StoredFile* served_version() const {
    const StoredFile* found = nullptr;
    for (const auto& [tag, version] : versions) {
      if (!served || version.data != served) continue;
      if (found != nullptr) return nullptr;
      found = &version.file;
    }
    return found;
  }

  std::optional<Bytes> served;
  std::string listing;  ///< To explain a failure.
  std::map<std::uint64_t, SeenVersion> versions;
};

class TwoStores {
 public:
  /// The releases gave two stores of one file the same history, which is as if one were a copy of the other.
  TwoStores(std::uint64_t seed, Outcomes& outcomes) : random_(seed), outcomes_(outcomes), code_(any_code()) {
    const bool share_history = seed % 2 == 0;
    for (const std::string& name : names_) {
      const Bytes data = new_content(name);
      for (const std::string& store : stores_)
        encode_to_store(disk(), code_, *memory_source(data), store, {.name = name, .run = unthreaded});
    }
    if (share_history) {
      for (const std::string& store : stores_) copy_over(back_up(stores_[0]), store);
    }
    backups_.push_back(back_up(stores_[0]));
  }

  void step() {
    const unsigned side = random_.below(2U);
    store_ = stores_[side];
    name_ = names_[random_.below(3U) / 2];
    switch (random_.below(14)) {
      case 0:
        return replace();
      case 1:
        return remove();
      case 2:
        return keep_all("plain encode", [&] { encode(disk(), new_content(name_), false); });
      case 3:
        return fail_midway();
      case 4:
        return damage();
      case 5:
        return lose_disk();
      case 6:
      case 7:
        return take_disk_from(stores_[1 - side]);
      case 8:
        return backups_.push_back(back_up(store_));
      case 9:
        return copy_over(backups_[random_.below(backups_.size())], store_);
      case 10:
        return keep_all("four steps", [&] { run_four_steps(); });
      default:
        return keep_all("repair", [&] {
          repair_store(store_, {.quick = random_.below(4) == 0, .name = random_.below(2) == 0 ? name_ : ""},
                       unthreaded);
        });
    }
  }

 private:
  Code any_code() {
    const std::array<CodeOptions, 5> codes{{{.n = 3, .k = 1},
                                            {.n = 4, .k = 2},
                                            {.n = 5, .k = 2, .packets = 1},
                                            {.n = 4, .k = 3, .units = 2},
                                            {.n = 6, .k = 4}}};
    return Code(codes[random_.below(codes.size())]);
  }
  std::string any_node(const std::string& store) { return concat(store, "/node-", random_.below(code_.n())); }

  Bytes new_content(const std::string& name) {
    Bytes data =
        random_bytes(random_.below(8) == 0 ? random_.below(6U) : 100 + random_.below(50U), random_.next());
    stored_[name].insert(data);
    return data;
  }
  void encode(FileSystem& files, const Bytes& data, bool overwrite) {
    encode_to_store(files, random_.below(6) == 0 ? any_code() : code_, *memory_source(data), store_,
                    {.name = name_, .overwrite = overwrite, .run = unthreaded});
  }

  Sighting look() {
    Sighting sighting(store_, name_);
    if (sighting.served) REQUIRE(stored_[name_].contains(*sighting.served));
    return sighting;
  }

  /// Runs a command that has no leave to destroy anything, whether or not it succeeds.
  void keep_all(const std::string& command, const std::function<void()>& work) {
    CAPTURE(command);
    const Sighting before = look();
    const bool has_succeeded = succeeds(work);
    const Sighting after = look();
    INFO("before:", before.listing, "\nafter:", after.listing);
    for (const auto& [tag, version] : before.versions) {
      if (!version.data) continue;
      if (after.decodes(tag)) {
        ++outcomes_[command + (before.served ? " kept a file" : " kept a version that is not served")];
      } else {
        // That finishes the work of an encode --force.
        REQUIRE((after.decodes_later_than(version) && before.decodes_later_than(version)));
        ++outcomes_["a replaced version was cleared away"];
      }
    }
    if (before.served) REQUIRE(after.served == before.served);
    outcomes_["a plain encode took a free name"] += command == "plain encode" && has_succeeded ? 1 : 0;
  }

  void replace() {
    const Bytes data = new_content(name_);
    encode(disk(), data, true);
    const Sighting after = look();
    CAPTURE(after.listing);
    REQUIRE(after.served == data);
  }

  void remove() {
    const bool was_served = look().served.has_value();
    const bool has_succeeded = succeeds([&] { remove_file(store_, name_); });
    REQUIRE((has_succeeded || !was_served));
    const Sighting after = look();
    CAPTURE(after.listing);
    REQUIRE_FALSE(after.served);
    REQUIRE(after.versions.empty());
  }

  /// An encode --force during which one disk, or all of them, stop taking changes of name.
  void fail_midway() {
    const std::string failing = random_.below(2) == 0 ? any_node(store_) : store_;
    unsigned calls_left = random_.below(failing == store_ ? 3 * code_.n() : 3);
    WatchedFiles files(disk());
    files.watcher = [&](const Event& event) {
      if ((event.action != Action::rename && event.action != Action::remove) ||
          !event.path.starts_with(failing))
        return;
      if (calls_left == 0) throw Error(ErrorKind::io, "the disk has failed", EIO);
      --calls_left;
    };
    const Sighting before = look();
    const Bytes data = new_content(name_);
    const bool has_succeeded = succeeds([&] { encode(files, data, true); });
    const Sighting after = look();
    INFO("before:", before.listing, "\nafter:", after.listing);
    if (has_succeeded) REQUIRE(after.served == data);
    if (before.served) REQUIRE((after.served == before.served || after.served == data));
    lose_disk();
  }

  void damage() {
    const std::string path = join(any_node(store_), name_ + ".0.shard");
    if (disk().kind(path) != PathKind::file) return;
    const auto shard = disk().open(path, Access::update);
    if (random_.below(2) == 0) return shard->write_bytes(random_.below(shard->size() - 8), Bytes(8, 0x55));
    for (const std::uint64_t offset : {std::uint64_t{0}, shard->size() - 8})
      shard->write_bytes(offset, Bytes(8));
  }

  void lose_disk() {
    const Sighting before = look();
    std::filesystem::remove_all(any_node(store_));
    const Sighting after = look();
    INFO("before:", before.listing, "\nafter:", after.listing);
    const StoredFile* was = before.served_version();
    const StoredFile* now = after.served_version();
    if (was != nullptr && now != nullptr && after.versions.contains(was->tag))
      REQUIRE_FALSE(was->is_later_than(*now));
  }

  void take_disk_from(const std::string& other_store) {
    const std::string folder = any_node(store_);
    const Backup stranger =
        back_up(random_.below(4) == 0 ? any_node(other_store) : join(other_store, base_name(folder)));
    std::filesystem::remove_all(folder);
    copy_over(stranger, folder);
  }

  void run_four_steps() {
    const steps::Options options{.overwrite = true, .run = unthreaded};
    const std::string plan = folder_ / "plan";
    const Paths nodes = disk().list(store_);
    Paths reports;
    Paths messages;
    for (const std::string& node : nodes)
      steps::report(join(store_, node), reports.emplace_back(folder_ / ("report-" + node)), options);
    steps::plan(reports, plan, {}, options);
    for (const std::string& node : nodes)
      steps::send(join(store_, node), plan, messages.emplace_back(folder_ / ("message-" + node)), options);
    for (unsigned node = 0; node < code_.n(); ++node)
      succeeds([&] { steps::rebuild(concat(store_, "/node-", node), node, plan, messages, options); });
  }

  Random random_;
  Outcomes& outcomes_;
  Code code_;
  TemporaryFolder folder_;
  const std::array<std::string, 2> stores_{folder_ / "ours", folder_ / "theirs"};
  const std::array<std::string, 2> names_{"a", "b"};
  std::map<std::string, std::set<Bytes>> stored_;  // All that each name has ever held.
  std::vector<Backup> backups_;
  std::string store_;  // Of the step in hand, as is the name.
  std::string name_;
};

}  // namespace

// REGROW_TEST_SEEDS sets the number of histories. About one in 400 fails at a limit that docs/store.md
// states: shards that only some commands can see, or a backup copied over an encode that was stopped.
TEST_CASE("whichever disks and backups wander in only remove and encode --force destroy a version") {
  const char* const wanted = std::getenv("REGROW_TEST_SEEDS");
  const std::uint64_t seeds = wanted != nullptr ? std::strtoull(wanted, nullptr, 10) : 24;
  Outcomes outcomes;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    TwoStores stores(seed, outcomes);
    for (unsigned step = 0; step < 50; ++step) {
      INFO("seed ", seed, ", step ", step);
      stores.step();
    }
  }
  CHECK(outcomes.size() == 8);
  for (const auto& outcome : outcomes) CHECK_MESSAGE(outcome.second > 0, outcome.first);
}

}  // namespace regrow::test
