#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

namespace regrow {

template <class Item>
bool contains(const std::vector<Item>& items, const std::type_identity_t<Item>& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

template <class Item>
void add_once(std::vector<Item>& items, const Item& item) {
  if (!contains(items, item)) items.push_back(item);
}

}  // namespace regrow
