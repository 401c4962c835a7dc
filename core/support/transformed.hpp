#pragma once

#include <functional>
#include <type_traits>
#include <vector>

namespace windermere {

/// The values of a function, or of a member, for each item in turn.
template <class Items, class Function>
auto transformed(const Items& items, const Function& function) {
  std::vector<std::decay_t<decltype(std::invoke(function, *items.begin()))>> values;
  values.reserve(items.size());
  for (const auto& item : items) values.push_back(std::invoke(function, item));
  return values;
}

}  // namespace windermere
