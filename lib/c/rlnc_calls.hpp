#pragma once

#include "c/guard.hpp"

// What the C calls for generations, streams and objects share.
namespace regrow::c {

template <class Coder>
regrow_status write_packets(Coder* coder, std::string_view name, std::uint8_t* buffer, std::size_t size,
                            std::size_t* packets) {
  if (packets != nullptr) *packets = 0;
  return guard([&] {
    const std::size_t written = require(coder, name)->write(span_of(buffer, size, "buffer"));
    if (packets != nullptr) *packets = written;
  });
}

/// A refused packet is an everyday event, so it costs no exception.
inline regrow_status status_of_refusal(std::string_view refusal) {
  return refusal.empty() ? REGROW_OK : record(REGROW_INVALID, refusal.data());
}

template <class Coder>
regrow_status add_packet(Coder* coder, std::string_view name, const std::uint8_t* packet, std::size_t size,
                         int* is_new) {
  bool added = false;
  const regrow_status status =
      guard([&] { added = require(coder, name)->add(span_of(packet, size, "packet")); });
  if (is_new != nullptr) *is_new = added ? 1 : 0;
  return status == REGROW_OK ? status_of_refusal(coder->refusal()) : status;
}

}  // namespace regrow::c
