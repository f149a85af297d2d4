// Qt, <windows.h>, X11 and <termios.h> define macros with everyday names. A user may include those first.
#include <doctest/doctest.h>

// The standard headers come before the macros, as they do in those libraries.
#include <algorithm>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

// NOLINTBEGIN
#define slots
#define signals public
#define emit
#define forever for (;;)
#define foreach(item, list) for (item : list)
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define small char
#define near
#define far
#define interface struct
#define None 0L
#define Status int
#define Success 0
#define Bool int
#define B0 0
#define major(device) ((device) >> 8)
#define minor(device) ((device)&255)
// NOLINTEND

#include <regrow/regrow.h>

#include <regrow/regrow.hpp>

TEST_CASE("the headers compile after the macros of common libraries and a run of slots can be read") {
  const regrow::Inventory inventory(regrow::Code({.n = 4, .k = 2}));
  const std::vector<regrow::Place> wanted{{0, 1}, {0, 2}};
  CHECK(regrow::plan_read(inventory, wanted).runs().at(0).count() == 2);
}

#ifndef slots
#error "regrow's headers must leave the user's macros defined"
#endif
