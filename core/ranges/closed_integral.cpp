// Integrals in closed form. With s = (1 − θ) a + θ b, the term is written as a sum of products
//
//     θ^p (1 − θ)^q · factors without s · e^((1 − θ) E₀ + θ E₁),
//
// and ∫₀¹ θⁿ e^((1 − θ) D) dθ = n! φ_(n+1)(D).
//
// The result is an expression of the language again, so it serves numbers, models and matrices alike.

#include <algorithm>

#include "core/language/types.hpp"
#include "core/ranges/ranges.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_products = 256;
constexpr long highest_expanded_power = 16;
constexpr long far_octaves = 4096;  // at which two exponents are compared: past every time scale

/// The generator of which a factor is a function. Those of one home commute.
enum class Home { any, bulk, surface, none };

Home home_of(const Expr& node) {
  if (node->type.is_number() || node->name == "I") return Home::any;
  if (node->type.sort != Type::linear_map) return Home::none;
  if (node->op == Op::name)
    return node->name == "A0" ? Home::bulk : node->name == "B" ? Home::surface : Home::none;
  if (node->is_call("T0") || node->is_call("S")) return node->name == "S" ? Home::surface : Home::bulk;
  if (node->args.empty() || node->op == Op::list ||
      (node->op == Op::call && !is_operator_function(node->name)))
    return Home::none;
  Home home = Home::any;
  for (const Expr& arg : node->args) home = std::max(home, home_of(arg));
  return home;
}

struct Factor {
  Expr node;
  bool flow = false;  ///< then the node is its exponent
};

struct Product {
  long p = 0;
  long q = 0;
  std::vector<Factor> factors;
  Expr paired;  ///< the second argument of an inner product, whose first is all the rest
};
using Products = std::optional<std::vector<Product>>;

Expr times(const Expr& a, const Expr& b) { return make_typed(Op::multiply, "", {a, b}, b->place); }
Expr plus(const Expr& a, const Expr& b) { return make_typed(Op::add, "", {a, b}, b->place); }
Expr minus(const Expr& a, const Expr& b) { return make_typed(Op::subtract, "", {a, b}, b->place); }
Expr called(const std::string& name, std::vector<Expr> args) {
  const Place place = args.back()->place;
  return make_typed(Op::call, name, std::move(args), place);
}
Expr named(const std::string& name) {
  return make_node({.op = Op::name, .name = name, .type = builtin_name_type(name).value_or(Type())});
}
Products just(const Expr& node, bool flow = false) {
  return std::vector<Product>{{.factors = {{node, flow}}}};
}

Products operator+(Products a, const Products& b) {
  if (!a || !b || a->size() + b->size() > most_products) return std::nullopt;
  a->insert(a->end(), b->begin(), b->end());
  return a;
}

Products operator*(const Products& a, const Products& b) {
  if (!a || !b || a->size() * b->size() > most_products) return std::nullopt;
  std::vector<Product> all;
  for (const Product& left : *a) {
    for (const Product& right : *b) {
      const bool is_number =
          std::ranges::all_of(left.paired ? right.factors : left.factors,
                              [](const Factor& factor) { return factor.node->type.is_number(); });
      if ((left.paired || right.paired) && !is_number) return std::nullopt;
      Product& both = all.emplace_back(Product{left.p + right.p, left.q + right.q, left.factors,
                                               left.paired ? left.paired : right.paired});
      both.factors.insert(both.factors.end(), right.factors.begin(), right.factors.end());
    }
  }
  return all;
}

class ClosedIntegrator {
 public:
  ClosedIntegrator(Evaluator& evaluator, const Node& node, const Scalar& from, const Scalar& to)
      : evaluator_(evaluator),
        node_(node),
        index_(node.args[0]->name),
        ends_{make_constant(from), make_constant(to)} {}

  std::optional<Parts> run() {
    const Products products = expanded(node_.args[3]);
    if (!products) return std::nullopt;
    const Algebra algebra = evaluator_.algebra(node_);
    Parts sum;
    for (const Product& product : *products) {
      const std::optional<Parts> part = integrated(product);
      if (!part) return std::nullopt;
      sum = algebra.fused(algebra.add(sum, *part), node_.type);
    }
    if (!node_.type.complex) sum.im = Scalar();
    return algebra.fused(algebra.multiply({ends_[1]->value - ends_[0]->value, {}}, sum), node_.type);
  }

 private:
  [[nodiscard]] bool varies(const Expr& node) const { return uses_index(node, index_); }
  [[nodiscard]] Expr at(const Expr& node, std::size_t end) const {
    return with_index(node, index_, ends_.at(end));
  }

  [[nodiscard]] bool is_affine(const Expr& node) const { return is_affine_in(node, index_); }

  /// Whether its values for all s are multiples of one operator.
  [[nodiscard]] bool keeps_direction(const Expr& node) const {
    if (!varies(node) || node->type.is_number()) return true;
    return node->op != Op::add && node->op != Op::subtract &&
           std::ranges::all_of(node->args, [this](const Expr& arg) { return keeps_direction(arg); });
  }

  Products expanded(const Expr& node) {
    const auto& x = node->args;
    if (node->type.sort == Type::zero) return std::vector<Product>();
    if (node->op == Op::multiply && !node->type.is_number()) return expanded(x[0]) * expanded(x[1]);
    if (!varies(node)) return just(node);
    if (node->type.is_number() && is_affine(node))
      return std::vector<Product>{{0, 1, {{at(node, 0)}}}, {1, 0, {{at(node, 1)}}}};
    if (node->op == Op::multiply) return expanded(x[0]) * expanded(x[1]);
    if (node->op == Op::add) return expanded(x[0]) + expanded(x[1]);
    if (node->op == Op::negate) return just(make_number(-1)) * expanded(x[0]);
    if (node->op == Op::subtract) return expanded(x[0]) + just(make_number(-1)) * expanded(x[1]);
    if (node->op == Op::divide)
      return varies(x[1])
                 ? std::nullopt
                 : just(make_typed(Op::divide, "", {make_number(1), x[1]}, node->place)) * expanded(x[0]);
    if (node->op == Op::power)
      return varies(x[1]) || x[1]->type.complex
                 ? std::nullopt
                 : of_power(x[0], evaluator_.scalar(x[1]).integer().value_or(-1));
    return node->op == Op::call ? of_call(node) : std::nullopt;
  }

  Products of_power(const Expr& base, long exponent) {
    if (exponent < 1 || exponent > highest_expanded_power) return std::nullopt;
    if (base->is_call("norm") || base->is_call("gradient_norm")) {
      const Expr& u = base->args[0];
      if (exponent != 2 || u->type.sort != Type::vector) return std::nullopt;
      if (base->name == "norm") return u->type.side == Side::pair ? std::nullopt : of_inner(u, u);
      // ⟨∇u, ∇u⟩ = ⟨−A0 u, u⟩/κ, where every term of u lies in the domain of A0.
      const auto* continuum = capability<Continuum>(evaluator_.model());
      if (continuum == nullptr || !is_smoothed(u)) return std::nullopt;
      return just(make_constant(Scalar(-1 / continuum->diffusion()))) * of_inner(times(named("A0"), u), u);
    }
    if (base->type.is_number() && is_affine(base)) {
      std::vector<Product> terms;
      for (long p = 0; p <= exponent; ++p) {
        const auto to = [&](std::size_t end, long n) {
          return make_typed(Op::power, "", {at(base, end), make_constant(n)});
        };
        terms.push_back({p,
                         exponent - p,
                         {{called("binomial", {make_constant(exponent), make_constant(p)})},
                          {to(0, exponent - p)},
                          {to(1, p)}}});
      }
      return terms;
    }
    return exponent == 1 ? expanded(base) : of_power(base, exponent - 1) * expanded(base);
  }

  bool is_smoothed(const Expr& u) {
    const Products products = expanded(u);
    return products && std::ranges::all_of(*products, [this](const Product& product) {
             for (const Factor& factor : product.factors) {
               const bool heat =
                   factor.flow
                       ? factor.node->op == Op::multiply && factor.node->args[1]->name == "A0" &&
                             !factor.node->type.complex &&
                             evaluator_.scalar(plus(at(factor.node->args[0], 0), at(factor.node->args[0], 1)))
                                 .ball()
                                 .is_positive()
                       : factor.node->is_call("T0") &&
                             evaluator_.scalar(factor.node->args[0]).ball().is_positive();
               if (heat || home_of(factor.node) > Home::bulk) return heat;
             }
             return false;
           });
  }

  Products of_call(const Expr& node) {
    const auto& x = node->args;
    if (node->name == "inner") return of_inner(x[0], x[1]);
    if (x.size() != 1 || !is_affine(x[0])) return std::nullopt;
    if (node->name == "T0" || node->name == "S") {
      for (const std::size_t end : {0, 1}) evaluator_.value(at(node, end));  // refuses a negative time
      return just(make_typed(Op::multiply, "", {x[0], named(node->name == "S" ? "B" : "A0")}, node->place),
                  true);
    }
    if (node->name == "exp" && (home_of(x[0]) != Home::none || keeps_direction(x[0])))
      return just(x[0], true);
    if ((node->name != "sin" && node->name != "cos") || !node->type.is_number()) return std::nullopt;
    const Expr half = make_number(Rational(1, 2));
    const Expr turn = times(named("i"), x[0]);
    const Expr back = times(make_number(-1), turn);
    const Expr weight = node->name == "cos" ? half : times(half, named("i"));
    return just(weight) *
           (just(back, true) + just(make_number(node->name == "cos" ? 1 : -1)) * just(turn, true));
  }

  /// Functions of a self-adjoint A0 move from the second argument to the first.
  Products of_inner(const Expr& u, const Expr& v) {
    if (u->type.complex || v->type.complex) return std::nullopt;
    if (varies(v) && !varies(u)) return of_inner(v, u);
    const Products second = expanded(v);
    if (!second || (varies(v) && capability<SelfAdjointBulk>(evaluator_.model()) == nullptr))
      return std::nullopt;
    Products all = std::vector<Product>();
    for (Product product : varies(v) ? *second : std::vector<Product>{{.factors = {{v}}}}) {
      Expr rest;
      const auto moves = [](const Factor& factor) { return home_of(factor.node) <= Home::bulk; };
      const auto first = std::ranges::find_if_not(product.factors, moves);
      std::vector<Factor> moved(product.factors.begin(), first);
      for (auto factor = first; factor != product.factors.end(); ++factor) {
        if (factor->node->type.is_number()) {
          moved.push_back(*factor);
        } else if (factor->flow) {
          return std::nullopt;
        } else {
          rest = rest ? times(rest, factor->node) : factor->node;
        }
      }
      Products term = Products(std::vector<Product>{{product.p, product.q, moved}}) * expanded(u);
      if (!term) return std::nullopt;
      for (Product& each : *term) each.paired = rest;
      all = std::move(all) + term;
    }
    return all;
  }

  /// log2 of the size of an exponent, on the highest modes.
  double size_of(const Expr& exponent) {
    const Parts value = evaluator_.parts(exponent);
    const Home home = home_of(exponent);
    if (home == Home::bulk || home == Home::surface) {
      const std::optional<Symbol> f =
          symbol_of(operator_of(value), home == Home::bulk ? Space::bulk : Space::surface);
      return abs(f.value_or(Symbol()).taylor({{-ldexp(Real(1), far_octaves)}}, 1)[0]).log2_magnitude();
    }
    return evaluator_.norm(value, exponent->type).log2_magnitude();
  }

  /// ∫ θ^p (1 − θ)^q e^exponent, from the end at which the exponent is the smaller.
  Expr of_one_flow(const Expr& exponent, long p, long q) {
    const std::size_t anchor = size_of(at(exponent, 1)) <= size_of(at(exponent, 0)) ? 1 : 0;
    if (anchor == 0) std::swap(p, q);
    const Expr change = minus(at(exponent, 1 - anchor), at(exponent, anchor));
    Expr sum;
    for (long j = 0; j <= q; ++j) {
      const Real weight =
          (j % 2 == 0 ? 1 : -1) * factorial(q) / (factorial(j) * factorial(q - j)) * factorial(p + j);
      const Expr term = times(make_constant(Scalar(weight)), called("phi", {make_number(p + j + 1), change}));
      sum = sum ? plus(sum, term) : term;
    }
    return times(called("exp", {at(exponent, anchor)}), sum);
  }

  static Expr product_of(const std::vector<Factor>& factors) {
    Expr all = make_number(1);
    for (const Factor& factor : factors) all = times(all, factor.node);
    return all;
  }

  /// ∫ e^(E(θ)) M e^(G(θ)) for matrices, by Van Loan's block exponential.
  std::optional<Parts> of_two_matrix_flows(const std::vector<Factor>& factors, std::size_t first,
                                           std::size_t second) {
    const auto stretch = [&factors](std::size_t from, std::size_t to) {
      return times(named("I"), product_of({factors.begin() + static_cast<long>(from),
                                           factors.begin() + static_cast<long>(to)}));
    };
    const auto real_matrix = [this](const Expr& node) -> std::optional<Matrix> {
      const std::optional<ComplexMatrix> a = matrix_of(evaluator_.parts(node));
      return a && a->is_real() ? std::optional(a->re) : std::nullopt;
    };
    const Expr& e = factors[first].node;
    const Expr& g = factors[second].node;
    const std::size_t end = size_of(at(e, 1)) <= size_of(at(e, 0)) ? 1 : 0;
    const auto left = real_matrix(minus(at(e, 1 - end), at(e, end)));
    const auto right = real_matrix(minus(at(g, end), at(g, 1 - end)));
    const auto middle = real_matrix(times(stretch(first + 1, second), called("exp", {at(g, 1 - end)})));
    if (!left || !right || !middle || left->rows() != right->rows()) return std::nullopt;
    const Algebra algebra = evaluator_.algebra(node_);
    const Parts before = evaluator_.parts(times(stretch(0, first), called("exp", {at(e, end)})));
    return algebra.multiply(
        algebra.multiply(before, {convolution_of_exponentials(1, *left, *middle, *right), {}}),
        evaluator_.parts(stretch(second + 1, factors.size())));
  }

  /// ∫ T0(α(θ)) f(A0) D0 g(B) S(γ(θ)), where α + γ is constant, is a multiple of W.
  bool replace_by_convolution(std::vector<Factor>& factors, std::size_t first, std::size_t second) {
    const auto begin = factors.begin() + static_cast<long>(first);
    const auto end = factors.begin() + static_cast<long>(second);
    const auto lift =
        std::find_if(begin, end, [](const Factor& factor) { return home_of(factor.node) > Home::bulk; });
    const auto is_on_surface = [](const Factor& factor) {
      return home_of(factor.node) == Home::surface || home_of(factor.node) == Home::any;
    };
    const auto time_of = [](const Expr& exponent, const char* generator) {
      const bool plain = exponent->op == Op::multiply && exponent->args[1]->op == Op::name &&
                         exponent->args[1]->name == generator && exponent->args[0]->type == Type();
      return plain ? exponent->args[0] : nullptr;
    };
    const Expr alpha = time_of(begin->node, "A0");
    const Expr gamma = time_of(end->node, "B");
    if (!alpha || !gamma || lift == end || lift->node->op != Op::name || lift->node->name != "D0" ||
        !std::all_of(lift + 1, end, is_on_surface))
      return false;
    const std::size_t last =
        evaluator_.scalar(minus(at(alpha, 0), at(alpha, 1))).ball().is_negative() ? 0 : 1;
    const Expr length = minus(at(alpha, 1 - last), at(alpha, last));
    if (!evaluator_.scalar(length).ball().is_positive() ||
        !evaluator_.scalar(minus(length, minus(at(gamma, last), at(gamma, 1 - last)))).is_zero())
      return false;
    begin->node = called("exp", {at(begin->node, last)});
    end->node = called("exp", {at(end->node, 1 - last)});
    lift->node = make_typed(Op::divide, "", {called("W", {length}), length});
    return true;
  }

  /// Leaves the flows that do not commute, with that of the numbers in the first.
  static std::vector<Factor> with_merged_flows(const std::vector<Factor>& given) {
    std::vector<Factor> factors;
    Expr of_numbers;
    std::size_t last_flow = 0;
    Home open = Home::none;  // its home, while all after it commutes with it
    for (const Factor& factor : given) {
      const Home home = home_of(factor.node);
      if (home != Home::any && home != open) open = Home::none;
      if (factor.flow && factor.node->type.is_number()) {
        of_numbers = of_numbers ? plus(of_numbers, factor.node) : factor.node;
      } else if (factor.flow && open != Home::none) {
        factors[last_flow].node = plus(factors[last_flow].node, factor.node);
      } else {
        if (factor.flow)
          std::tie(last_flow, open) = std::pair(factors.size(), home == Home::any ? Home::none : home);
        factors.push_back(factor);
      }
    }
    const auto first = std::ranges::find_if(factors, &Factor::flow);
    if (first == factors.end()) {
      factors.insert(factors.begin(), {of_numbers ? of_numbers : make_constant(0), true});
    } else if (of_numbers) {
      first->node = plus(first->node, times(of_numbers, named("I")));
    }
    return factors;
  }

  std::optional<Parts> integrated(const Product& product) {
    std::vector<Factor> factors = with_merged_flows(product.factors);
    std::vector<std::size_t> flows;
    for (std::size_t i = 0; i < factors.size(); ++i) {
      if (factors[i].flow) flows.push_back(i);
    }
    if (flows.size() == 1) {
      factors[flows[0]].node = of_one_flow(factors[flows[0]].node, product.p, product.q);
    } else {
      if (flows.size() != 2 || product.p + product.q > 0) return std::nullopt;
      if (factors[flows[0]].node->type.side == Side::drawn)
        return product.paired ? std::nullopt : of_two_matrix_flows(factors, flows[0], flows[1]);
      if (!replace_by_convolution(factors, flows[0], flows[1])) return std::nullopt;
    }
    const Expr all = product_of(factors);
    return evaluator_.parts(product.paired ? called("inner", {all, product.paired}) : all);
  }

  Evaluator& evaluator_;
  const Node& node_;
  std::string index_;
  std::array<Expr, 2> ends_;
};

}  // namespace

std::optional<Parts> closed_integral(Evaluator& evaluator, const Node& node, const Scalar& from,
                                     const Scalar& to) {
  return ClosedIntegrator(evaluator, node, from, to).run();
}

}  // namespace windermere
