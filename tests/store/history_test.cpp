#include <algorithm>
#include <array>

#include "shards/format/names.hpp"
#include "shards/io/path.hpp"
#include "store/commands.hpp"
#include "store/test_store.hpp"

namespace regrow::test {
namespace {

constexpr unsigned history_nodes = 5;
constexpr unsigned history_k = 2;
const char* const history_root = "store";

/// What one node holds of one name, by the model. Events are numbered in the order in which they happened.
struct Held {
  std::size_t event = 0;  // 0: nothing.
  bool is_damaged = false;
};

struct NodeState {
  std::map<std::string, Held> model;
  std::map<std::string, Bytes> files;
};

/// A store beside a plain model of it, which knows the true order of versions.
class History {
 public:
  explicit History(std::uint64_t seed) : random_(seed) { encode("a"); }

  void step() {
    const std::string name = random_.below(2) == 0 ? "a" : "b";
    const unsigned node = random_.below(history_nodes);
    switch (random_.below(10)) {
      case 0:
      case 1:
        return encode(name);
      case 2:
        return remove(name);
      case 3:
        return damage(name, node);
      case 4:
      case 5:
      case 6:
        return leave_or_return(node);
      case 7:
        if (backups_[node].empty() || random_.below(3) == 0) return backups_[node].push_back(state_of(node));
        return put(node, backups_[node][random_.below(backups_[node].size())]);
      default:
        return repair(random_.below(2) == 0 ? name : "");
    }
  }

  /// Counts the kinds of outcome, so that the test can tell that each was met.
  void check(std::map<std::string, unsigned>& outcomes) {
    for (const std::string name : {"a", "b"}) {
      const std::size_t event = newest(name);
      if (event == 0) continue;
      CAPTURE(name);
      const auto decode = [&] { return decode_from(files_, {history_root}, {.name = name}); };
      const auto verify = [&] { return verify_paths(files_, {history_root}, {}, name).condition; };
      const std::vector<FileInfo> listed = list_paths(files_, {history_root}, {}).files;
      REQUIRE(std::ranges::count(listed, name, &FileInfo::name) == (contents_[event] ? 1 : 0));
      const bool has_older =
          holders(name, [&](const Held& held) { return held.event != 0 && held.event < event; }) >= history_k;
      if (!contents_[event]) {
        check_error(ErrorKind::invalid, "was removed", decode);
        check_error(ErrorKind::invalid, "was removed", verify);
        ++outcomes[has_older ? "removed, though enough returned" : "removed"];
      } else if (intact(name) < history_k) {
        check_error(ErrorKind::unrecoverable, "too little survives", decode);
        REQUIRE(verify() == Condition::unrecoverable);
        ++outcomes[has_older ? "only an older one" : "lost"];
      } else {
        REQUIRE(decode() == contents_[event]);
        REQUIRE(verify() == (intact(name) == history_nodes ? Condition::healthy : Condition::repairable));
        ++outcomes[has_older ? "newest of two" : "restored"];
      }
    }
  }

 private:
  template <class Test>
  unsigned holders(const std::string& name, const Test& test) {
    return static_cast<unsigned>(std::ranges::count_if(model_, [&](auto& node) { return test(node[name]); }));
  }
  std::size_t newest(const std::string& name) {
    std::size_t event = 0;
    for (auto& node : model_) event = std::max(event, node[name].event);
    return event;
  }
  unsigned intact(const std::string& name) {
    const std::size_t event = newest(name);
    return holders(name, [&](const Held& held) { return held.event == event && !held.is_damaged; });
  }
  /// Whether it is removed, but has come back, and k nodes do not say that it is removed.
  bool outlives_removal(const std::string& name) {
    const std::size_t event = newest(name);
    return !contents_[event] &&
           holders(name, [&](const Held& held) { return contents_[held.event].has_value(); }) > 0 &&
           holders(name, [&](const Held& held) { return held.event != event; }) >= history_k;
  }
  bool is_there(unsigned node) { return files_.kind(node_folder(history_root, node)) == PathKind::folder; }

  /// Versions are counted, so the next can be numbered only while some node tells of the last.
  bool record(const std::string& name, const std::optional<Bytes>& content) {
    if (newest(name) != last_[name]) return false;
    last_[name] = contents_.size();
    contents_.push_back(content);
    return true;
  }

  void encode(const std::string& name) {
    const Bytes data = random_bytes(40 + random_.below(9U), random_.next());
    const bool is_stored = contents_[newest(name)].has_value() || outlives_removal(name);
    if (!record(name, data)) return;
    encode_to_store(files_, code_, *memory_source(data), history_root,
                    {.name = name, .overwrite = is_stored});
    for (auto& node : model_) node[name] = {last_[name]};
  }

  void remove(const std::string& name) {
    if ((!contents_[newest(name)] && !outlives_removal(name)) || !record(name, {})) return;
    remove_from_store(files_, history_root, name, {});
    for (unsigned node = 0; node < history_nodes; ++node) {
      if (is_there(node)) model_[node][name] = {last_[name]};
    }
  }

  void damage(const std::string& name, unsigned node) {
    if (!contents_[model_[node][name].event]) return;
    const auto shard =
        files_.open(join(node_folder(history_root, node), shard_name(name, 0)), Access::update);
    shard->write_bytes(shard_header_bytes,
                       random_bytes(shard->size() - 2 * shard_header_bytes, random_.next()));
    model_[node][name].is_damaged = true;
  }

  void leave_or_return(unsigned node) {
    if (const auto back = away_.extract(node)) return put(node, back.mapped());
    away_[node] = state_of(node);
    put(node, {});
  }

  void repair(const std::string& only) {
    if (only.empty() ? newest("a") + newest("b") == 0 : newest(only) == 0) return;
    // Exact packets, as the model counts nodes and knows no ranks.
    RepairOptions options{.method = Method::conventional, .name = only};
    for (const auto& [node, state] : away_) {
      if (random_.below(2) == 0) options.skip.push_back(node);
    }
    const RepairSummary summary = repair_in_process(files_, history_root, options, {});
    for (const std::string name : {"a", "b"}) {
      const std::size_t event = newest(name);
      if (event == 0 || (!only.empty() && name != only)) continue;
      const bool is_lost = contents_[event] && intact(name) < history_k;
      REQUIRE((std::ranges::count(summary.lost_ranges, name, &LostRange::name) > 0) == is_lost);
      if (outlives_removal(name)) continue;
      for (unsigned node = 0; node < history_nodes && !is_lost; ++node) {
        if (std::ranges::count(options.skip, node) == 0) model_[node][name] = {event};
      }
    }
  }

  NodeState state_of(unsigned node) {
    return {model_[node], snapshot(files_, node_folder(history_root, node))};
  }
  void put(unsigned node, const NodeState& state) {
    for (const auto& [path, bytes] : state_of(node).files) files_.remove(path);
    files_.remove(node_folder(history_root, node));
    for (const auto& [path, bytes] : state.files) write_file(files_, path, bytes);
    model_[node] = state.model;
  }

  Random random_;
  MemoryFileSystem files_;
  Code code_{{.n = history_nodes, .k = history_k, .packets = 1}};
  std::vector<std::optional<Bytes>> contents_{1};  // By event; nothing for a removal.
  std::map<std::string, std::size_t> last_;
  std::array<std::map<std::string, Held>, history_nodes> model_;
  std::map<unsigned, NodeState> away_;
  std::array<std::vector<NodeState>, history_nodes> backups_;
};

}  // namespace

TEST_CASE("through random histories: decode and verify and list agree with a plain model of the store") {
  std::map<std::string, unsigned> outcomes;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    History history(seed);
    for (unsigned step = 0; step < 60; ++step) {
      INFO("seed ", seed, ", step ", step);
      history.step();
      history.check(outcomes);
    }
  }
  CHECK(outcomes.size() == 6);
}

}  // namespace regrow::test
