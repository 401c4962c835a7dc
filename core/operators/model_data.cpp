#include "core/operators/model_data.hpp"

#include "core/operators/evaluator.hpp"

namespace windermere {

Matrix ConstantMatrix::value() const {
  Matrix result(rows, columns);
  for (std::size_t i = 0; i < entries.size(); ++i) result.entries()[i] = constant_value(entries[i]).ball();
  return result;
}

}  // namespace windermere
