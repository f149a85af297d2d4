#include "store/marks.hpp"

#include <random>

namespace regrow::folder_store {

StoredFile with_mark(StoredFile file) {
  if (!file.version.is_shared_by_stores() || file.version.mark != 0) return file;
  std::random_device entropy;
  file.version.mark = std::uniform_int_distribution<std::uint32_t>(1)(entropy);
  return file;
}

}  // namespace regrow::folder_store
