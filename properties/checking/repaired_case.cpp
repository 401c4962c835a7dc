#include "properties/checking/judge.hpp"

namespace windermere {

std::optional<Case> Judge::repaired(Case given) const {
  if (admits(given)) return given;
  const Case drawn = given;
  std::vector<std::size_t> counts;
  std::vector<std::size_t> times;
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    if (in_conditions_[i] && space_.variables[i].kind == Variable::count) counts.push_back(i);
    if (in_conditions_[i] && space_.variables[i].is_time()) times.push_back(i);
  }
  for (const std::size_t i : counts) given.data[i].number = 1;
  if (times.size() > 1 && !admits(given))
    std::swap(given.data[times.back()], given.data[times[times.size() - 2]]);
  if (!space_.holds(given) || !admits(given)) return std::nullopt;
  for (const std::size_t i : counts) {
    long good = 1;
    for (long bad = drawn.data[i].number.get_num().get_si() + 1; bad - good > 1;) {
      given.data[i].number = (good + bad) / 2;
      (admits(given) ? good : bad) = (good + bad) / 2;
    }
    given.data[i].number = good;
  }
  return given;
}

}  // namespace windermere
