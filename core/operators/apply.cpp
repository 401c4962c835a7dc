#include <cmath>

#include "core/operators/capabilities.hpp"
#include "core/operators/multiplier.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long longest_plain_power = 4;  // up to here, squaring saves no product
constexpr long singular_bits = 400;      // a matrix that is singular at this precision is taken to be so

/// `act(matrix, coordinates)` on each subspace that the operator keeps.
Vector through_matrices(const Model& model, const Operator& op, Space space, const Vector& x,
                        const std::function<Reals(const Matrix&, const Reals&)>& act) {
  State result;
  for (const std::vector<Vector>& basis : invariant_bases(model, space, x)) {
    Reals coordinates;
    for (const Vector& unit : basis) coordinates.push_back(model.inner(space, unit, x));
    const Reals image = act(matrix_in_basis(model, op, space, basis), coordinates);
    for (std::size_t i = 0; i < basis.size(); ++i)
      result = add(model, result, scale(model, image[i], State::in(space, basis[i])));
  }
  return result.part(space);
}

Vector solve_on_surface(const Model& model, const Operator& op, const Vector& y) {
  return through_matrices(model, op.parts()[0], Space::surface, y, [&](const Matrix& a, const Reals& right) {
    if (std::optional<Matrix> solution = solve(a, Matrix::column(right))) return solution->entries();
    if (working_bits() < singular_bits)
      throw Undetermined(op.place().describe("this operator seems to have no inverse"));
    op.place().fail("this operator has no inverse on the given vector");
  });
}

Vector apply_function(const Model& model, const Leaf& leaf, const Vector& x) {
  const GeneratorFunction& f = *leaf.f;
  if (f.by_model != nullptr) return f.by_model(model, leaf.from, leaf.t(), x);
  if (const auto* own = capability<OwnFunctions>(model)) {
    if (std::optional<Vector> image = own->function_of_generator(leaf, x)) return *image;
  }
  // The terms may hold negative powers, and only A0 is sure to have them.
  if (leaf.from == Space::bulk && !f.terms.empty())
    return apply(model, to_operator(multiplier_of(leaf), Space::bulk), {x}).bulk;
  return through_matrices(model, Leaf::generator(leaf.from), leaf.from, x,
                          [&](const Matrix& a, const Reals& v) { return f.of_matrix(leaf.t() * a) * v; });
}

Vector apply_leaf(const Model& model, const Operator& op, const Vector& x) try {
  switch (op.leaf().kind) {
    case Leaf::function: return apply_function(model, op.leaf(), x);
    case Leaf::Am: return model.Am(x);
    case Leaf::D0: return model.D0(x);
    case Leaf::L: return model.L(x);
    case Leaf::W: return model.W(op.leaf().t(), x);
  }
  unreachable();
} catch (const NotInDomain& error) {
  op.place().fail(error.what());
}

/// An operator as a matrix: the images of orthonormal vectors, and for the rest a function of A0.
struct Columns {
  std::vector<std::pair<Space, Vector>> basis;
  std::vector<State> images;
  Multiplier on_bulk;

  [[nodiscard]] State times(const Model& model, const State& z) const {
    State result = apply(model, to_operator(on_bulk, Space::bulk), {z.bulk, {}});
    for (std::size_t i = 0; i < basis.size(); ++i) {
      const auto& [space, unit] = basis[i];
      result = add(model, result, scale(model, inner(model, space, State::in(space, unit), z), images[i]));
    }
    return result;
  }

  void square(const Model& model) {
    std::vector<State> squared;
    for (const State& image : images) squared.push_back(times(model, image));
    images = std::move(squared);
    on_bulk = on_bulk * on_bulk;
  }
};

/// Nothing if squaring is impossible, or dearer than repeated products.
std::optional<Columns> columns_for_power(const Model& model, const Operator& base, long exponent,
                                         const State& z) {
  if (exponent <= longest_plain_power) return std::nullopt;
  const std::optional<Multiplier> on_bulk = bulk_multiplier(base);
  const bool monomial =
      on_bulk && on_bulk->size() <= 1 &&
      (on_bulk->empty() || on_bulk->front().degree <= 0 || !on_bulk->front().time.is_zero());
  if (!monomial && model.dimension(Space::bulk) == 0) return std::nullopt;
  const bool needs_surface = !z.surface.is_zero();
  const std::size_t count =
      (needs_surface ? model.dimension(Space::surface) : 0) + (monomial ? 0 : model.dimension(Space::bulk));
  const double squarings = std::log2(static_cast<double>(exponent));
  if (static_cast<double>(count) * squarings > 2 * static_cast<double>(exponent)) return std::nullopt;
  if (count > 0 && capability<SparseModel>(model) != nullptr) return std::nullopt;
  if (!monomial && model.has_trace()) return std::nullopt;
  Columns columns;
  if (monomial) {
    columns.on_bulk = *on_bulk;
  } else {
    for (Vector& unit : orthonormal_basis(model, Space::bulk))
      columns.basis.emplace_back(Space::bulk, std::move(unit));
  }
  for (std::vector<Vector>& basis : invariant_bases(model, Space::surface, z.surface)) {
    for (Vector& unit : basis) columns.basis.emplace_back(Space::surface, std::move(unit));
  }
  for (const auto& [space, unit] : columns.basis)
    columns.images.push_back(apply(model, base, State::in(space, unit)));
  return columns;
}

State apply_power(const Model& model, const Operator& base, long exponent, State z) {
  if (std::optional<Columns> columns = columns_for_power(model, base, exponent, z)) {
    for (; exponent > 0; exponent /= 2) {
      if (exponent % 2 == 1) z = columns->times(model, z);
      if (exponent > 1) columns->square(model);
    }
    return z;
  }
  const double work_before = context().work;
  for (long turn = 0; turn < exponent && !z.is_zero(); ++turn) {
    check_pace(work_before, static_cast<double>(turn), static_cast<double>(exponent),
               "this power of an operator");
    z = apply(model, base, z);
  }
  return z;
}

}  // namespace

State apply(const Model& model, const Operator& op, const State& z) {
  if (z.is_zero()) return z;
  charge(4, "this expression");
  switch (op.kind()) {
    case Operator::identity: return z;
    case Operator::scaled: return apply(model, op.parts()[0], scale(model, op.number().ball(), z));
    case Operator::product: return apply(model, op.parts()[0], apply(model, op.parts()[1], z));
    case Operator::power: return apply_power(model, op.parts()[0], op.number().integer().value_or(0), z);
    case Operator::sum: {
      State total;
      for (const Operator& term : op.parts()) total = add(model, total, apply(model, term, z));
      return total;
    }
    case Operator::single: {
      const Vector& x = z.part(op.leaf().from);
      return x.is_zero() ? State() : State::in(op.leaf().to, apply_leaf(model, op, x));
    }
    case Operator::surface_inverse: return {{}, solve_on_surface(model, op, z.surface)};
  }
  unreachable();
}

Matrix matrix_in_basis(const Model& model, const Operator& op, Space space,
                       const std::vector<Vector>& basis) {
  Matrix result(basis.size(), basis.size());
  for (std::size_t j = 0; j < basis.size(); ++j) {
    const State image = apply(model, op, State::in(space, basis[j]));
    for (std::size_t i = 0; i < basis.size(); ++i)
      result(i, j) = inner(model, space, State::in(space, basis[i]), image);
  }
  return result;
}

}  // namespace windermere
