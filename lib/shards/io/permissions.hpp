#pragma once

#include <optional>
#include <regrow/types.hpp>

namespace regrow {

/// Who may use a file or a folder.
struct Permissions {
  bool operator==(const Permissions&) const = default;

  unsigned owner = 0;
  unsigned group = 0;
  unsigned mode = 0;
  Bytes acl{};  ///< Empty if it has none. The entries that `mode` repeats are blank.
};

/// Whichever has the stricter mode. If only one is given, that one.
inline std::optional<Permissions> narrower(const std::optional<Permissions>& a,
                                           const std::optional<Permissions>& b) {
  constexpr unsigned group_and_others = 077;
  return b && (!a || (b->mode & group_and_others) < (a->mode & group_and_others)) ? b : a;
}

/// Who is to use a new file or folder, and what else it is given beside its bytes.
struct Grant {
  std::optional<Permissions>
      model{};  ///< What it is to be like, where that is allowed. Default: any new file there.
  std::optional<Permissions> limit{};  ///< Nobody may read it who may not read this, its source.
  std::optional<Permissions> owner{};  ///< With no model: whose it is to be, where that is allowed.
  std::uint32_t mark = 0;              ///< For FileSystem::mark(), where the medium can keep one.
};

}  // namespace regrow
