#pragma once

#include "store/io/descriptor.hpp"

namespace regrow::folder_store {

/// Nothing if the path leads nowhere.
std::optional<Permissions> read_permissions(const std::string& path);
Permissions read_permissions(const Descriptor& file);
std::uint32_t read_mark(const std::string& path);
/// False if the file system refuses.
bool write_mark(const Descriptor& file, std::uint32_t mark);

/// At no moment may more people read the file than will in the end. Some file systems have no owners or
/// modes, which is no error.
void apply_grant(const Descriptor& file, const Grant& grant);

}  // namespace regrow::folder_store
