#include "store/find/versions.hpp"

#include <algorithm>
#include <tuple>

#include "base/fail.hpp"
#include "base/lists.hpp"
#include "store/format/names.hpp"
#include "store/io/path.hpp"

namespace regrow {
namespace {

// A new version waits under spare names until it is all there, so one that has got no further has replaced
// nothing.
bool is_unfinished(const ShardCount& count, std::span<const ShardCount> versions) {
  const Code& code = count.file->code;
  if (count.spare_shards < count.shards || count.shards == code.n() * code.units() || count.file->removed) {
    return false;
  }
  return std::any_of(versions.begin(), versions.end(), [&](const ShardCount& other) {
    return other.file->version < count.file->version && (other.is_enough() || !count.is_enough());
  });
}

// Format 1 has no numbers. There a file that is being replaced stays the one until its successor has taken
// over most of the usual names.
auto precedence(const ShardCount& count) {
  return std::tuple(count.file->version, count.is_enough(), count.named_shards, count.shards);
}

}  // namespace

bool ShardCount::is_enough() const {
  const Code& code = file->code;
  return shards * (code.packets() / code.units()) >= code.source_packets();
}

ShardCount count_shards(const FoundFile& found) {
  enum class Name { spare, other, usual };
  std::map<std::pair<unsigned, unsigned>, Name> best;
  for (const FoundShard& shard : found.shards) {
    const std::string name = base_name(shard.path);
    Name& kept = best[{shard.node, shard.unit}];
    if (name == shard_name(found.file, shard.unit)) {
      kept = Name::usual;
    } else if (!contains(spare_shard_names(found.file, shard.unit), name)) {
      kept = std::max(kept, Name::other);
    }
  }
  ShardCount count{&found.file, static_cast<unsigned>(best.size())};
  for (const auto& [place, name] : best) {
    count.named_shards += name == Name::usual ? 1 : 0;
    count.spare_shards += name == Name::spare ? 1 : 0;
  }
  return count;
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
  const ShardCount* best = nullptr;
  for (const ShardCount& count : versions) {
    if (!is_unfinished(count, versions) && (best == nullptr || precedence(count) > precedence(*best)))
      best = &count;
  }
  VersionChoice choice;
  if (best == nullptr) return choice;
  bool has_rival = false;
  for (const ShardCount& count : versions) {
    Standing standing = Standing::foreign;
    if (is_unfinished(count, versions)) {
      standing = count.file->version < best->file->version ? Standing::replaced : Standing::unfinished;
    } else if (count.file->version < best->file->version) {
      standing = Standing::replaced;
      choice.replaced_survives |= count.is_enough() && !count.file->removed;
    } else {
      if (precedence(count) == precedence(*best)) standing = Standing::current;
      has_rival |= &count != best && count.is_enough();
      choice.is_ambiguous |= &count != best && count.is_enough() && standing == Standing::current;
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
    choice.notes.push_back(concat("two versions of '", name,
                                  "' could each be restored, and nothing says which is newer; to choose one, "
                                  "decode its shards alone, and store that with encode --force"));
  }
  return choice;
}

std::string describe_unused(const std::string& place, const StoredFile& file, Standing standing) {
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

std::string describe_kept_version(const StoredFile& current) {
  return concat("'", current.name,
                "' is left as it is, so that the older version that survives is not overwritten");
}

}  // namespace regrow
