#pragma once

#include <optional>

#include "packets.hpp"

namespace regrow::bench {

/// Each element lists the data buffers that one decoding has lost.
using Losses = std::vector<std::vector<unsigned>>;

/// Leopard, making `parity` buffers of its own from the data. Nothing in a build without it.
std::optional<Contender> leopard_encoding(const Pointers& data, unsigned parity, std::size_t bytes);

/// Leopard, restoring each of the losses in turn from just enough of its own parity. Throws if it gives other
/// bytes than the data's.
std::optional<Contender> leopard_decoding(const Pointers& data, unsigned parity, const Losses& losses,
                                          std::size_t bytes);

}  // namespace regrow::bench
