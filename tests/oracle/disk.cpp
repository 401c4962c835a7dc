#include "tests/oracle/disk.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <stdexcept>

namespace oracle {
namespace {

/// Below this |z|, e^z − 1 would cancel more than two digits.
constexpr double series_radius = 0.01;
/// The norm of a function of A0 is sought among the zeros below this, and must peak in their lower half.
constexpr double scanned_zeros_below = 160;

Array single(const Complex& value) { return Array::Constant(1, value); }
Array mapped(const ScalarFunction& f, const Array& a) { return a.unaryExpr(f); }

Array plus(const Array& a, const Array& b) {
  if (a.size() == 0 || b.size() == 0) return a.size() == 0 ? b : a;
  return a + b;
}

Array times(const Array& a, const Array& b) {
  if (a.size() == 0 || b.size() == 0) return {};
  if (b.size() == 1) return a * Array::Constant(a.size(), b(0));
  return a * b;
}

Block product(const Block& a, const Block& b) {
  return {times(a.bulk, b.bulk), plus(times(a.bulk, b.coupling), times(a.coupling, b.surface)),
          times(a.surface, b.surface)};
}

/// ∫ |Re(e^(imθ))|² dθ.
Real angular_mass(int m) { return boost::math::constants::pi<Real>() * (m == 0 ? 2 : 1); }

/// The vector Σ c r^p e^(imθ), from the blocks of the terms (r/R)^p e^(imθ). A term with m < 0 is the
/// conjugate of another.
Linear expanded(const Polynomial& formula, const Real& radius,
                const std::function<Block(int p, const Mode&)>& term) {
  Linear sum{[](const Mode&) { return Block{}; }, {0}};
  for (const auto& [index, c] : formula) {
    const int p = index.first;
    const int m = index.second;
    if (m < 0) continue;
    const Linear one{[=](const Mode& mode) { return mode.m == m ? term(p, mode) : Block{}; }, {m}};
    sum = sum + Complex(c * pow(radius, p) * (m == 0 ? 1 : 2)) * one;
  }
  return sum;
}

}  // namespace

Complex phi1(const Complex& z) {
  if (abs(z) > series_radius) return (exp(z) - 1) / z;
  Complex sum = 0;
  for (int n = working_digits / 2; n >= 1; --n) sum = 1 + sum * z / (n + 1);
  return sum;
}

Linear operator+(const Linear& a, const Linear& b) {
  std::set<int> modes = a.modes;
  modes.insert(b.modes.begin(), b.modes.end());
  return {[=](const Mode& mode) {
            const Block x = a.on(mode);
            const Block y = b.on(mode);
            return Block{plus(x.bulk, y.bulk), plus(x.coupling, y.coupling), plus(x.surface, y.surface)};
          },
          modes};
}

Linear operator*(const Linear& a, const Linear& b) {
  return {[=](const Mode& mode) {
            const Block right = b.on(mode);
            const bool is_zero = right.bulk.size() + right.coupling.size() + right.surface.size() == 0;
            return is_zero ? right : product(a.on(mode), right);
          },
          b.modes};
}

Linear operator*(const Complex& factor, const Linear& a) {
  return {[=](const Mode& mode) {
            const Block x = a.on(mode);
            const Array c = single(factor);
            return Block{times(x.bulk, c), times(x.coupling, c), times(x.surface, c)};
          },
          a.modes};
}

Linear power(const Linear& a, long exponent) {
  return {[=](const Mode& mode) {
    Block result = identity().on(mode);
    Block square = a.on(mode);
    for (long rest = exponent; rest > 0; rest /= 2) {
      if (rest % 2 == 1) result = product(result, square);
      if (rest > 1) square = product(square, square);
    }
    return result;
  }};
}

Linear function_of(const ScalarFunction& f, const Linear& x) {
  return {[=](const Mode& mode) {
    const Block block = x.on(mode);
    if (block.coupling.size() > 0) throw std::domain_error("a function of a coupled operator");
    return Block{mapped(f, block.bulk), {}, mapped(f, block.surface)};
  }};
}

Linear identity() {
  return {[](const Mode& mode) { return Block{Array::Constant(mode.a0.size(), 1), {}, single(1)}; }};
}

Linear bulk_generator() {
  return {[](const Mode& mode) { return Block{.bulk = mode.a0}; }};
}

Linear surface_generator() {
  return {[](const Mode& mode) { return Block{.surface = single(mode.b)}; }};
}

Linear harmonic_extension() {
  return {[](const Mode& mode) { return Block{.coupling = Array::Constant(mode.a0.size(), 1)}; }};
}

Linear convolution(const Real& t) {
  return {[=](const Mode& mode) {
    const Complex factor = t * exp(t * mode.b);
    return Block{.coupling =
                     mapped([&](const Complex& a) { return factor * phi1(t * (a - mode.b)); }, mode.a0)};
  }};
}

Linear trace_of(const Linear& x) {
  return {[=](const Mode& mode) {
            const Array g = x.on(mode).coupling;
            return g.size() == 0 ? Block{} : Block{.surface = single(g(g.size() - 1))};
          },
          x.modes};
}

Linear bulk_part(const Linear& z) {
  return {[=](const Mode& mode) { return Block{.coupling = z.on(mode).coupling}; }, z.modes};
}

Linear surface_part(const Linear& z) {
  return {[=](const Mode& mode) { return Block{.surface = z.on(mode).surface}; }, z.modes};
}

Linear Disk::bulk(const Polynomial& formula) const {
  // Green's formula with Δ r^q e^(imθ) = (q² − m²) r^(q−2) e^(imθ) leads from one power to the next.
  const Complex unit = bulk_diffusion / (radius * radius);
  return expanded(formula, radius, [unit](int p, const Mode& mode) {
    if (p < mode.m || (p - mode.m) % 2 != 0) throw std::domain_error("a formula that is no polynomial");
    const auto coefficient = [&](const Complex& a) {
      Complex g = 1;
      for (int q = mode.m + 2; q <= p; q += 2) g = 1 + (q * q - mode.m * mode.m) * unit * g / a;
      return g;
    };
    return Block{.coupling = mapped(coefficient, mode.a0)};
  });
}

Linear Disk::surface(const Polynomial& formula) const {
  return expanded(formula, radius, [](int, const Mode&) { return Block{.surface = single(1)}; });
}

Linear Disk::eigenfunction(int m, int k) const {
  const int order = std::abs(m);
  const SpectralRule& rule = rules.of(order);
  if (k < 1 || k > rule.whole_zeros) throw std::domain_error("an eigenfunction beyond the whole zeros");
  const Complex phase = m < 0 ? Complex(0, -1) : Complex(1);
  const Complex g = phase * rule.points[k - 1] / (radius * sqrt(2 * angular_mass(order)));
  return {[=](const Mode& mode) {
            if (mode.m != order) return Block{};
            Block block{.coupling = Array::Constant(mode.a0.size(), 0)};
            block.coupling(k - 1) = g;
            return block;
          },
          {order}};
}

Mode Disk::mode(int m, const std::vector<Real>& zeros) const {
  const Real area = radius * radius;
  Mode result{m, Array(zeros.size()), {-surface_diffusion * m * m / area - surface_decay, surface_drift * m}};
  for (Eigen::Index i = 0; i < result.a0.size(); ++i)
    result.a0(i) = -bulk_diffusion * zeros[i] * zeros[i] / area;
  return result;
}

Real Disk::norm(const Linear& z) const {
  if (z.modes.empty()) return norm_of_function(z);
  const auto square = [](const Complex& c) { return c.real() * c.real() + c.imag() * c.imag(); };
  Real in_bulk = 0;
  Real on_surface = 0;
  Real last_terms = 0;
  for (const int m : z.modes) {
    const SpectralRule& rule = rules.of(m);
    const Block block = z.on(mode(m, rule.points));
    Real term = 0;
    for (Eigen::Index i = 0; i < block.coupling.size(); ++i) {
      term = angular_mass(m) * rule.weights[i] * square(block.coupling(i));
      in_bulk += term;
    }
    last_terms += term;
    if (block.surface.size() > 0) on_surface += angular_mass(m) * square(block.surface(0));
  }
  if (!(last_terms <= rules.tolerance() * in_bulk)) throw std::domain_error("a norm that does not converge");
  return radius * sqrt(in_bulk) + sqrt(radius * on_surface);
}

Real Disk::norm_of_function(const Linear& f) const {
  const auto size_at = [&](int m, const Real& zero) {
    const Block block = f.on(mode(m, {zero}));
    if (block.bulk.size() == 0 || block.coupling.size() > 0) throw std::domain_error("no function of A0");
    return Real(abs(block.bulk(0)));
  };
  Real largest = -1;
  std::pair<int, int> peak;
  for (int m = 0; m < scanned_zeros_below; ++m) {
    for (int k = 1;; ++k) {
      const double zero = boost::math::cyl_bessel_j_zero(static_cast<double>(m), k);
      if (zero > scanned_zeros_below) break;
      if (const Real size = size_at(m, zero); size > largest) {
        largest = size;
        peak = {m, k};
      }
    }
  }
  const Real zero = bessel_zero(peak.first, peak.second);
  if (2 * zero > scanned_zeros_below) throw std::domain_error("a function that peaks too far out");
  return size_at(peak.first, zero);
}

}  // namespace oracle
