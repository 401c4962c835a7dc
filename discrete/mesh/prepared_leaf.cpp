#include "discrete/mesh/prepared_leaf.hpp"

#include <Eigen/SparseLU>
#include <algorithm>

#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long most_solves = 64;  // for one power of a resolvent
constexpr long highest_chained_phi = 6;

bool is_linear(const Symbol& f) {
  if (f.parts().empty()) return true;
  if (f.kind() == Symbol::product) return f.parts()[0].kind() == Symbol::constant && is_linear(f.parts()[1]);
  return f.kind() == Symbol::sum && std::ranges::all_of(f.parts(), is_linear);
}

/// a and b of a + b z.
std::pair<Real, Real> line_of(const Symbol& f) {
  const Complexes line = f.taylor({{}, {1}}, 2);
  return {line[0].re, line[1].re};
}

std::optional<long> whole_exponent(const Symbol& f) {
  const std::optional<long> k = f.kind() == Symbol::power ? f.index().integer() : std::nullopt;
  return k && std::abs(*k) <= most_solves ? k : std::nullopt;
}

bool holds_resolvent(const Symbol& f) {
  if (const std::optional<long> k = whole_exponent(f))
    return *k < 0 ? is_linear(f.parts()[0]) : holds_resolvent(f.parts()[0]);
  return (f.kind() == Symbol::sum || f.kind() == Symbol::product) &&
         std::ranges::any_of(f.parts(), holds_resolvent);
}

/// φ_k(tG) x is the first part of e^(tH) (0, …, 0, x), where H has G, and 1/t above its diagonal of blocks.
ColumnMap chained_phi(const Generator& generator, long k, double t) {
  const Eigen::Index n = generator.matrix.rows();
  const auto link = [&](Eigen::Index columns) {
    Sparse matrix(n, columns);
    for (Eigen::Index i = 0; i < n; ++i) matrix.insert(i, i) = 1 / t;
    return matrix;
  };
  const Generator zero{Sparse(n, n)};
  Generator chain = zero;
  for (long j = 1; j <= k; ++j) chain = coupled(j == k ? generator : zero, link(j * n), chain);
  return [chain = std::move(chain), t](const Column& x) -> Column {
    Column start = Column::Zero(chain.matrix.rows());
    start.tail(x.size()) = x;
    return chain.exponential_times(t, start).head(x.size());
  };
}

class SymbolParts {
 public:
  SymbolParts(const MeshOperators& operators, Space space, const std::function<ColumnMap(const Leaf&)>& plain)
      : generator_(operators.generator(space)), mass_(operators.mass(space)), space_(space), plain_(plain) {}

  [[nodiscard]] ColumnMap of(const Symbol& f) const {
    if (is_linear(f)) {
      const auto [a, b] = line_of(f);
      return [a = a.to_double(), b = b.to_double(), &G = generator_.matrix](const Column& x) -> Column {
        return b == 0 ? Column(a * x) : Column(a * x + b * (G * x));
      };
    }
    if (generator_.imaginary == 0 && !holds_resolvent(f)) return plain_(Leaf::of(f, space_));
    if (f.kind() == Symbol::sum || f.kind() == Symbol::product) {
      return [first = of(f.parts()[0]), second = of(f.parts()[1]), adds = f.kind() == Symbol::sum](
                 const Column& x) { return adds ? Column(first(x) + second(x)) : first(second(x)); };
    }
    const Symbol& inner = f.parts()[0];
    if (const std::optional<long> k = whole_exponent(f); k && (*k > 0 || is_linear(inner))) {
      return [once = *k > 0 ? of(inner) : inverse_of_line(inner), turns = std::abs(*k)](Column x) {
        for (long turn = 0; turn < turns; ++turn) x = once(x);
        return x;
      };
    }
    const long k = f.kind() == Symbol::phi_function ? f.index().integer().value_or(0) : 0;
    if (is_linear(inner) && (f.kind() == Symbol::exponential || (k > 0 && k <= highest_chained_phi))) {
      if (const auto [a, t] = line_of(inner); a.is_zero() && t.is_positive())
        return k > 0 ? chained_phi(generator_, k, t.to_double()) : plain_(Leaf::semigroup(space_, Scalar(t)));
    }
    return plain_(Leaf::of(f, space_));
  }

 private:
  [[nodiscard]] ColumnMap inverse_of_line(const Symbol& f) const {
    const auto [constant, slope] = line_of(f);
    if (constant.contains_zero()) return plain_(Leaf::of(pow(f, -1), space_));
    const double factor = 1 / constant.to_double();
    const double h = -(slope / constant).to_double();
    if (generator_.imaginary == 0 && h > 0 && h * generator_.high < 1) {  // M − h M G is positive definite
      Sparse matrix = (-h * mass_).asDiagonal() * generator_.matrix;
      matrix += Sparse(mass_.asDiagonal());
      if (ColumnMap solve = factorise(matrix))
        return [solve = std::move(solve), weights = Column(factor * mass_)](const Column& x) {
          return solve(weights.cwiseProduct(x));
        };
    }
    return [solve = sparse_resolvent(generator_, h), factor](const Column& x) -> Column {
      return factor * solve(x.cast<std::complex<double>>()).real();
    };
  }

  const Generator& generator_;
  const Column& mass_;
  Space space_;
  const std::function<ColumnMap(const Leaf&)>& plain_;
};

}  // namespace

ComplexColumnMap sparse_resolvent(const Generator& generator, std::complex<double> h) {
  using ComplexSparse = Eigen::SparseMatrix<std::complex<double>>;
  ComplexSparse matrix(generator.matrix.rows(), generator.matrix.rows());
  matrix.setIdentity();
  matrix -= h * ComplexSparse(generator.matrix.cast<std::complex<double>>());
  const auto factors = std::make_shared<const Eigen::SparseLU<ComplexSparse>>(matrix);
  if (factors->info() != Eigen::Success)
    throw std::domain_error("this operator does not exist: the shift lies on the spectrum");
  return [factors](const Eigen::VectorXcd& x) -> Eigen::VectorXcd { return factors->solve(x); };
}

ColumnMap prepared_leaf(const MeshOperators& operators, const Leaf& leaf,
                        const std::function<ColumnMap(const Leaf&)>& plain) {
  const bool by_model = leaf.kind != Leaf::function || leaf.f->by_model != nullptr || leaf.is("phi1");
  const std::optional<Symbol> f = by_model ? std::nullopt : symbol_of(Operator(leaf), leaf.from);
  const bool drifts = operators.generator(leaf.from).imaginary > 0;
  if (!f || !f->is_real() || !(drifts || holds_resolvent(*f))) return plain(leaf);
  return SymbolParts(operators, leaf.from, plain).of(*f);
}

}  // namespace windermere
