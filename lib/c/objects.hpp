#pragma once

#include <regrow/reed_solomon.hpp>
#include <regrow/repair.hpp>
#include <regrow/transform.hpp>

// The opaque C types that more than one file needs.

struct regrow_transform {
  regrow::Transform transform;
};

struct regrow_code {
  regrow::Code code;
  std::string caveat = code.caveat();
};

struct regrow_reed_solomon {
  regrow::ReedSolomon code;
};

struct regrow_inventory {
  regrow::Inventory inventory;
};
