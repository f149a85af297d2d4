#include "tape_peer.hpp"

#include <stdexcept>

#ifdef REGROW_HAS_TAPE
// tape is a Rust crate with no C interface, so the copy that TAPE_ROOT names must add these.
extern "C" {
/// Makes a coder and slices of the buffers, which are the data and then the parity. Null if tape refuses.
void* tape_prepare(std::size_t data, std::size_t parity, std::uint8_t* const* buffers, std::size_t bytes);
/// Calls ReedSolomon::encode on those slices, and returns 0 if that worked.
int tape_encode(void* job);
void tape_free(void* job);
}

namespace regrow::bench {

std::optional<Contender> tape_encoding(const Pointers& buffers, unsigned data, std::size_t bytes) {
  void* const made = tape_prepare(data, buffers.size() - data, buffers.data(), bytes);
  if (made == nullptr) throw std::runtime_error("tape refuses this shape");
  return Contender{"tape", [job = std::shared_ptr<void>(made, tape_free)] {
                     if (tape_encode(job.get()) != 0) throw std::runtime_error("tape cannot encode");
                   }};
}

}  // namespace regrow::bench
#else
namespace regrow::bench {

std::optional<Contender> tape_encoding(const Pointers&, unsigned, std::size_t) { return std::nullopt; }

}  // namespace regrow::bench
#endif
