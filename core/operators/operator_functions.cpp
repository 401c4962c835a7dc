// Functions of values: by a symbol where the operand is a function of one generator, and else by its matrix.

#include "core/language/functions.hpp"
#include "core/operators/values.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

bool acts_on_one_space(const Type& type) {
  return type.sort == Type::linear_map && type.side == type.domain && type.side <= Side::surface;
}

Space space_of(Side side) { return side == Side::surface ? Space::surface : Space::bulk; }

/// 0 or 1; or 2 for anything else.
int degree_of(const Symbol& f) {
  if (f.parts().empty()) return f.kind() == Symbol::identity ? 1 : 0;
  if (f.parts().size() == 1) return 2;
  const int first = degree_of(f.parts()[0]);
  const int second = degree_of(f.parts()[1]);
  return std::min(2, f.kind() == Symbol::sum ? std::max(first, second) : first + second);
}

}  // namespace

Parts Algebra::fused(const Parts& x, const Type& type) const {
  if (!acts_on_one_space(type) || (is_zero(x.im) && !operator_of(x.re).is_general())) return x;
  const std::optional<Symbol> f = symbol_of(operator_of(x), space_of(type.side));
  return f ? parts_of(operator_of(*f, space_of(type.side), place_)) : x;
}

/// A vector meets only the eigenvalues of its own modes, but a resolvent must exist on all.
void Algebra::require_off_spectrum(const Symbol& f) const {
  const auto* spectrum = model_ == nullptr ? nullptr : capability<SelfAdjointBulk>(*model_);
  if (spectrum == nullptr || f.kind() != Symbol::power || !f.index().ball().is_negative() ||
      degree_of(f.parts()[0]) != 1)
    return;
  const Complexes line = f.parts()[0].taylor({{}, {1}}, 2);
  const Complex pole = line[0] / line[1];
  if (!pole.im.contains_zero() || !pole.re.is_positive()) return;
  for (const Real& lambda : computed_or([&] { return spectrum->eigenvalues_around(pole.re); }, {}))
    static_cast<void>(f.value_at_eigenvalue({-lambda}));
}

Parts Algebra::function_of(const Symbol& f, const Parts& x, const Type& type) const try {
  if (type.is_number()) return parts_of(f.value_at_eigenvalue(complex_of(x)));
  if (const std::optional<ComplexMatrix> a = matrix_of(x)) return parts_of(f.value(*a));
  const ComplexOperator op = operator_of(x);
  const Space space = space_of(type.side);
  const std::optional<Symbol> inner = type.side == Side::pair ? std::nullopt : symbol_of(op, space);
  if (inner && inner->kind() == Symbol::constant) {
    const Value one =
        acts_on_one_space(type) ? Operator(Leaf::projection(space)) : Operator(Operator::identity);
    return multiply(parts_of(f.value_at_eigenvalue(inner->number())), {one, {}});
  }
  if (inner) {
    const Symbol whole = f.parts().size() == 1 && f.parts()[0].kind() == Symbol::identity
                             ? Symbol::outer(f.kind(), *inner, f.index())
                             : f.after(*inner);
    if (space == Space::bulk) require_off_spectrum(whole);
    return parts_of(operator_of(whole, space, place_));
  }
  return function_of_dense(f, op, type.side);
} catch (const std::domain_error& error) {
  throw OutsideDomain(place_, error.what());
}

Parts Algebra::function_of_dense(const Symbol& f, const ComplexOperator& op, Side side) const {
  const std::vector<Space> spaces = spaces_of(side);
  const bool finite = model_ != nullptr && model_->dimension(spaces.front()) > 0;
  if (!finite && side == Side::surface && op.im.is_zero() && f.is_real())
    return {Operator(Operator::surface_function, {op.re}, 0, place_, Leaf::of(f, Space::surface)), {}};
  if (!finite) {
    place_.fail(
        "inverses, real powers and functions exist for a function of A0 alone, for an operator on the "
        "surface, "
        "and in finite dimension; not for this operator");
  }
  std::vector<std::vector<Vector>> bases;
  std::vector<std::size_t> starts{0};
  for (const Space space : spaces) starts.push_back(starts.back() + model_->dimension(space));
  if (starts.back() > 2 * limits::matrix_size)
    throw PastLimit(place_.describe("a function of this operator needs a dense matrix of more than " +
                                    std::to_string(2 * limits::matrix_size) + " rows, the limit"));
  bases.reserve(spaces.size());
  for (const Space space : spaces) bases.push_back(orthonormal_basis(*model_, space));
  const auto dense = [&](const Operator& part) {
    Matrix a(starts.back(), starts.back());
    for (std::size_t from = 0; from < spaces.size(); ++from) {
      for (std::size_t j = 0; j < bases[from].size(); ++j) {
        const State image = apply(*model_, part, State::in(spaces[from], bases[from][j]));
        for (std::size_t to = 0; to < spaces.size(); ++to) {
          for (std::size_t i = 0; i < bases[to].size(); ++i)
            a(starts[to] + i, starts[from] + j) =
                windermere::inner(*model_, spaces[to], State::in(spaces[to], bases[to][i]), image);
        }
      }
    }
    return a;
  };
  const auto by_blocks = [&](const Matrix& a) {
    Operator sum;
    for (std::size_t from = 0; from < spaces.size(); ++from) {
      for (std::size_t to = 0; to < spaces.size(); ++to) {
        DenseMap map{bases[from], bases[to],
                     a.block(starts[to], starts[from], bases[to].size(), bases[from].size())};
        if (largest_magnitude(map.matrix.entries()).is_zero()) continue;
        sum = sum + Operator({.kind = Leaf::dense,
                              .from = spaces[from],
                              .to = spaces[to],
                              .map = std::make_shared<const DenseMap>(std::move(map))},
                             place_);
      }
    }
    return sum;
  };
  const ComplexMatrix result = f.value(ComplexMatrix{dense(op.re), dense(op.im)});
  return {by_blocks(result.re), by_blocks(result.im)};
}

Parts Algebra::adjoint(const Parts& x, const Type& type) const {
  const auto of = [this](const Value& part) -> Value {
    if (const auto* matrix = std::get_if<Matrix>(&part)) return matrix->transposed();
    return std::holds_alternative<Operator>(part) ? adjoint_of(*model_, std::get<Operator>(part), place_)
                                                  : part;
  };
  if (acts_on_one_space(type) && type.side == Side::bulk && !is_zero(x.im) &&
      capability<SelfAdjointBulk>(*model_) != nullptr) {
    if (const std::optional<Symbol> f = symbol_of(operator_of(x), Space::bulk))
      return parts_of(operator_of(f->conjugated(), Space::bulk, place_));
  }
  return {of(x.re), multiply(Scalar(-1), of(x.im))};
}

}  // namespace windermere
