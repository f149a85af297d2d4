// Compiled only to assembly, by Clang. Some versions misencode the offset of a matrix that the affine
// instruction itself broadcasts from memory, so no back end may leave them that choice.
#include "kernel/isa/avx2_gfni.hpp"
#include "kernel/isa/avx512_gfni.hpp"

namespace regrow::kernel {

template <class Isa>
static void multiply_by_second_map(const std::uint8_t* maps, std::uint8_t* bytes) {
  Isa::store(bytes, Isa::apply(Isa::load_map(maps + 8), Isa::load(bytes)));
}

void probe_avx2_gfni(const std::uint8_t* maps, std::uint8_t* bytes) {
  multiply_by_second_map<Avx2Gfni>(maps, bytes);
}

void probe_avx512_gfni(const std::uint8_t* maps, std::uint8_t* bytes) {
  multiply_by_second_map<Avx512Gfni>(maps, bytes);
}

}  // namespace regrow::kernel
