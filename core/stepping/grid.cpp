#include "core/stepping/grid.hpp"

#include <numeric>

#include "core/kernels/table.hpp"
#include "core/operators/capabilities.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

FieldsMap between(Space from, Space to, BlockMap map) {
  return [from, to, map = std::move(map)](const Fields& z) {
    return z.part(from).is_zero() ? Fields() : Fields::in(to, map(z.part(from)));
  };
}

BlockMap surface_inverse(const GridOperators& grid, const FieldsMap& forward, const Place& place) {
  const std::size_t size = grid.size(Space::surface);
  if (size > limits::matrix_size) place.fail("the surface is too large to invert this operator on it");
  Matrix matrix(size, size);
  for (std::size_t j = 0; j < size; ++j) {
    Reals unit(size);
    unit[j] = 1;
    const Block image = forward({{}, Block(unit, grid.arithmetic())}).surface;
    matrix.set_block(0, j, Matrix::column(image.reals(size)));
  }
  const std::optional<Matrix> inverse = solve(matrix, Matrix::identity(size));
  if (!inverse) place.fail("this operator has no inverse on the surface");
  return [table = PackedTable(*inverse, grid.arithmetic())](const Block& y) { return table * y; };
}

template <class Combine>
Fields combined(const Fields& a, const Fields& b, const Combine& combine) {
  Fields result{combine(a.bulk, b.bulk), combine(a.surface, b.surface)};
  if (a.own_trace || b.own_trace) result.own_trace = combine(a.carried_trace(), b.carried_trace());
  result.trace_is_known = a.trace_is_known && b.trace_is_known;
  return result;
}

}  // namespace

Fields operator+(const Fields& a, const Fields& b) { return combined(a, b, std::plus<>()); }
Fields operator-(const Fields& a, const Fields& b) { return combined(a, b, std::minus<>()); }

Fields operator*(const Real& factor, const Fields& z) {
  return combined(z, {}, [&factor](const Block& x, const Block& /*zero*/) { return factor * x; });
}

ComplexMap complex_map(BlockMap re, BlockMap im) {
  return [re = std::move(re), im = std::move(im)](const std::array<Block, 2>& x) {
    return std::array{re(x[0]) - im(x[1]), re(x[1]) + im(x[0])};
  };
}

ComplexMap GridOperators::resolvent(Space space, const Complex& h) const {
  const Symbol f = pow(Complex{1} - h * Symbol::variable(), -1);
  return complex_map(leaf(Leaf::of(f, space)), leaf(Leaf::of(f, space, true)));
}

std::pair<Nodes, Indices> Grid::contacts() const {
  Nodes surface = nodes(Space::surface);
  Indices same(surface.size);
  std::iota(same.begin(), same.end(), 0);
  return {std::move(surface), std::move(same)};
}

std::optional<Real> Grid::gradient_norm(Space /*space*/, const Fields& /*z*/) const { return std::nullopt; }

Block GridOperators::normal_derivative(const Fields& /*z*/) const {
  throw InputError("this model has no normal derivative");
}

BlockMap prepare_part(const GridOperators& grid, const Operator& op) {
  if (op.kind() == Operator::single) return grid.leaf(op.leaf());
  if (const std::optional<Symbol> f = symbol_of(op, Space::surface)) try {
      return grid.leaf(Leaf::of(*f, Space::surface));
    } catch (const std::domain_error&) {
      op.place().fail("this operator has no inverse on the surface");
    } catch (const Undetermined&) {
      op.place().fail("this operator has no inverse on the surface");
    }
  return surface_inverse(grid, prepare(grid, op.parts()[0]), op.place());
}

FieldsMap prepare(const GridOperators& grid, const Operator& op) {
  if (op.kind() == Operator::surface_inverse)
    return between(Space::surface, Space::surface, prepare_part(grid, op));
  std::vector<FieldsMap> parts;
  for (const Operator& part : op.parts()) parts.push_back(prepare(grid, part));
  switch (op.kind()) {
    case Operator::identity: return [](const Fields& z) { return z; };
    case Operator::single:
      if (op.leaf().kind == Leaf::dense) op.place().fail("this operator cannot be stepped in time");
      return between(op.leaf().from, op.leaf().to,
                     op.leaf().is("z^0") ? [](const Block& x) { return x; } : grid.leaf(op.leaf()));
    case Operator::scaled:
      return [parts, factor = op.number().ball()](const Fields& z) { return parts[0](factor * z); };
    case Operator::sum:
      return [parts](const Fields& z) {
        Fields sum;
        for (const FieldsMap& term : parts) sum = sum + term(z);
        return sum;
      };
    case Operator::product: return [parts](const Fields& z) { return parts[0](parts[1](z)); };
    case Operator::power:
      return [parts, exponent = op.number().integer().value_or(0)](Fields z) {
        for (long turn = 0; turn < exponent; ++turn) {
          check_interrupt();
          z = parts[0](z);
        }
        return z;
      };
    case Operator::surface_inverse:
    case Operator::surface_function:
    case Operator::adjoint: op.place().fail("this operator cannot be stepped in time");
  }
  unreachable();
}

FieldsMap prepare_flow_integral(const Grid& grid, const Scalar& t) {
  // W' = A0 W + D0 S gives ∫ Q = −A0 ∫ W = D0 ∫ S − W(t).
  return [length = t.ball(), bulk = grid.leaf(Leaf::of("phi1", Space::bulk, t)),
          surface = grid.leaf(Leaf::of("phi1", Space::surface, t)), lift = grid.leaf(Leaf::extension()),
          convolution = grid.leaf(Leaf::convolution(t))](const Fields& z) {
    const Block v = length * surface(z.surface);
    return Fields{length * bulk(z.bulk) + (lift(v) - convolution(z.surface)), v};
  };
}

Real norm(const Grid& grid, const Fields& z) {
  return grid.norm(Space::bulk, z.bulk) + grid.norm(Space::surface, z.surface);
}

Grids grids_of(const Model& model, const GridRequest& request) {
  if (const auto* own = capability<OwnGrids>(model)) return own->grids(request);
  if (model.dimension(Space::bulk) == 0 || model.dimension(Space::surface) == 0)
    throw InputError("this model is infinite-dimensional and has no grid, so it cannot be stepped in time");
  return coordinate_grids(model);
}

}  // namespace windermere
