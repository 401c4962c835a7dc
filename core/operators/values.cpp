#include "core/operators/values.hpp"

#include "core/support/context.hpp"

namespace windermere {
namespace {

/// The c of an operator c I.
Real factor_of_identity(const Value& x) {
  return symbol_of(operator_of(x), Space::bulk).value_or(Symbol()).number().re;
}

Matrix as_matrix_like(const Value& x, const Matrix& other) {
  if (const auto* matrix = std::get_if<Matrix>(&x)) return *matrix;
  return is_zero(x) ? Matrix(other.rows(), other.columns())
                    : factor_of_identity(x) * Matrix::identity(other.rows());
}

const Matrix* either_matrix(const Value& a, const Value& b) {
  return std::get_if<Matrix>(std::holds_alternative<Matrix>(a) ? &a : &b);
}

void require_one_size(const Matrix& a, const Matrix& b, const Place& place) {
  if (a.rows() != b.rows())
    place.fail("these have the sizes " + std::to_string(a.rows()) + " and " + std::to_string(b.rows()) +
               ", which do not fit");
}

Reals moduli(const Reals& re, const Reals& im) {
  Reals sizes = added(re, Reals(im.size()));
  for (std::size_t i = 0; i < im.size(); ++i) sizes[i] = abs(Complex{sizes[i], im[i]});
  return sizes;
}

}  // namespace

bool is_zero(const Value& x) {
  if (const auto* number = std::get_if<Scalar>(&x)) return number->is_zero();
  if (const auto* vector = std::get_if<State>(&x)) return vector->is_zero();
  return std::holds_alternative<Operator>(x) && std::get<Operator>(x).is_zero();
}

State state_of(const Value& x) { return std::holds_alternative<State>(x) ? std::get<State>(x) : State(); }
Operator operator_of(const Value& x) {
  return std::holds_alternative<Operator>(x) ? std::get<Operator>(x) : Operator();
}
Complex complex_of(const Parts& number) {
  return {std::get<Scalar>(number.re).ball(), std::get<Scalar>(number.im).ball()};
}

std::optional<ComplexMatrix> matrix_of(const Parts& x) {
  const Matrix* shape = either_matrix(x.re, x.im);
  if (shape == nullptr) return std::nullopt;
  return ComplexMatrix{as_matrix_like(x.re, *shape), as_matrix_like(x.im, *shape)};
}

Parts parts_of(ComplexMatrix a) {
  if (a.is_real()) return {std::move(a.re), {}};
  return {std::move(a.re), std::move(a.im)};
}

Value Algebra::add(const Value& a, const Value& b) const {
  if (a.index() != b.index() && (std::holds_alternative<Scalar>(a) || std::holds_alternative<Scalar>(b)))
    return std::holds_alternative<Scalar>(a) ? b : a;
  if (const Matrix* shape = either_matrix(a, b)) {
    Matrix first = as_matrix_like(a, *shape);
    const Matrix second = as_matrix_like(b, *shape);
    require_one_size(first, second, place_);
    charge(static_cast<double>(shape->entries().size()), "this expression");
    return std::move(first) + second;
  }
  if (const auto* number = std::get_if<Scalar>(&a)) return *number + std::get<Scalar>(b);
  if (const auto* vector = std::get_if<State>(&a))
    return windermere::add(*model_, *vector, std::get<State>(b));
  return std::get<Operator>(a) + std::get<Operator>(b);
}

Value Algebra::multiply(const Value& a, const Value& b) const {
  if (const auto* factor = std::get_if<Scalar>(&a)) {
    if (const auto* vector = std::get_if<State>(&b))
      return windermere::scale(*model_, factor->ball(), *vector);
    if (const auto* op = std::get_if<Operator>(&b)) return *factor * *op;
    if (const auto* matrix = std::get_if<Matrix>(&b)) return factor->ball() * *matrix;
    return *factor * std::get<Scalar>(b);
  }
  if (std::holds_alternative<Scalar>(b)) return multiply(b, a);
  if (const Matrix* matrix = either_matrix(a, b)) {
    if (a.index() != b.index())
      return factor_of_identity(std::holds_alternative<Matrix>(a) ? b : a) * *matrix;
    require_one_size(*matrix, std::get<Matrix>(b), place_);
    return *matrix * std::get<Matrix>(b);
  }
  if (const auto* vector = std::get_if<State>(&b)) return apply(*model_, std::get<Operator>(a), *vector);
  return std::get<Operator>(a) * std::get<Operator>(b);
}

Parts Algebra::add(const Parts& a, const Parts& b) const { return {add(a.re, b.re), add(a.im, b.im)}; }

Parts Algebra::multiply(const Parts& a, const Parts& b) const {
  const auto times = [this](const Value& x, const Value& y) {
    return is_zero(x) || is_zero(y) ? Value() : multiply(x, y);
  };
  if (is_zero(a.im) && is_zero(b.im)) return {multiply(a.re, b.re), {}};
  return {add(multiply(a.re, b.re), multiply(Scalar(-1), times(a.im, b.im))),
          add(times(a.re, b.im), times(a.im, b.re))};
}

Parts Algebra::scale(const Real& factor, const Parts& x) const {
  return multiply(Parts{Scalar(factor), {}}, x);
}

Parts Algebra::inner(const Parts& x, const Parts& y) const {
  const auto of = [this](const Value& a, const Value& b) -> Real {
    if (is_zero(a) || is_zero(b)) return 0;
    if (const auto* column = std::get_if<Matrix>(&a)) {
      require_one_size(*column, std::get<Matrix>(b), place_);
      return dot(column->entries(), std::get<Matrix>(b).entries());
    }
    return windermere::inner(*model_, Space::bulk, state_of(a), state_of(b)) +
           windermere::inner(*model_, Space::surface, state_of(a), state_of(b));
  };
  return parts_of(Complex{of(x.re, y.re) + of(x.im, y.im), of(x.im, y.re) - of(x.re, y.im)});
}

Reals Algebra::coordinate_sizes(const Parts& x, Space space) const {
  const auto of = [space](const Value& part) {
    const Vector vector = state_of(part).part(space);
    return vector.is_zero() ? Reals() : vector.as<Reals>();
  };
  return moduli(of(x.re), of(x.im));
}

Real Algebra::norm(const Parts& x, NormKind drawn) const {
  if (const std::optional<ComplexMatrix> a = matrix_of(x)) {
    charge(60 + 4 * static_cast<double>(a->re.entries().size()), "this norm");
    if (a->re.columns() > 1) return induced_norm(*a, drawn, drawn);
    return vector_norm(moduli(a->re.entries(), a->im.entries()), drawn);
  }
  if (std::holds_alternative<Operator>(x.re) || std::holds_alternative<Operator>(x.im))
    return abs(Complex{factor_of_identity(x.re), factor_of_identity(x.im)});
  if (!std::holds_alternative<State>(x.re) && !std::holds_alternative<State>(x.im)) return abs(complex_of(x));
  if (is_zero(x.im)) return windermere::norm(*model_, state_of(x.re));
  Real sum;
  for (const Space space : {Space::bulk, Space::surface}) {
    const auto square = [&](const Value& part) {
      return windermere::inner(*model_, space, state_of(part), state_of(part));
    };
    const NormKind own = norm_of(*model_, space);
    sum += own == NormKind::l2 ? sqrt_nonnegative(square(x.re) + square(x.im))
                               : vector_norm(coordinate_sizes(x, space), own);
  }
  return sum;
}

Real Algebra::max_norm(const Parts& x, long bits) const {
  if (matrix_of(x)) return norm(x, NormKind::linf);
  Real largest;
  for (const Space space : {Space::bulk, Space::surface}) {
    const Vector re = state_of(x.re).part(space);
    const Vector im = state_of(x.im).part(space);
    if (re.is_zero() && im.is_zero()) continue;
    const auto* points = capability<PointValues>(*model_);
    if (points == nullptr && capability<CoordinateModel>(*model_) == nullptr)
      place_.fail("max_norm needs a model whose vectors are functions or lists of coordinates");
    if (points != nullptr && !im.is_zero())
      place_.fail("on this model max_norm takes a real vector; use re() and im()");
    largest = max(largest, points != nullptr ? points->max_norm(space, re, bits)
                                             : vector_norm(coordinate_sizes(x, space), NormKind::linf));
  }
  return largest;
}

}  // namespace windermere
