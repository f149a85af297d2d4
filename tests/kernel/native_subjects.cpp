#include <regrow/transform.hpp>

#include "kernel/dispatch.hpp"
#include "subjects.hpp"

namespace regrow::test {

std::vector<const kernel::Backend*> subjects() {
  std::vector<const kernel::Backend*> found;
  for (const std::string& name : backends()) found.push_back(&kernel::find_backend(name));
  return found;
}

}  // namespace regrow::test
