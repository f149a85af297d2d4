#include "store/io/disk_permissions.hpp"

#include <fcntl.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <utility>

#include "base/wire.hpp"
#include "shards/io/path.hpp"

namespace regrow::folder_store {
namespace {

constexpr const char* acl_attribute = "system.posix_acl_access";
constexpr const char* mark_attribute = "user.regrow.mark";

/// False if the call is not allowed, or means nothing on this file system.
bool is_done(ssize_t result, const std::string& path) {
  if (result >= 0) return true;
  for (const int cause : {EPERM, EACCES, ENOTSUP, ENOSYS, EINVAL, ENODATA}) {
    if (errno == cause) return false;
  }
  fail_system("read or set the permissions of", path);
}

/// Empty if there is none. `get` is getxattr() or fgetxattr(), and `file` its first argument.
template <class Get, class Handle>
Bytes read_attribute(const Get& get, Handle file, const char* attribute, const std::string& path) {
  ssize_t size = uninterrupted(get, file, attribute, nullptr, 0);
  Bytes value(std::max<ssize_t>(size, 0));
  if (size > 0) size = uninterrupted(get, file, attribute, value.data(), value.size());
  value.resize(is_done(size, path) ? size : 0);
  return value;
}

/// Blanks the entries of an ACL that a file's mode repeats, and returns that mode.
unsigned take_mode(Bytes& acl) {
  unsigned mode = 0;
  for (std::size_t entry = sizeof(posix_acl_xattr_header);
       entry + sizeof(posix_acl_xattr_entry) <= acl.size(); entry += sizeof(posix_acl_xattr_entry)) {
    const auto tag = load<std::uint16_t>(&acl[entry]);
    std::uint8_t& bits = acl[entry + offsetof(posix_acl_xattr_entry, e_perm)];
    if (tag == ACL_USER_OBJ) mode |= std::exchange(bits, 0) << 6;
    if (tag == ACL_GROUP_OBJ) mode |= bits << 3;
    // If there is a mask, it follows the group's entry, and the mode shows it instead.
    if (tag == ACL_MASK) mode = (mode & ~S_IRWXG) | std::exchange(bits, 0) << 3;
    if (tag == ACL_OTHER) mode |= std::exchange(bits, 0);
  }
  return mode;
}

Permissions describe_permissions(const struct stat& status, Bytes acl) {
  take_mode(acl);
  return {status.st_uid, status.st_gid, status.st_mode & ALLPERMS, std::move(acl)};
}

// umask() cannot read the mask without changing it for every thread.
unsigned process_umask() {
  unsigned mask = S_IRWXG | S_IRWXO;
  const char* const path = "/proc/self/status";
  if (uninterrupted(::access, path, R_OK) != 0) return mask;
  std::array<std::uint8_t, 256> bytes{};
  const std::string text(bytes.begin(), bytes.begin() + Descriptor(path, O_RDONLY).read({}, bytes));
  constexpr std::string_view label = "\nUmask:\t";
  if (const std::size_t start = text.find(label); start != std::string::npos) {
    std::from_chars(&text[start + label.size()], text.data() + text.size(), mask, 8);
  }
  return mask;
}

/// The bits of `other`'s mode that give nobody more on `file` than they have on `other`.
unsigned bits_allowed(const Permissions& file, const Permissions& other) {
  if (file.group == other.group && file.acl == other.acl) return other.mode;
  const unsigned for_all = other.acl.empty() ? other.mode >> 3 & other.mode & S_IRWXO : 0;
  return (other.mode & S_IRWXU) | for_all << 3 | for_all;
}

/// The mode that `cp` would give a new file here: a folder's default ACL takes the place of the umask.
unsigned mode_of_new_file(const std::string& folder, const std::optional<Permissions>& source) {
  Bytes inherited = read_attribute(::getxattr, folder.c_str(), "system.posix_acl_default", folder);
  if (inherited.empty()) return DEFFILEMODE & ~process_umask();
  return DEFFILEMODE & take_mode(inherited) & (source ? source->mode | S_IRWXU : ACCESSPERMS);
}

bool set_owner(const Descriptor& file, uid_t owner, gid_t group) {
  return is_done(uninterrupted(::fchown, file.get(), owner, group), file.name());
}

void imitate(const Descriptor& file, const Permissions& model) {
  if (!set_owner(file, model.owner, model.group)) set_owner(file, static_cast<uid_t>(-1), model.group);
  const Bytes& acl = model.acl;
  is_done(acl.empty() ? uninterrupted(::fremovexattr, file.get(), acl_attribute)
                      : uninterrupted(::fsetxattr, file.get(), acl_attribute, acl.data(), acl.size(), 0),
          file.name());
}

}  // namespace

std::optional<Permissions> read_permissions(const std::string& path) {
  const std::optional<struct stat> status = examine(path);
  if (!status) return {};
  return describe_permissions(*status, read_attribute(::getxattr, path.c_str(), acl_attribute, path));
}

Permissions read_permissions(const Descriptor& file) {
  return describe_permissions(file.status(),
                              read_attribute(::fgetxattr, file.get(), acl_attribute, file.name()));
}

std::uint32_t read_mark(const std::string& path) {
  const Bytes mark = read_attribute(::getxattr, path.c_str(), mark_attribute, path);
  return mark.size() == sizeof(std::uint32_t) ? load<std::uint32_t>(mark.data()) : 0;
}

bool write_mark(const Descriptor& file, std::uint32_t mark) {
  return uninterrupted(::fsetxattr, file.get(), mark_attribute, &mark, sizeof mark, 0) == 0;
}

void apply_grant(const Descriptor& file, const Grant& grant) {
  // This needs leave to write, which the new mode may take away. A file can do without it, so it may fail.
  if (grant.mark != 0) write_mark(file, grant.mark);
  if (grant.model) {
    imitate(file, *grant.model);
  } else if (grant.owner) {
    set_owner(file, grant.owner->owner, grant.owner->group);
  }
  const Permissions now = read_permissions(file);
  unsigned mode = grant.model ? bits_allowed(now, *grant.model) : now.mode;
  if (!S_ISDIR(file.status().st_mode))
    mode = grant.model ? mode & ACCESSPERMS : mode_of_new_file(parent_folder(file.name()), grant.limit);
  if (grant.limit) {
    const unsigned allowed = bits_allowed(now, *grant.limit);
    if ((allowed & S_IRGRP) == 0) mode &= ~S_IRWXG;
    if ((allowed & S_IROTH) == 0) mode &= ~S_IRWXO;
  }
  is_done(uninterrupted(::fchmod, file.get(), mode), file.name());
}

}  // namespace regrow::folder_store
