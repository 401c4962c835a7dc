#include "core/symbols/symbol.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr const char* this_function = "this function of an operator";
constexpr const char* on_the_spectrum = "this operator does not exist: the shift lies on the spectrum";
// In multiplications.
constexpr double work_of_an_operation = 2;
constexpr double work_of_a_function = 16;
constexpr double work_of_kummer = 150;
constexpr double work_of_a_small_matrix = 100;  // for each entry, beside the products that are counted

bool has_branch_cut(Symbol::Kind kind, const Scalar& index) {
  return kind == Symbol::logarithm || (kind == Symbol::power && !index.is_whole());
}

Complex outer_value(Symbol::Kind kind, const Scalar& index, const Complex& z) {
  charge(kind == Symbol::phi_function && index.integer() != 1 ? work_of_kummer : work_of_a_function,
         this_function);
  if (has_branch_cut(kind, index) && z.im.is_zero() && z.re.is_negative()) {
    throw std::domain_error(
        "a root, real power or logarithm needs an operator without negative spectrum, such as -A0");
  }
  if (z.is_zero() && (kind == Symbol::logarithm || (kind == Symbol::power && index.ball().is_negative())))
    throw std::domain_error(on_the_spectrum);
  switch (kind) {
    case Symbol::power: return pow(z, index);
    case Symbol::exponential: return exp(z);
    case Symbol::logarithm: return log(z);
    case Symbol::sine: return sin(z);
    case Symbol::cosine: return cos(z);
    case Symbol::phi_function: return phi(index.integer().value_or(1), z);
    case Symbol::constant:
    case Symbol::identity:
    case Symbol::sum:
    case Symbol::product: break;
  }
  unreachable();
}

Matrix outer_value(Symbol::Kind kind, const Scalar& index, const Matrix& z) {
  if (kind == Symbol::power) return pow(z, index);
  if (kind == Symbol::phi_function) return phi(index.integer().value_or(1), z);
  return kind == Symbol::exponential ? exp(z)
         : kind == Symbol::logarithm ? log(z)
         : kind == Symbol::sine      ? sin(z)
                                     : cos(z);
}

/// Whether a root is taken of a ball that reaches below zero, and may or may not exist.
bool has_doubtful_root(const Symbol& f, const Complex& z) {
  if (has_branch_cut(f.kind(), f.index())) {
    const Complex base = f.parts()[0].value(z);
    if (base.im.contains_zero() && !base.is_zero() && !base.re.is_positive()) return true;
  }
  return std::ranges::any_of(f.parts(), [&z](const Symbol& part) { return has_doubtful_root(part, z); });
}

}  // namespace

Complexes outer_coefficients(Symbol::Kind kind, const Scalar& index, const Complex& c, std::size_t count) {
  Complexes a(count, {Real::unknown()});
  const bool on_cut = c.im.contains_zero() && !c.re.is_positive();
  if ((has_branch_cut(kind, index) && on_cut) || !c.is_finite()) return a;
  if (kind == Symbol::power && index.ball().is_negative() && c.contains_zero()) return a;
  charge(static_cast<double>(count) * (kind == Symbol::phi_function ? work_of_kummer : 6), this_function);
  a[0] = outer_value(kind, index, c);
  Real binomial = 1;
  for (long n = 1; n < std::ssize(a); ++n) {
    if (kind == Symbol::power) {
      const Real step = (index - (n - 1)).ball() / n;
      binomial *= step;
      a[n] = binomial.is_zero()  ? Complex()
             : c.contains_zero() ? binomial * pow(c, index - n)
                                 : step * (a[n - 1] / c);
    } else if (kind == Symbol::logarithm) {
      a[n] = (n == 1 ? Complex{1} : Real(1 - n) / n * a[n - 1]) / c;
    } else if (kind == Symbol::exponential) {
      a[n] = (Real(1) / n) * a[n - 1];
    } else if (kind == Symbol::phi_function) {
      a[n] = phi_coefficient(index.integer().value_or(1), n, c);
    } else {
      a[n] = n > 1                  ? (Real(-1) / (n * (n - 1))) * a[n - 2]
             : kind == Symbol::sine ? cos(c)
                                    : Real(-1) * sin(c);
    }
  }
  return a;
}

Symbol::Symbol(Complex value) {
  const bool real = value.im.is_zero();
  data_ = std::make_shared<const Data>(Data{constant, {}, std::move(value), 0, real});
}

Symbol::Symbol(Kind kind, std::vector<Symbol> parts, Scalar index) {
  const bool real = std::ranges::all_of(parts, &Symbol::is_real);
  data_ = std::make_shared<const Data>(Data{kind, std::move(parts), {}, std::move(index), real});
}

Symbol Symbol::outer(Kind kind, const Symbol& argument, const Scalar& index) {
  if (kind == power && index.is_zero()) return Complex{1};
  if (kind == power && index.integer() == 1) return argument;
  if (argument.kind() == constant)
    return Symbol(kind, {variable()}, index).value_at_eigenvalue(argument.number());
  if (kind == power && index.is_whole() && argument.kind() == exponential)
    return outer(exponential, Complex{index.ball()} * argument.parts()[0]);
  if (kind == power && index.is_whole() && argument.kind() == power && index.ball().is_positive() &&
      (argument.index().is_whole() || !(argument.index() * index).is_whole()))
    return outer(power, argument.parts()[0], argument.index() * index);
  return {kind, {argument}, index};
}

Symbol operator+(const Symbol& a, const Symbol& b) {
  if (a.kind() == Symbol::constant && b.kind() == Symbol::constant) return a.number() + b.number();
  return a.is_zero() ? b : b.is_zero() ? a : Symbol(Symbol::sum, {a, b}, 0);
}

Symbol operator*(const Symbol& a, const Symbol& b) {
  if (b.kind() == Symbol::constant) return a.kind() == Symbol::constant ? a.number() * b.number() : b * a;
  if (a.is_zero()) return a;
  if (a.kind() == Symbol::constant && a.number().re.identical(1) && a.is_real()) return b;
  // A growing factor that a decaying one outweighs has no expansion of its own.
  if (a.kind() == Symbol::exponential && b.kind() == Symbol::exponential)
    return phi(0, a.parts()[0] + b.parts()[0]);
  return {Symbol::product, {a, b}, 0};
}

Complex Symbol::value(const Complex& z, std::vector<double>* sizes) const {
  if (kind() == constant) return number();
  if (kind() == identity) return z;
  Complex result = parts()[0].value(z, sizes);
  if (kind() == sum || kind() == product) {
    charge(work_of_an_operation, this_function);
    const Complex other = parts()[1].value(z, sizes);
    result = kind() == sum ? result + other : result * other;
  } else {
    result = outer_value(kind(), index(), result);
  }
  if (sizes != nullptr) sizes->push_back(result.contains_zero() ? -HUGE_VAL : abs(result).log2_magnitude());
  return result;
}

Complex Symbol::value_at_eigenvalue(const Complex& z) const {
  Complex result = value(z);
  if (!result.is_finite()) {
    if (working_bits() < singular_bits) throw Undetermined("the shift seems to lie on the spectrum");
    throw std::domain_error(on_the_spectrum);
  }
  if (result.contains_zero() && has_doubtful_root(*this, z))
    lower_trust(Trust::assumed, "an eigenvalue that cancels under a root is taken as not negative");
  return result;
}

ComplexMatrix Symbol::value(const ComplexMatrix& z) const {
  const Matrix one = Matrix::identity(z.re.rows());
  if (kind() == constant) return {number().re * one, number().im * one};
  if (kind() == identity) return z;
  const ComplexMatrix first = parts()[0].value(z);
  charge(work_of_a_small_matrix * static_cast<double>(z.re.entries().size()), this_function);
  if (kind() == sum) return first + parts()[1].value(z);
  if (kind() == product) return first * parts()[1].value(z);
  return function_of([this](const Matrix& a) { return outer_value(kind(), index(), a); }, first);
}

Complexes Symbol::taylor(const Complexes& z, std::size_t count) const {
  if (kind() == constant) return {number()};
  if (kind() == identity) return z;
  Complexes first = parts()[0].taylor(z, count);
  if (kind() == product) return product_up_to(count, first, parts()[1].taylor(z, count));
  if (kind() == sum) {
    const Complexes second = parts()[1].taylor(z, count);
    first.resize(std::max(first.size(), second.size()));
    for (std::size_t n = 0; n < second.size(); ++n) first[n] = first[n] + second[n];
    return first;
  }
  const Complexes a = outer_coefficients(kind(), index(), std::exchange(first[0], {}), count);
  Complexes result{a.back()};
  for (std::size_t n = count - 1; n-- > 0;) {
    result = product_up_to(count - n, result, first);
    result[0] = a[n];
  }
  return result;
}

Symbol Symbol::with_leaves(const std::function<Symbol(const Symbol&)>& replace) const {
  if (parts().empty()) return replace(*this);
  return {kind(), transformed(parts(), [&](const Symbol& part) { return part.with_leaves(replace); }),
          index()};
}

Symbol Symbol::after(const Symbol& inner) const {
  return with_leaves([&inner](const Symbol& leaf) { return leaf.kind() == identity ? inner : leaf; });
}

Symbol Symbol::conjugated() const {
  return with_leaves(
      [](const Symbol& leaf) { return leaf.kind() == identity ? leaf : conjugate(leaf.number()); });
}

}  // namespace windermere
