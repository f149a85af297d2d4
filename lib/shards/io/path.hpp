#pragma once

#include <string>

namespace regrow {

inline std::string without_end_slashes(std::string path) {
  while (path.size() > 1 && path.back() == '/') path.pop_back();
  return path;
}

inline std::string join(const std::string& folder, const std::string& name) {
  return folder.ends_with('/') ? folder + name : folder + '/' + name;
}

inline std::string base_name(const std::string& path) {
  const std::string trimmed = without_end_slashes(path);
  return trimmed.substr(trimmed.rfind('/') + 1);
}

inline std::string parent_folder(const std::string& path) {
  const std::string trimmed = without_end_slashes(path);
  const std::size_t slash = trimmed.rfind('/');
  return slash == std::string::npos ? "." : without_end_slashes(trimmed.substr(0, slash + 1));
}

}  // namespace regrow
