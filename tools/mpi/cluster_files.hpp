#pragma once

#include "mpi/world.hpp"
#include "store/io/file_system.hpp"

namespace regrow::mpi {

/// Runs `work` on the rank `leader`, with a file system in which STORE/node-I is rank I's own folder. Each
/// of the other ranks carries out the calls on its folder meanwhile. All throw if `work` does.
void lead_with_cluster_files(const World& world, unsigned leader, const std::string& store,
                             const std::function<void(FileSystem&)>& work);

}  // namespace regrow::mpi
