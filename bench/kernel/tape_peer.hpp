#pragma once

#include <optional>

#include "packets.hpp"

namespace regrow::bench {

/// tape (spool-labs/reed-solomon), writing the parity of Generator::backblaze to the buffers after the first
/// `data`. Nothing in a build without it.
std::optional<Contender> tape_encoding(const Pointers& buffers, unsigned data, std::size_t bytes);

}  // namespace regrow::bench
