#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <cstdlib>

int main(int argc, char** argv) {
  doctest::Context context(argc, argv);
  if (std::getenv("REGROW_SKIP_LONG_TESTS") != nullptr) context.addFilter("test-suite-exclude", "*long*");
  return context.run();
}
