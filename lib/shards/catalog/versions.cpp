#include "shards/catalog/versions.hpp"

#include <algorithm>
#include <tuple>

#include "base/fail.hpp"
#include "shards/format/names.hpp"
#include "shards/io/path.hpp"

namespace regrow {
namespace {

/// Whether a node's folder that `newer` is meant for holds `older`, and not yet all of `newer`.
bool has_waiting_node(const ShardCount& newer, const ShardCount& older) {
  const Code& code = newer.file->code;
  for (unsigned node = 0; node < code.n(); ++node) {
    if (older.folders.contains(node) && newer.folders.count(node) < code.units()) return true;
  }
  return false;
}

// A new version waits under spare names until it is all there. A missing shard does not show that its encode
// was stopped, because that disk may have died since. Only a node that is still waiting for it does.
bool is_unfinished(const ShardCount& count, std::span<const ShardCount> versions) {
  if (count.spare_shards < count.shards || count.file->version.is_removed) return false;
  return std::ranges::any_of(versions, [&](const ShardCount& other) {
    return count.file->is_later_than(*other.file) &&
           (other.is_enough() || other.may_decode() || !count.is_enough()) && has_waiting_node(count, other);
  });
}

// A node that shows neither the tombstone nor the file may be away, with the file on it.
bool may_outlive(ShardCount count, const ShardCount& tombstone) {
  const Code& code = count.file->code;
  for (unsigned node = 0; node < code.n(); ++node) {
    if (count.shards_on(node) == 0 && tombstone.shards_on(node) == 0) count.add(node, code.units(), 0, 0);
  }
  return count.may_decode();
}

bool is_replaced(const ShardCount& count, std::span<const ShardCount> versions) {
  return std::ranges::any_of(versions, [&](const ShardCount& other) {
    return other.file->is_later_than(*count.file) && !is_unfinished(other, versions);
  });
}

// Between versions that nothing orders. A history that has data to give comes first, so that a stranger's
// tombstones hide no file. One under spare names was put beside the other later, by a repair that preferred
// it or by an encode.
auto precedence(const ShardCount& count, std::span<const ShardCount> versions) {
  const bool has_data = std::ranges::any_of(versions, [&](const ShardCount& other) {
    return other.is_enough() && !other.file->version.is_removed &&
           (&other == &count || count.file->is_later_than(*other.file));
  });
  return std::tuple(has_data, count.named_shards + count.spare_shards, !count.file->version.is_removed,
                    count.spare_shards, count.shards);
}

/// As when one file was encoded into two stores. There is then nothing to choose between.
bool say_the_same(const StoredFile& a, const StoredFile& b) {
  return a.content == b.content && a.geometry.size() == b.geometry.size() &&
         a.version.is_removed == b.version.is_removed;
}

std::string describe_survivor(const StoredFile& current) {
  if (!current.version.is_removed) {
    return concat(
        "only an older version of '", current.name,
        "' survives: the newest has too few shards. To restore the older one, decode its shards alone");
  }
  return concat(
      "a tombstone says that '", current.name,
      "' was removed, but enough of it may survive, so repair leaves it as it is. To get it back, "
      "decode its shards alone and encode that with the option `overwrite`. To delete it, run: regrow remove "
      "STORE --name '",
      current.name, "'");
}

}  // namespace

void ShardCount::add(unsigned node, unsigned all, unsigned named, unsigned spare) {
  by_node.resize(file->code.n());
  std::fill_n(std::inserter(folders, folders.end()), all, node);
  by_node.at(node) += std::min(all, file->code.units());
  shards += std::min(all, file->code.units());
  named_shards += named;
  spare_shards += spare;
}

bool ShardCount::may_decode() const {
  // Copies count here, as they may hold different packets. A file of a few bytes fills only some packets, and
  // the rest are known to be zeros.
  const Geometry& geometry = file->geometry;
  return !file->version.is_removed &&
         (geometry.size() == 0 || packets_in(folders.size()) >= geometry.filled_packets(0));
}

ShardCount count_shards(const FoundFile& found) {
  std::map<std::pair<unsigned, unsigned>, NameKind> best;  // Over a shard's copies.
  for (const FoundShard& shard : found.shards) {
    NameKind& kept = best[{shard.node, shard.unit}];
    kept = std::max(kept, kind_of_name(found.file, shard.unit, shard.path));
  }
  ShardCount count{&found.file};
  for (const auto& [place, name] : best)
    count.add(place.first, 1, name == NameKind::usual ? 1 : 0, name == NameKind::spare ? 1 : 0);
  count.folders.clear();
  for (const FoundShard& shard : found.shards)
    count.folders.insert(node_of_folder(parent_folder(shard.path)).value_or(shard.node));
  return count;
}

bool is_on_few_nodes(const FoundFile& found) {
  const std::vector<unsigned> by_node = count_shards(found).by_node;
  return 2 * std::ranges::count(by_node, 0) >= std::ssize(by_node);
}

std::string describe_few_nodes(const StoredFile& file) {
  return concat("at most half of the nodes of '", file.name,
                "' were here. If the others hold a later version, it may prevail when they return; run this "
                "again then");
}

std::set<std::string> own_names(std::span<const ShardCount> versions) {
  std::set<std::string> own;
  for (const ShardCount& count : versions) {
    if (count.is_enough() || count.named_shards > 0) own.insert(count.file->name);
  }
  if (!own.empty()) return own;
  for (const ShardCount& count : versions) own.insert(count.file->name);
  return own;
}

VersionChoice choose_version(std::span<const ShardCount> versions) {
  const auto is_candidate = [&](const ShardCount& count) {
    return !is_unfinished(count, versions) && !is_replaced(count, versions);
  };
  const ShardCount* best = nullptr;
  for (const ShardCount& count : versions) {
    if (is_candidate(count) && (best == nullptr || precedence(count, versions) > precedence(*best, versions)))
      best = &count;
  }
  VersionChoice choice;
  if (best == nullptr) return choice;
  const bool is_removed = best->file->version.is_removed;
  bool has_rival = false;
  for (const ShardCount& count : versions) {
    Standing standing = &count == best ? Standing::current : Standing::foreign;
    // A writer sees one shard's mark alone, so it may take some shards of a foreign version for replaced.
    if (best->file->may_be_later_than(*count.file))
      choice.replaced_survives |= is_removed ? may_outlive(count, *best) : count.may_decode();
    if (best->file->is_later_than(*count.file)) {
      standing = Standing::replaced;
    } else if (count.file->is_later_than(*best->file)) {
      standing = Standing::unfinished;
    } else if (is_candidate(count) && !say_the_same(*count.file, *best->file)) {
      if (precedence(count, versions) == precedence(*best, versions)) standing = Standing::current;
      has_rival |= count.is_enough() && !count.file->version.is_removed;
      choice.is_ambiguous |= count.is_enough() && standing == Standing::current;
    }
    choice.standings.push_back(standing);
  }
  const std::string& name = best->file->name;
  if (choice.replaced_survives && !best->may_decode()) choice.notes.push_back(describe_survivor(*best->file));
  if (has_rival) {
    choice.notes.push_back(
        concat("there are two versions of '", name,
               "', and nothing says which is newer; to choose one, decode its shards alone "
               "and encode that with the option `overwrite`, or remove the name"));
  }
  return choice;
}

std::string describe_unused(const std::string& place, const StoredFile& file, Standing standing) {
  if (file.version.is_removed)
    return concat(place, " says that '", file.name, "' is removed, but is foreign, and is not heeded");
  const std::string what = concat("'", file.name, "' (", counted(file.geometry.size(), "byte"), ")");
  if (standing == Standing::replaced) {
    return concat(place, " is of an older version of ", what, ", which has been replaced or removed");
  }
  if (standing == Standing::unfinished) {
    return concat(place, " is of a newer version of ", what,
                  " whose encode did not finish, so the older one stands unless the nodes that lack this one "
                  "are lost; run that encode again");
  }
  return concat(place, " is a foreign shard, of another file or version, ", what,
                "; it is not used, and is left as it is");
}

}  // namespace regrow
