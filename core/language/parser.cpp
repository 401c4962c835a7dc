#include "core/language/resolve.hpp"

#include <tao/pegtl.hpp>

#include <array>
#include <optional>
#include <utility>

#include "core/support/limits.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

namespace peg = tao::pegtl;
using peg::one;
using peg::opt;
using peg::seq;
using peg::sor;
using peg::star;
using Text = peg::memory_input<peg::tracking_mode::lazy>;

// ---- The grammar. It never backtracks over an action: each way to fail is a rule that throws.

struct Blank : star<sor<peg::space, peg::utf8::one<0xA0, 0x2009, 0x202F, 0x200B, 0x2002, 0x2003, 0xFEFF>>> {};
struct Minus : sor<one<'-'>, peg::utf8::one<0x2212, 0x2013>> {};
struct Times : sor<seq<opt<one<'.'>>, one<'*'>>, peg::utf8::one<0xB7, 0x22C5, 0xD7, 0x2217, 0x2219>> {};
struct Over : sor<seq<opt<one<'.'>>, one<'/'>>, peg::utf8::one<0xF7, 0x2215>> {};
struct Caret : sor<peg::string<'*', '*'>, seq<opt<one<'.'>>, one<'^'>>> {};
struct Relation : sor<seq<one<'<', '>', '=', '!', '~'>, one<'='>>, one<'<', '>'>,
                      peg::utf8::one<0x2264, 0x2265, 0x2260, 0x2A7D, 0x2A7E>> {};
struct Greek : sor<peg::utf8::range<0x391, 0x3C9>, peg::utf8::one<0x3D1, 0x3D5, 0xB5>> {};
struct Word : sor<seq<Greek, star<sor<peg::digit, peg::utf8::range<0x2080, 0x2089>>>,
                      opt<one<'_'>, star<peg::identifier_other>>>,
                  seq<peg::identifier, star<peg::utf8::range<0x2080, 0x2089>>>> {};
struct RaisedDigit
    : peg::utf8::one<0x2070, 0xB9, 0xB2, 0xB3, 0x2074, 0x2075, 0x2076, 0x2077, 0x2078, 0x2079> {};
struct Raised : seq<opt<peg::utf8::one<0x207B>>, peg::plus<RaisedDigit>> {};
struct Digits : peg::plus<peg::digit> {};
struct Number : seq<sor<seq<Digits, opt<one<'.'>, star<peg::digit>>>, seq<one<'.'>, Digits>>,
                    opt<one<'e', 'E'>, opt<sor<one<'+'>, Minus>>, Digits>> {};

struct NeedValue : peg::success {};
template <char bracket>
struct NeedClose : peg::success {};
struct NeedAssignment : peg::success {};
struct NeedEnd : peg::success {};
struct Enter : peg::success {};
struct Leave : peg::success {};
struct Mark : peg::success {};

struct Sum;
struct Signed;
template <char bracket>
struct Close : sor<one<bracket>, NeedClose<bracket>> {};
struct Arguments : seq<Mark, Blank, peg::list<Sum, seq<one<','>, Blank>>> {};
struct Lag : seq<one<'['>, Blank, Minus, Blank, Digits, Blank, one<']'>> {};
struct Name : seq<Word, opt<Lag>> {};
struct Call : seq<one<'('>, Arguments, Close<')'>> {};
struct List : seq<one<'['>, Arguments, Close<']'>> {};
struct Group : seq<one<'('>, Blank, Sum, Close<')'>> {};
struct Atom : sor<Number, seq<Name, Blank, opt<Call>>, Group, List, NeedValue> {};
struct Exponent : seq<Caret, Blank, Signed> {};
struct Power : seq<Atom, opt<Raised>, Blank, opt<Exponent>> {};
struct Negation : seq<Minus, Blank, Signed> {};
struct Signed : seq<Enter, sor<Negation, seq<one<'+'>, Blank, Signed>, Power>, Leave> {};
struct Factor : seq<Times, Blank, Signed> {};
struct Divisor : seq<Over, Blank, Signed> {};
struct Product : seq<Signed, star<sor<Factor, Divisor>>> {};
struct Addend : seq<one<'+'>, Blank, Product> {};
struct Subtrahend : seq<Minus, Blank, Product> {};
struct Sum : seq<Product, star<sor<Addend, Subtrahend>>> {};
struct Comparison : seq<Relation, Blank, Sum> {};
struct Whole : seq<Blank, Sum, opt<Comparison>, sor<peg::eof, NeedEnd>> {};
struct Target : seq<Name, Blank, one<'='>, peg::not_at<one<'='>>> {};
struct Line : seq<Blank, sor<Target, NeedAssignment>, Blank, Sum, sor<peg::eof, NeedEnd>> {};

// ---- Spellings

using Spelling = std::pair<std::string_view, std::string_view>;
constexpr std::array<Spelling, 54> spellings{{
    {"α", "alpha"}, {"β", "beta"},  {"γ", "gamma"}, {"δ", "delta"}, {"ε", "epsilon"}, {"ζ", "zeta"},
    {"η", "eta"},   {"θ", "theta"}, {"ϑ", "theta"}, {"Θ", "Theta"}, {"κ", "kappa"},   {"λ", "lambda"},
    {"μ", "mu"},    {"µ", "mu"},    {"ν", "nu"},    {"ξ", "xi"},    {"π", "pi"},      {"ρ", "rho"},
    {"σ", "sigma"}, {"τ", "tau"},   {"φ", "phi"},   {"ϕ", "phi"},   {"ψ", "psi"},     {"ω", "omega"},
    {"₀", "0"},     {"₁", "1"},     {"₂", "2"},     {"₃", "3"},     {"₄", "4"},       {"₅", "5"},
    {"₆", "6"},     {"₇", "7"},     {"₈", "8"},     {"₉", "9"},     {"⁰", "0"},       {"¹", "1"},
    {"²", "2"},     {"³", "3"},     {"⁴", "4"},     {"⁵", "5"},     {"⁶", "6"},       {"⁷", "7"},
    {"⁸", "8"},     {"⁹", "9"},     {"⁻", "-"},     {"−", "-"},     {"–", "-"},       {"≤", "<="},
    {"⩽", "<="},    {"≥", ">="},    {"⩾", ">="},    {"≠", "!="},    {"~", "!"},       {"\xC2\xA0", " "},
}};

std::string plain(std::string text) {
  for (const auto& [typed, meant] : spellings) text = with_replaced(text, typed, meant);
  return text;
}

// ---- The tree is built on a stack.

struct Builder {
  std::shared_ptr<const Source> source;
  std::vector<Expr> stack;
  std::vector<std::size_t> marks;
  int nesting = 0;

  Expr pop() {
    Expr top = std::move(stack.back());
    stack.pop_back();
    return top;
  }

  std::vector<Expr> pop_marked() {
    std::vector<Expr> args(stack.begin() + static_cast<std::ptrdiff_t>(marks.back()), stack.end());
    stack.resize(marks.back());
    marks.pop_back();
    return args;
  }

  /// From the start of `first` to the end of `last`, without the blanks that follow.
  [[nodiscard]] Place spanning(const Place& first, const Place& last) const {
    const std::string_view text =
        std::string_view(source->text).substr(first.offset, last.offset + last.length - first.offset);
    return {source, first.offset, trimmed(text).size()};
  }

  void push_number(const Place& at) {
    const std::optional<Rational> value = parse_decimal(plain(at.text()));
    if (!value) at.fail("the exponent is past the limit of " + std::to_string(limits::decimal_exponent));
    stack.push_back(make_node({.op = Op::number, .place = at, .value = Scalar(*value)}));
  }

  void join(Op op, const Place& end, std::string name = "") {
    Expr right = pop();
    Expr left = pop();
    const Place all = spanning(left->place, end);
    stack.push_back(make_node(
        {.op = op, .name = std::move(name), .args = {std::move(left), std::move(right)}, .place = all}));
  }

  /// Explains what stands where an operator, a closing bracket or the end should.
  [[noreturn]] void fail_after_value(const Place& at, const std::string& expected) const {
    const std::string_view rest = std::string_view(source->text).substr(at.offset);
    if (rest.empty()) at.fail("expected " + expected + " before the end");
    Text input(rest.data(), rest.size(), "");
    if (rest.size() > 1 && rest[0] == ',' && is_digit(rest[1]) && is_digit(source->text[at.offset - 1])) {
      at.fail("a decimal comma is ambiguous; write a decimal point, as in 0.5");
    }
    if (peg::parse<sor<Word, Number, one<'('>>>(input)) {
      const std::string next = rest[0] == '(' ? "(...)" : std::string(rest.substr(0, input.byte()));
      const std::string before = source->text.substr(0, at.offset);
      const std::string_view last = trimmed(before);
      const std::string left(last.substr(last.find_last_of(" +-*/^,=<>[") + 1));
      at.fail("an operator is missing; write a product with *, as in " + excerpt(left + "*" + next));
    }
    if (rest[0] == '[' && at.offset > 0 &&
        (source->text[at.offset - 1] == 'u' || source->text[at.offset - 1] == 'v'))
      at.fail("the states of a step are u_new, u, u[-1], u[-2] and so on, and the same for v");
    if (rest[0] == '=') at.fail("write == to compare");
    if (rest[0] == '<' || rest[0] == '>')
      at.fail("a comparison cannot stand here; write each as an entry of its own");
    at.fail("expected an operator or " + expected);
  }
};

/// The place at which a rule matched. An overload of `on` for it is the rule's action.
template <class Rule>
struct Match : Place {};

void on(Builder& tree, const Match<Exponent>& at) { tree.join(Op::power, at); }
void on(Builder& tree, const Match<Factor>& at) { tree.join(Op::multiply, at); }
void on(Builder& tree, const Match<Divisor>& at) { tree.join(Op::divide, at); }
void on(Builder& tree, const Match<Addend>& at) { tree.join(Op::add, at); }
void on(Builder& tree, const Match<Subtrahend>& at) { tree.join(Op::subtract, at); }
void on(Builder& tree, const Match<Number>& at) { tree.push_number(at); }

void on(Builder& tree, const Match<Raised>& at) {
  tree.push_number(at);
  tree.join(Op::power, at);
}

void on(Builder& tree, const Match<Name>& at) {
  const std::string name = with_replaced(plain(at.text()), " ", "");
  tree.stack.push_back(make_node({.op = Op::name, .name = name, .place = at}));
}

void on(Builder& tree, const Match<Call>& at) {
  std::vector<Expr> args = tree.pop_marked();
  const Expr function = tree.pop();
  tree.stack.push_back(make_node({.op = Op::call,
                                  .name = function->name,
                                  .args = std::move(args),
                                  .place = tree.spanning(function->place, at)}));
}

void on(Builder& tree, const Match<List>& at) {
  tree.stack.push_back(make_node({.op = Op::list, .args = tree.pop_marked(), .place = at}));
}

void on(Builder& tree, const Match<Group>& at) {
  Node inner = *tree.pop();
  if (inner.op != Op::name && inner.op != Op::call) inner.place = at;
  tree.stack.push_back(make_node(std::move(inner)));
}

void on(Builder& tree, const Match<Negation>& at) {
  Expr operand = tree.pop();
  tree.stack.push_back(
      make_node({.op = Op::negate, .args = {std::move(operand)}, .place = tree.spanning(at, at)}));
}

void on(Builder& tree, const Match<Comparison>& at) {
  const std::string text = plain(at.text());
  tree.join(Op::compare, at, text.substr(0, text[1] == '=' ? 2 : 1));
}

void on(Builder& tree, const Match<Mark>& /*at*/) { tree.marks.push_back(tree.stack.size()); }

void on(Builder& tree, const Match<Enter>& at) {
  if (++tree.nesting > limits::nesting)
    at.fail("the nesting is past the limit of " + std::to_string(limits::nesting));
}

void on(Builder& tree, const Match<Leave>& /*at*/) { --tree.nesting; }

void on(Builder& tree, const Match<NeedValue>& at) {
  const std::string_view rest = std::string_view(tree.source->text).substr(at.offset);
  if (rest.starts_with('|') || rest.starts_with("‖")) at.fail("bars are ambiguous; write abs(x) or norm(x)");
  if (rest.starts_with("√")) at.fail("write sqrt(x) for a root");
  if (rest.starts_with('{')) at.fail("write round brackets, as in x^(1/2)");
  at.fail(rest.empty() ? "expected a value before the end" : "expected a number, a name or '('");
}

void on(Builder& tree, const Match<NeedClose<')'>>& at) { tree.fail_after_value(at, "')'"); }
void on(Builder& tree, const Match<NeedClose<']'>>& at) { tree.fail_after_value(at, "']'"); }
void on(Builder& /*tree*/, const Match<NeedAssignment>& at) { at.fail("expected a line name = expression"); }
void on(Builder& tree, const Match<NeedEnd>& at) { tree.fail_after_value(at, "the end"); }

template <class Rule>
concept HasAction = requires(Builder& tree, const Match<Rule>& at) {
  on(tree, at);
};

template <class Rule>
struct Action : peg::nothing<Rule> {};

template <HasAction Rule>
struct Action<Rule> {
  template <class Input>
  static void apply(const Input& input, Builder& tree) {
    const auto offset = static_cast<std::size_t>(input.begin() - tree.source->text.data());
    on(tree, Match<Rule>{{tree.source, offset, input.size()}});
  }
};

template <class Rule>
Builder parsed_as(const std::string& text, const std::string& origin) {
  if (text.size() > limits::formula_bytes) {
    throw InputError(origin + ": the expression is longer than the limit of " +
                     std::to_string(limits::formula_bytes) + " bytes");
  }
  Builder tree{.source = std::make_shared<const Source>(Source{text, origin})};
  Text input(tree.source->text, "");
  peg::parse<Rule, Action>(input, tree);
  return tree;
}

}  // namespace

Expr parse(const std::string& text, const std::string& origin) {
  return parsed_as<Whole>(text, origin).pop();
}

Assignment parse_assignment(const std::string& text, const std::string& origin) {
  const std::vector<Expr> sides = parsed_as<Line>(text, origin).stack;
  if (sides[0]->name.ends_with(']')) sides[0]->place.fail("an earlier state is given, and cannot be defined");
  return {sides[0]->name, sides[0]->place, sides[1]};
}

std::string parse_name(const std::string& text, const std::string& origin) {
  Text input(text, "");
  if (!peg::parse<seq<Blank, Word, Blank, peg::eof>>(input))
    throw InputError(origin + ": " + excerpt(text) + " is not a name");
  return std::string(trimmed(plain(text)));
}

}  // namespace windermere
