#pragma once

#include "base/wire.hpp"
#include "store/io/permissions.hpp"

// Owners and groups travel as numbers, which the machines of a cluster are taken to share.
namespace regrow::mpi {

inline void write_permissions(WireWriter& out, const std::optional<Permissions>& permissions) {
  out.u8(permissions ? 1 : 0);
  if (!permissions) return;
  for (const unsigned number : {permissions->owner, permissions->group, permissions->mode}) out.u32(number);
  out.blob(permissions->acl);
}

inline std::optional<Permissions> parse_permissions(WireReader& in) {
  if (!in.flag()) return {};
  Permissions permissions{in.u32(), in.u32(), in.u32()};
  const ByteView acl = in.blob();
  permissions.acl.assign(acl.begin(), acl.end());
  return permissions;
}

inline void write_grant(WireWriter& out, const Grant& grant) {
  for (const auto& permissions : {grant.model, grant.limit, grant.owner}) write_permissions(out, permissions);
}

inline Grant parse_grant(WireReader& in) {
  return {parse_permissions(in), parse_permissions(in), parse_permissions(in)};
}

}  // namespace regrow::mpi
