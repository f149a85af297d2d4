// Raw packets carry no header, so a program that made them with some options must get the same code from
// those options in every later release. These lists may grow, and must never change.

#include <regrow/code.hpp>

#include "support/helpers.hpp"

namespace regrow::test {
namespace {

struct FrozenCode {
  CodeOptions options;
  unsigned packets;
  unsigned field;
  Layout layout;
  unsigned lose;
  unsigned layer_constant;
  std::uint64_t generator_hash;
};

// FNV-1a, taking an element at a time.
std::uint64_t generator_hash(const Code& code) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (unsigned node = 0; node < code.n(); ++node) {
    for (unsigned slot = 0; slot < code.packets(); ++slot) {
      for (const Element element : code.coefficients(node, slot)) hash = (hash ^ element) * 0x100000001b3;
    }
  }
  return hash;
}

void check_frozen(const std::vector<FrozenCode>& codes) {
  for (const FrozenCode& frozen : codes) {
    INFO("row ", &frozen - codes.data(), ": (", frozen.options.n, ",", frozen.options.k, ")");
    const Code code(frozen.options);
    CHECK(code.packets() == frozen.packets);
    CHECK(code.field().width() == frozen.field);
    CHECK(code.layout() == frozen.layout);
    CHECK(code.options().lose == frozen.lose);
    CHECK(code.options().layer_constant.value_or(0) == frozen.layer_constant);
    CHECK(generator_hash(code) == frozen.generator_hash);
  }
}

}  // namespace

TEST_CASE("defaults and generators are those that release 97c4634 gives") {
  check_frozen({
      {{.n = 1, .k = 1}, 2, 8, Layout::interleaved, 1, 0, 0xad2acb7747985917},
      {{.n = 3, .k = 2}, 2, 8, Layout::interleaved, 1, 0, 0x40b33166a772b9a1},
      {{.n = 4, .k = 2}, 4, 8, Layout::dense, 2, 0, 0x28f49e964831e3ee},
      {{.n = 6, .k = 4}, 4, 8, Layout::interleaved, 2, 0, 0x0072b98f356074b5},
      {{.n = 9, .k = 6}, 6, 8, Layout::interleaved, 3, 0, 0xeb0201152b27bc41},
      {{.n = 14, .k = 10}, 8, 8, Layout::interleaved, 4, 0, 0x17b6873ccd9bfff5},
      {{.n = 15, .k = 10}, 10, 16, Layout::interleaved, 5, 0, 0x73514d776223dd57},
      {{.n = 20, .k = 2}, 36, 16, Layout::dense, 18, 0, 0x293c03146a1aa161},
      {{.n = 21, .k = 2}, 38, 8, Layout::interleaved, 19, 0, 0x00c93d68a5654ca5},
      {{.n = 20, .k = 17}, 6, 16, Layout::interleaved, 3, 0, 0x58a02c70d5350187},
      {{.n = 30, .k = 24}, 12, 8, Layout::interleaved, 6, 0, 0xaacc89fcea1e2c45},
      {{.n = 64, .k = 32}, 22, 8, Layout::interleaved, 11, 0, 0x37c864d7c01ab665},
      {{.n = 300, .k = 290}, 3, 16, Layout::interleaved, 1, 0, 0x6069bf2077076985},
      {{.n = 14, .k = 10, .units = 3}, 12, 8, Layout::interleaved, 4, 0, 0x2b0cfd3cd38783fd},
      {{.n = 30, .k = 24, .sampled = true}, 12, 32, Layout::interleaved, 6, 0, 0x065bcee600e11cc5},
      {{.n = 14, .k = 10, .layout = Layout::dense}, 8, 8, Layout::dense, 4, 0, 0x92ce55afae280735},
      {{.n = 14, .k = 10, .generator = Generator::jerasure},
       8,
       8,
       Layout::interleaved,
       4,
       0,
       0xccf2c1bcf221273d},
      {{.n = 9, .k = 6, .field = 32, .generator = Generator::jerasure},
       6,
       32,
       Layout::interleaved,
       3,
       0,
       0xd08edcc78353f86f},
      {{.n = 6, .k = 4, .r = 2}, 4, 8, Layout::interleaved, 2, 0, 0x0072b98f356074b5},
      {{.n = 6, .k = 3, .packets = 4, .beta = 1}, 4, 8, Layout::interleaved, 2, 0, 0xd7e1c607ee29b425},
      {{.n = 5, .k = 4, .layout = Layout::layered}, 1, 8, Layout::layered, 1, 2, 0x8af3a566e578b55d},
      {{.n = 6, .k = 4, .layout = Layout::layered}, 2, 8, Layout::layered, 2, 2, 0xf29af05ba15c5281},
      {{.n = 8, .k = 4, .layout = Layout::layered}, 4, 8, Layout::layered, 4, 14, 0xf4390315ea09d756},
      {{.n = 9, .k = 6, .units = 2, .layout = Layout::layered},
       6,
       8,
       Layout::layered,
       3,
       14,
       0xae37070ace715a39},
      {{.n = 14, .k = 10, .layout = Layout::layered}, 4, 8, Layout::layered, 4, 14, 0x8ae5d1ec7dd29e55},
      {{.n = 15, .k = 10, .layout = Layout::layered}, 5, 16, Layout::layered, 5, 2, 0xe399e232efd2cb28},
      {{.n = 20, .k = 16, .layout = Layout::layered}, 4, 16, Layout::layered, 4, 635, 0x8c39daf8b56be795},
  });
}

TEST_CASE("the defaults and generators of deep codes and of Backblaze's are frozen") {
  check_frozen({
      {{.n = 14, .k = 10, .generator = Generator::backblaze},
       8,
       8,
       Layout::interleaved,
       4,
       0,
       0x299904c667538195},
      {{.n = 6, .k = 4, .depth = 3}, 8, 8, Layout::layered, 8, 2, 0x7d0e761d1bfae737},
      {{.n = 9, .k = 6, .units = 2, .depth = 2}, 18, 8, Layout::layered, 9, 2, 0x9cad17a47915e6a9},
      {{.n = 14, .k = 10, .depth = 2}, 16, 8, Layout::layered, 16, 2, 0x89e8166e6034eb4c},
      {{.n = 14, .k = 10, .depth = 4}, 256, 8, Layout::layered, 256, 2, 0xf5aa41b3438b253d},
      {{.n = 16, .k = 10, .depth = 2}, 36, 8, Layout::layered, 36, 14, 0xb733bcbba85caae5},
      {{.n = 16, .k = 10, .depth = 3}, 216, 8, Layout::layered, 216, 6, 0x54aaf1657c622859},
      {{.n = 20, .k = 16, .depth = 2}, 16, 8, Layout::layered, 16, 7, 0xf7084090550b14bc},
      {{.n = 40, .k = 36, .depth = 2}, 16, 8, Layout::layered, 16, 34, 0x43f460c8d9671b75},
      {{.n = 70, .k = 66, .depth = 2}, 16, 16, Layout::layered, 16, 2, 0x09f42a8ae2e97594},
  });
}

TEST_CASE("defaults and generators of codes for fewer helpers are frozen") {
  check_frozen({
      {{.n = 14, .k = 10, .helpers = 12}, 6, 8, Layout::interleaved, 3, 0, 0x54a55674c4055b59},
      {{.n = 14, .k = 10, .units = 4, .r = 2, .helpers = 11},
       12,
       8,
       Layout::interleaved,
       3,
       0,
       0x2b0cfd3cd38783fd},
      {{.n = 8, .k = 4, .packets = 6, .lose = 3, .beta = 1, .helpers = 5},
       6,
       16,
       Layout::dense,
       3,
       0,
       0xcf4e163e0030806a},
      {{.n = 9, .k = 6, .depth = 1, .helpers = 7}, 2, 8, Layout::layered, 2, 2, 0x655fdc11696bc6db},
      {{.n = 14, .k = 10, .depth = 1, .helpers = 12}, 3, 8, Layout::layered, 3, 2, 0x2d1a34fd29295fdf},
      {{.n = 9, .k = 6, .depth = 5, .helpers = 7}, 32, 8, Layout::layered, 32, 2, 0x735e38e19435e9b5},
      {{.n = 12, .k = 8, .depth = 4, .helpers = 10}, 81, 8, Layout::layered, 81, 2, 0x893aae9a3989f7ca},
      {{.n = 14, .k = 10, .depth = 2, .helpers = 12}, 9, 8, Layout::layered, 9, 2, 0xf4350c79df41a843},
      {{.n = 14, .k = 10, .depth = 3, .helpers = 12}, 27, 8, Layout::layered, 27, 2, 0x20f3be788e181b8b},
      {{.n = 14, .k = 10, .depth = 5, .helpers = 12}, 243, 8, Layout::layered, 243, 2, 0x2a06e3d9fe06a2b5},
      {{.n = 16, .k = 10, .depth = 2, .helpers = 13}, 16, 8, Layout::layered, 16, 2, 0x9e131b3f740b510c},
      {{.n = 16, .k = 10, .depth = 4, .helpers = 13}, 256, 8, Layout::layered, 256, 2, 0x4fd09a101829649d},
      {{.n = 20, .k = 10, .depth = 3, .helpers = 13}, 64, 8, Layout::layered, 64, 7, 0x62dc67284aba0d01},
      {{.n = 30, .k = 10, .depth = 4, .helpers = 12}, 81, 8, Layout::layered, 81, 30, 0x093450ced46b5659},
  });
}

}  // namespace regrow::test
