#pragma once

#include <regrow/regrow.h>

#include <vector>

#include "support/helpers.hpp"

namespace regrow::test {

/// Frees its buffers.
struct CBuffers : std::vector<regrow_buffer> {
  explicit CBuffers(std::size_t count) : vector(count) {}
  CBuffers(const CBuffers&) = delete;
  CBuffers& operator=(const CBuffers&) = delete;
  ~CBuffers() {
    for (regrow_buffer& buffer : *this) regrow_buffer_free(&buffer);
  }
  Bytes copy(std::size_t index) const { return {at(index).data, at(index).data + at(index).size}; }
};

inline void check_status(regrow_status status, regrow_status expected, const char* words) {
  const std::string text = regrow_last_error();
  INFO(text);
  CHECK(status == expected);
  CHECK(text.find(words) != std::string::npos);
}

inline regrow_code_options c_code(unsigned n, unsigned k) {
  regrow_code_options code{};
  code.n = n;
  code.k = k;
  code.packet_size = 128;
  return code;
}

/// What a call tells the callbacks of `run`.
struct Heard {
  Heard() {
    run.context = this;
    run.note = [](void* self, const char* text) { static_cast<Heard*>(self)->notes += text; };
    run.lost = [](void* self, const char* /*name*/, uint64_t offset, uint64_t length) {
      static_cast<Heard*>(self)->lost.emplace_back(offset, length);
    };
  }
  Heard(const Heard&) = delete;
  Heard& operator=(const Heard&) = delete;

  regrow_run_options run{};
  std::string notes;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> lost;
};

}  // namespace regrow::test
