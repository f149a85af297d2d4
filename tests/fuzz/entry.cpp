// libFuzzer's way into the target that REGROW_FUZZ_TARGET names.
#include <algorithm>
#include <filesystem>
#include <fstream>

#include "fuzz/targets.hpp"

namespace {

const regrow::fuzz::Target& chosen_target() {
  const auto& all = regrow::fuzz::targets();
  return *std::find_if(all.begin(), all.end(),
                       [](const auto& target) { return target.name == REGROW_FUZZ_TARGET; });
}

}  // namespace

/// Puts the seeds in the corpus, if the last argument is a folder.
extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  const std::filesystem::path corpus = (*argv)[*argc - 1];
  if (!std::filesystem::is_directory(corpus)) return 0;
  unsigned number = 0;
  for (const regrow::Bytes& seed : chosen_target().seeds()) {
    std::ofstream(corpus / ("seed-" + std::to_string(number++)), std::ios::binary)
        << std::string(seed.begin(), seed.end());
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen_target().run({data, size});
  return 0;
}
