#include "store/io/disk_permissions.hpp"

#include <fcntl.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>

#include "base/wire.hpp"

namespace regrow {
namespace {

constexpr const char* acl_attribute = "system.posix_acl_access";

/// False if the call is not allowed, or means nothing on this file system.
bool is_done(ssize_t result, const std::string& path) {
  if (result >= 0) return true;
  for (const int cause : {EPERM, EACCES, ENOTSUP, ENOSYS, EINVAL, ENODATA}) {
    if (errno == cause) return false;
  }
  fail_system("read or set the permissions of", path);
}

/// `get_acl` is getxattr() for the file.
template <class Get>
Permissions describe_permissions(const struct stat& status, const std::string& path, const Get& get_acl) {
  Permissions permissions{status.st_uid, status.st_gid, status.st_mode & ALLPERMS};
  Bytes& acl = permissions.acl;
  ssize_t size = get_acl(nullptr, 0);
  if (size > 0) {
    acl.resize(size);
    size = get_acl(acl.data(), acl.size());
  }
  acl.resize(is_done(size, path) ? size : 0);
  for (std::size_t entry = sizeof(posix_acl_xattr_header);
       entry + sizeof(posix_acl_xattr_entry) <= acl.size(); entry += sizeof(posix_acl_xattr_entry)) {
    const auto tag = load<std::uint16_t>(&acl[entry]);
    if (tag == ACL_USER_OBJ || tag == ACL_MASK || tag == ACL_OTHER) {
      store<std::uint16_t>(&acl[entry + offsetof(posix_acl_xattr_entry, e_perm)], 0);
    }
  }
  return permissions;
}

// umask() cannot read the mask without changing it for every thread.
unsigned process_umask() {
  unsigned mask = S_IRWXG | S_IRWXO;
  const char* const path = "/proc/self/status";
  if (::access(path, R_OK) != 0) return mask;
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

void imitate(const Descriptor& file, const Permissions& model) {
  if (!is_done(::fchown(file.get(), model.owner, model.group), file.name())) {
    is_done(::fchown(file.get(), static_cast<uid_t>(-1), model.group), file.name());
  }
  is_done(model.acl.empty() ? ::fremovexattr(file.get(), acl_attribute)
                            : ::fsetxattr(file.get(), acl_attribute, model.acl.data(), model.acl.size(), 0),
          file.name());
}

}  // namespace

Permissions read_permissions(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) fail_system("examine", path);
  return describe_permissions(status, path, [&](void* into, std::size_t size) {
    return ::getxattr(path.c_str(), acl_attribute, into, size);
  });
}

Permissions read_permissions(const Descriptor& file) {
  return describe_permissions(file.status(), file.name(), [&](void* into, std::size_t size) {
    return ::fgetxattr(file.get(), acl_attribute, into, size);
  });
}

void apply_grant(const Descriptor& file, const Grant& grant) {
  if (grant.model) {
    imitate(file, *grant.model);
  } else if (grant.owner) {
    is_done(::fchown(file.get(), grant.owner->owner, grant.owner->group), file.name());
  }
  const Permissions now = read_permissions(file);
  unsigned mode = grant.model ? bits_allowed(now, *grant.model) : now.mode;
  if (!S_ISDIR(file.status().st_mode))
    mode = grant.model ? mode & ACCESSPERMS : DEFFILEMODE & ~process_umask();
  if (grant.limit) {
    const unsigned allowed = bits_allowed(now, *grant.limit);
    if ((allowed & S_IRGRP) == 0) mode &= ~S_IRWXG;
    if ((allowed & S_IROTH) == 0) mode &= ~S_IRWXO;
  }
  is_done(::fchmod(file.get(), mode), file.name());
}

}  // namespace regrow
