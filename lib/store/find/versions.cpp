#include "store/find/versions.hpp"

#include <algorithm>
#include <tuple>

#include "base/fail.hpp"
#include "store/format/names.hpp"

namespace regrow {
namespace {

// A new version waits under spare names until it is all there, so one that has got no further has replaced
// nothing.
bool is_unfinished(const ShardCount& count, std::span<const ShardCount> versions) {
  const Code& code = count.file->code;
  if (count.spare_shards < count.shards || count.shards == code.n() * code.units() ||
      count.file->version.is_removed) {
    return false;
  }
  return std::ranges::any_of(versions, [&](const ShardCount& other) {
    return count.file->is_later_than(*other.file) && (other.is_enough() || !count.is_enough());
  });
}

bool is_replaced(const ShardCount& count, std::span<const ShardCount> versions) {
  return std::ranges::any_of(versions, [&](const ShardCount& other) {
    return other.file->is_later_than(*count.file) && !is_unfinished(other, versions);
  });
}

// Between versions that nothing orders. One under spare names was put beside the other later, by a repair
// that preferred it or by an encode.
auto precedence(const ShardCount& count, std::span<const ShardCount> versions) {
  const bool has_enough = std::ranges::any_of(versions, [&](const ShardCount& other) {
    return other.is_enough() && (&other == &count || count.file->is_later_than(*other.file));
  });
  return std::tuple(has_enough, count.named_shards + count.spare_shards, count.spare_shards, count.shards);
}

}  // namespace

bool ShardCount::is_enough() const {
  const Code& code = file->code;
  return shards * (code.packets() / code.units()) >= code.source_packets();
}

ShardCount count_shards(const FoundFile& found) {
  std::map<std::pair<unsigned, unsigned>, NameKind> best;  // Over a shard's copies.
  for (const FoundShard& shard : found.shards) {
    NameKind& kept = best[{shard.node, shard.unit}];
    kept = std::max(kept, kind_of_name(found.file, shard.unit, shard.path));
  }
  ShardCount count{&found.file, static_cast<unsigned>(best.size())};
  for (const auto& [place, name] : best) {
    count.named_shards += name == NameKind::usual ? 1 : 0;
    count.spare_shards += name == NameKind::spare ? 1 : 0;
  }
  return count;
}

bool is_on_few_nodes(const FoundFile& found) {
  std::set<unsigned> nodes;
  for (const FoundShard& shard : found.shards) nodes.insert(shard.node);
  return 2 * nodes.size() <= found.file.code.n();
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
  bool has_rival = false;
  for (const ShardCount& count : versions) {
    const bool can_be_restored = count.is_enough() && !count.file->version.is_removed;
    Standing standing = Standing::foreign;
    if (best->file->is_later_than(*count.file)) {
      standing = Standing::replaced;
      choice.replaced_survives |= can_be_restored;
    } else if (count.file->is_later_than(*best->file)) {
      standing = Standing::unfinished;
    } else if (is_candidate(count)) {
      if (precedence(count, versions) == precedence(*best, versions)) standing = Standing::current;
      const bool is_rival =
          &count != best && count.is_enough() && (can_be_restored || !best->file->version.is_removed);
      has_rival |= is_rival;
      choice.is_ambiguous |= is_rival && standing == Standing::current;
    }
    choice.standings.push_back(standing);
  }
  const std::string& name = best->file->name;
  if (choice.replaced_survives && !best->is_enough()) {
    choice.notes.push_back(concat("only an older version of '", name,
                                  "' survives: the newest has too few shards. To restore the older one, "
                                  "decode its shards alone"));
  }
  if (has_rival) {
    choice.notes.push_back(
        concat("there are two versions of '", name,
               "', and nothing says which is newer; to choose one, decode its shards alone "
               "and store that with encode --force, or remove the name"));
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
                  " whose encode did not finish, so the older one stands");
  }
  return concat(place, " is a foreign shard, of another file or version, ", what,
                "; it is not used, and is left as it is");
}

}  // namespace regrow
