#include "tests/oracle/language.hpp"

#include <cctype>
#include <stdexcept>
#include <variant>

namespace oracle {
namespace {

/// Each applies to a number and to a generator alike.
const std::map<std::string, ScalarFunction> scalar_functions{
    {"exp", [](const Complex& z) { return exp(z); }},
    {"sqrt", [](const Complex& z) { return sqrt(z); }},
    {"phi1", phi1},
};

/// The operators of a time t. A sum of operators between different spaces is their block matrix.
const std::map<std::string, std::string> definitions{
    {"T0", "exp(t*A0)"},
    {"S", "exp(t*B)"},
    {"Q0", "-W(t)*B"},
    {"Q", "Q0(t) + D0*S(t) - T0(t)*D0"},
    {"flow", "T0(t) + Q(t) + S(t)"},
    {"split", "T0(t) + V(t) + D0*S(t) - T0(t)*D0 + S(t)"},
};

const std::map<std::string, std::string> couplings{
    {"lie", "-t*T0(t)*D0*B*S(t)"},
    {"strang", "-t*T0(t/2)*D0*B*S(t/2)"},
    {"weighted", "-t/2*(T0(t)*D0*B*S(t) + D0*B)"},
    {"corrected", "-phi1(t*A0)*D0*(S(t) - I)"},
};

struct Trace {};
/// A number is a constant polynomial.
using Value = std::variant<Polynomial, Linear, Trace>;

Value constant(const Complex& c) { return Polynomial{{{0, 0}, c}}; }

Complex number_in(const Value& value) {
  const auto& terms = std::get<Polynomial>(value);
  if (terms.size() != 1) throw std::domain_error("no number");
  return terms.at({0, 0});
}

int integer_in(const Value& value) { return number_in(value).real().convert_to<int>(); }

/// r^p cos mθ or r^p sin mθ.
Value wave(int p, int m, bool sine) {
  const Complex half = sine ? Complex(0, -0.5) : Complex(0.5);
  Polynomial terms{{{p, m}, half}};
  terms[{p, -m}] += conj(half);
  return terms;
}

Value added(const Value& a, const Value& b) {
  if (std::holds_alternative<Linear>(a)) return std::get<Linear>(a) + std::get<Linear>(b);
  Polynomial sum = std::get<Polynomial>(a);
  for (const auto& [index, c] : std::get<Polynomial>(b)) sum[index] += c;
  return sum;
}

Value multiplied(const Value& a, const Value& b) {
  if (std::holds_alternative<Trace>(a)) return trace_of(std::get<Linear>(b));
  const auto* left = std::get_if<Linear>(&a);
  const auto* right = std::get_if<Linear>(&b);
  if (left != nullptr) return right != nullptr ? *left * *right : number_in(b) * *left;
  if (right != nullptr) return number_in(a) * *right;
  Polynomial terms;
  for (const auto& [i, c] : std::get<Polynomial>(a))
    for (const auto& [j, d] : std::get<Polynomial>(b))
      terms[{i.first + j.first, i.second + j.second}] += c * d;
  return terms;
}

Value applied(const ScalarFunction& f, const Value& x) {
  if (const auto* generator = std::get_if<Linear>(&x)) return function_of(f, *generator);
  return constant(f(number_in(x)));
}

Value raised(const Value& base, const Real& exponent) {
  if (exponent != floor(exponent))
    return applied([exponent](const Complex& z) { return z == 0 ? z : exp(exponent * log(z)); }, base);
  if (exponent < 0) return raised(applied([](const Complex& z) { return 1 / z; }, base), -exponent);
  if (const auto* linear = std::get_if<Linear>(&base)) return power(*linear, exponent.convert_to<long>());
  return exponent == 0 ? constant(1) : multiplied(base, raised(base, exponent - 1));
}

/// Recursive descent, which computes as it reads.
class Reader {
 public:
  Reader(std::string text, const Disk& disk, const std::string& scheme, Real t = 0)
      : text_(std::move(text)), disk_(disk), scheme_(scheme), t_(std::move(t)) {
    std::erase(text_, ' ');
  }

  Value whole() {
    Value value = sum();
    if (at_ != text_.size()) fail();
    return value;
  }

 private:
  [[noreturn]] void fail() const { throw std::invalid_argument("cannot read on at: " + text_.substr(at_)); }

  bool take(const std::string& word) {
    const bool found = text_.compare(at_, word.size(), word) == 0;
    if (found) at_ += word.size();
    return found;
  }

  void expect(const std::string& word) {
    if (!take(word)) fail();
  }

  Value sum() {
    Value value = term();
    while (take("+") || text_[at_] == '-') value = added(value, term());
    return value;
  }

  /// From the right, so that each operator meets a vector.
  Value term() {
    std::vector<Value> factors{factor()};
    while (take("*") || take("/")) factors.push_back(text_[at_ - 1] == '*' ? factor() : raised(factor(), -1));
    Value value = factors.back();
    for (auto next = factors.rbegin() + 1; next != factors.rend(); ++next) value = multiplied(*next, value);
    return value;
  }

  Value factor() {
    if (take("-")) return multiplied(constant(-1), factor());
    const Value base = atom();
    return take("^") ? raised(base, number_in(factor()).real()) : base;
  }

  Value atom() {
    if (take("(")) {
      Value value = sum();
      expect(")");
      return value;
    }
    const std::string name = word();
    if (std::isdigit(name[0]) != 0) return constant(Real(name));
    if (!take("(")) return named(name);
    if (name == "cos" || name == "sin") {
      const int m = std::stoi(word());
      expect("*theta)");
      return wave(0, m, name == "sin");
    }
    std::vector<Value> arguments{sum()};
    while (take(",")) arguments.push_back(sum());
    expect(")");
    return called(name, arguments);
  }

  std::string word() {
    const std::size_t from = at_;
    while (std::isalnum(text_[at_]) != 0 || text_[at_] == '.' || text_[at_] == '_') ++at_;
    if (at_ == from) fail();
    return text_.substr(from, at_ - from);
  }

  [[nodiscard]] Value named(const std::string& name) const {
    if (name == "t") return constant(t_);
    if (name == "pi") return constant(boost::math::constants::pi<Real>());
    if (name == "r") return Polynomial{{{1, 0}, 1}};
    if (name == "x" || name == "y") return wave(1, 1, name == "y");
    if (name == "I") return identity();
    if (name == "A0") return bulk_generator();
    if (name == "B") return surface_generator();
    if (name == "D0") return harmonic_extension();
    if (name == "L") return Trace{};
    throw std::invalid_argument("unknown name " + name);
  }

  [[nodiscard]] Value called(const std::string& name, const std::vector<Value>& arguments) const {
    const Value& first = arguments[0];
    if (scalar_functions.contains(name)) return applied(scalar_functions.at(name), first);
    if (name == "V" || definitions.contains(name)) {
      const std::string& body = name == "V" ? couplings.at(scheme_) : definitions.at(name);
      return Reader(body, disk_, scheme_, number_in(first).real()).whole();
    }
    if (name == "W") return convolution(number_in(first).real());
    if (name == "bulk") return disk_.bulk(std::get<Polynomial>(first));
    if (name == "surface") return disk_.surface(std::get<Polynomial>(first));
    if (name == "eigenfunction") return disk_.eigenfunction(integer_in(first), integer_in(arguments.at(1)));
    if (name == "besselj_zero") return constant(bessel_zero(integer_in(first), integer_in(arguments.at(1))));
    if (name == "pair") return vector_in(first) + vector_in(arguments.at(1));
    if (name == "first") return bulk_part(std::get<Linear>(first));
    if (name == "second") return surface_part(std::get<Linear>(first));
    if (name == "norm") return constant(disk_.norm(std::get<Linear>(first)));
    throw std::invalid_argument("unknown function " + name);
  }

  /// The number 0 stands for the zero vector.
  [[nodiscard]] Linear vector_in(const Value& value) const {
    if (const auto* vector = std::get_if<Linear>(&value)) return *vector;
    if (number_in(value) != 0) throw std::domain_error("a number for a vector");
    return disk_.bulk({});
  }

  std::string text_;
  std::size_t at_ = 0;
  const Disk& disk_;
  const std::string& scheme_;
  Real t_;
};

}  // namespace

Real value_of(const std::string& text, const Disk& disk, const std::string& scheme) {
  return number_in(Reader(text, disk, scheme).whole()).real();
}

}  // namespace oracle
