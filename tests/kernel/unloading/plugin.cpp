// A plugin that has its own copy of the library.
#include <regrow/reed_solomon.hpp>

#ifdef _WIN32
#define PLUGIN_EXPORT __declspec(dllexport)
#else
#define PLUGIN_EXPORT __attribute__((visibility("default")))
#endif

/// Encodes a code that is wide enough to need its thread's scratch, and says whether the parity is right.
extern "C" PLUGIN_EXPORT bool regrow_encode_wide_code() {
  constexpr unsigned half = 64;
  constexpr std::size_t bytes = 64;
  // The polynomial through equal values is a constant.
  std::uint8_t buffers[2 * half][bytes] = {};
  std::uint8_t* pointers[2 * half];
  for (unsigned i = 0; i < 2 * half; ++i) {
    pointers[i] = buffers[i];
    buffers[i][0] = i < half ? 7 : 0;
  }
  const regrow::Outputs all(pointers);
  regrow::ReedSolomon(2 * half, half, regrow::Generator::backblaze)
      .encode(all.first(half), all.last(half), bytes);
  return buffers[2 * half - 1][0] == 7;
}
