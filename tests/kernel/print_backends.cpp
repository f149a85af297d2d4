// Prints the default back end and then all that this CPU can run, for tests of whole processes.
#include <cstdio>
#include <regrow/error.hpp>
#include <regrow/transform.hpp>

int main() {
  try {
    std::printf("%s of", regrow::default_backend().c_str());
    for (const std::string& name : regrow::backends()) std::printf(" %s", name.c_str());
    std::printf("\n");
    return 0;
  } catch (const regrow::Error& error) {
    std::printf("refused: %s\n", error.what());
    return static_cast<int>(error.kind());
  }
}
