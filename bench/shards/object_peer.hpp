#pragma once

#include <regrow/types.hpp>

#include "race.hpp"

namespace regrow::bench {

enum class ObjectCall { encode, decode, repair };

/// Adds "liberasurecode", over ISA-L and with its checksums off. Decoding has lost the first n - k fragments,
/// and repair the first one. Adds nothing in a build without it.
void add_liberasurecode(std::vector<Contender>& contenders, ObjectCall call, unsigned n, unsigned k,
                        ByteView data);

}  // namespace regrow::bench
