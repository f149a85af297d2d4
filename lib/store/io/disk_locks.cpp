// A name is locked by a byte-range lock on each folder, at an offset that is a hash of the name. That needs
// no lock file, and ends with the process. A folder can be opened only for reading, and so takes only read
// locks, which never conflict. So they serve as marks: a command marks the name as shared or as exclusive,
// and then looks for the marks of others. Of two commands that do so at once, at least one sees the other.

#include <sys/file.h>

#include <set>

#include "base/hash.hpp"
#include "base/wire.hpp"
#include "store/io/descriptor.hpp"

namespace regrow::folder_store {
namespace {

constexpr off_t bytes_for_a_mode = off_t{1} << 60;
constexpr std::size_t most_locked_names = 256;  // The kernel searches a folder's locks one by one.

struct LockedBytes {
  off_t start;
  off_t length;
};

std::vector<LockedBytes> bytes_of_names(const std::vector<std::string>& names) {
  if (names.empty() || names.size() > most_locked_names) return {{0, bytes_for_a_mode}};
  std::vector<LockedBytes> all;
  for (std::string name : names) {
    // Some file systems take the two cases for one name.
    for (char& letter : name) {
      if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
    }
    all.push_back({static_cast<off_t>(hash64(as_bytes(name)) % bytes_for_a_mode), 1});
  }
  return all;
}

bool try_lock_folder(Descriptor& folder, const std::vector<LockedBytes>& names, LockMode mode) {
  // The first release locks a whole folder to write, and so may a backup script.
  if (folder.try_flock(LOCK_SH) == Locking::busy) return false;
  for (const LockedBytes bytes : names) {
    const auto start = [&](LockMode as) {
      return bytes.start + (as == LockMode::exclusive ? bytes_for_a_mode : 0);
    };
    const auto is_marked = [&](LockMode as) {
      return folder.lock_bytes(F_OFD_GETLK, F_WRLCK, start(as), bytes.length) != F_UNLCK;
    };
    folder.lock_bytes(F_OFD_SETLK, F_RDLCK, start(mode), bytes.length);
    if (is_marked(LockMode::exclusive) || (mode == LockMode::exclusive && is_marked(LockMode::shared))) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::optional<Lock> try_lock_folders(const LockRequest& request) {
  const std::vector<LockedBytes> names = bytes_of_names(request.names);
  auto held = std::make_shared<std::vector<Descriptor>>();
  std::set<std::string> seen;  // Two links to one folder would wait for each other.
  for (const std::string& path : request.folders) {
    bool is_busy = false;
    // The other folders' locks keep commands apart, and this one's fault is reported when it is used.
    medium_fault_of([&] {
      Descriptor folder(path, O_RDONLY | O_DIRECTORY);
      if (!seen.insert(inode_of(folder.status())).second) return;
      is_busy = !try_lock_folder(folder, names, request.mode);
      held->push_back(std::move(folder));
    });
    if (is_busy) return {};
  }
  return held;
}

}  // namespace regrow::folder_store
