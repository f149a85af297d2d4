#pragma once

#include "code/code_wire.hpp"

namespace regrow::test {

inline Bytes wire_of(const Code& code) {
  WireWriter out;
  write_code(out, code);
  return out.take();
}

inline Code code_of(const Bytes& wire) {
  WireReader in(wire, "header");
  return read_code(in);
}

}  // namespace regrow::test
