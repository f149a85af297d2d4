#pragma once

#include <string>
#include <vector>

#include "base/wire.hpp"

namespace regrow::mpi {

inline std::string read_text(WireReader& in) {
  const ByteView bytes = in.blob();
  return {bytes.begin(), bytes.end()};
}

inline void write_texts(WireWriter& out, const std::vector<std::string>& texts) {
  out.u32(texts.size());
  for (const std::string& text : texts) out.blob(as_bytes(text));
}

/// Appends to `texts`.
inline void read_texts(WireReader& in, std::vector<std::string>& texts) {
  for (unsigned count = in.count(4); count > 0; --count) texts.push_back(read_text(in));
}

}  // namespace regrow::mpi
