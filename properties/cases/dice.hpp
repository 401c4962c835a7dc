#pragma once

#include <rapidcheck.h>

#include <numeric>
#include <vector>

namespace windermere {

/// Runs RapidCheck's generators directly. These keep no global state, so threads may draw at once.
class Dice {
 public:
  explicit Dice(const rc::Random::Key& key) : random_(key) {}

  long between(long least, long most) {
    return rc::gen::inRange<long>(least, most + 1)(random_.split(), rc::kNominalSize).value();
  }

  /// An index, with these weights.
  std::size_t choice(const std::vector<long>& weights) {
    long rest = between(0, std::accumulate(weights.begin(), weights.end(), 0L) - 1);
    std::size_t index = 0;
    while ((rest -= weights[index]) >= 0) ++index;
    return index;
  }

  long sign() { return choice({1, 1}) == 0 ? 1 : -1; }

 private:
  rc::Random random_;
};

}  // namespace windermere
