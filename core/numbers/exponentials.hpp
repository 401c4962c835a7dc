#pragma once

#include <memory>
#include <string>

#include "core/numbers/matrix.hpp"
#include "core/support/cache.hpp"

namespace windermere {

/// e^(tA) for one generator, at the precision at which this was made. Each time is computed once.
class Exponentials {
 public:
  explicit Exponentials(Matrix generator);

  [[nodiscard]] const Matrix& generator() const { return generator_; }
  /// For t > 0. Its work is not counted, since that would depend on the cache.
  [[nodiscard]] std::shared_ptr<const Matrix> at(const Real& t) const;

 private:
  [[nodiscard]] Matrix compute(const Real& t) const;

  Matrix generator_;
  long bits_;
  double log2_norm_;
  mutable Cache<std::string, Matrix> values_;
};

}  // namespace windermere
