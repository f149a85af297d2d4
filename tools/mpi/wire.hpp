#pragma once

#include <tuple>

#include "base/wire.hpp"
#include "shards/io/file_system.hpp"
#include "shards/scan/node_location.hpp"

// How the arguments and results of calls travel between ranks, all of which run the same program.
namespace regrow::mpi {

/// Owners and groups travel as numbers, which the machines of a cluster are taken to share.
inline auto members_of(Permissions& all) { return std::tie(all.owner, all.group, all.mode, all.acl); }
inline auto members_of(Grant& all) { return std::tie(all.model, all.limit, all.owner, all.mark); }
inline auto members_of(LockRequest& all) { return std::tie(all.folders, all.names, all.mode); }
inline auto members_of(NodeLocation& all) {
  return std::tie(all.node, all.folder, all.copies, all.new_shard, all.new_folder);
}
template <class... Members>
auto& members_of(std::tuple<Members...>& all) {
  return all;
}

template <class Value>
concept RunOfBytes = std::ranges::contiguous_range<Value> && sizeof(std::ranges::range_value_t<Value>) == 1;

template <class Value>
void put(WireWriter& out, const Value& value) {
  if constexpr (std::is_scalar_v<Value>) {
    out.u64(static_cast<std::uint64_t>(value));
  } else if constexpr (RunOfBytes<Value>) {
    out.blob({reinterpret_cast<const std::uint8_t*>(value.data()), value.size()});
  } else if constexpr (std::ranges::range<Value>) {
    out.u32(value.size());
    for (const auto& item : value) put(out, item);
  } else if constexpr (requires { value.has_value(); }) {
    out.u8(value ? 1 : 0);
    if (value) put(out, *value);
  } else {
    std::apply([&](const auto&... member) { (put(out, member), ...); },
               members_of(const_cast<Value&>(value)));
  }
}

/// A ByteView that it gives lies in the reader's bytes.
template <class Value>
Value take(WireReader& in) {
  Value value{};
  if constexpr (std::is_scalar_v<Value>) {
    value = static_cast<Value>(in.u64());
  } else if constexpr (RunOfBytes<Value>) {
    const ByteView bytes = in.blob();
    value = Value(bytes.begin(), bytes.end());
  } else if constexpr (std::ranges::range<Value>) {
    for (unsigned count = in.u32(); count > 0; --count) value.push_back(take<typename Value::value_type>(in));
  } else if constexpr (requires { value.has_value(); }) {
    if (in.flag()) value = take<typename Value::value_type>(in);
  } else {
    std::apply([&]<class... Member>(Member&... member) { ((member = take<Member>(in)), ...); },
               members_of(value));
  }
  return value;
}

}  // namespace regrow::mpi
