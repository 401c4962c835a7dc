#include "core/formulas/enclosure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formulas/ball_rules.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr double work_of_an_operation = 12;

std::string rule_name(const Node& node) {
  switch (node.op) {
    case Op::negate: return "neg";
    case Op::add: return "+";
    case Op::subtract: return "-";
    case Op::multiply: return "*";
    case Op::divide: return "/";
    case Op::power: return "^";
    case Op::call: return node.name;
    case Op::number:
    case Op::constant:
    case Op::name:
    case Op::variable:
    case Op::index:
    case Op::coordinate:
    case Op::list:
    case Op::compare: break;
  }
  throw std::logic_error("not an operation on balls");
}

bool is_finite(const Rectangle& z) { return z.re.is_finite() && z.im.is_finite(); }

}  // namespace

Enclosure::Enclosure(Expr formula) : formula_(std::move(formula)), program_(3), values_(3) {
  std::map<std::string, std::size_t> known;
  result_ = compile(formula_, known);
}

std::size_t Enclosure::emit(const std::string& name, std::size_t first, std::size_t second,
                            std::map<std::string, std::size_t>& known) {
  const auto [entry, is_new] = known.emplace(fmt::format("{} {} {}", name, first, second), program_.size());
  if (is_new) {
    program_.push_back({&ball_rule(name), first, second});
    values_.emplace_back();
  }
  return entry->second;
}

std::size_t Enclosure::compile(const Expr& node, std::map<std::string, std::size_t>& known) {
  for (const Axis axis : all_axes) {
    if (!is_coordinate(*node, axis_names.at(axis))) continue;
    uses_.at(axis) = true;
    return axis;
  }
  if (node->args.empty()) {
    const auto& exact = node->value.exact();
    const auto [entry, is_new] =
        known.emplace(exact ? exact->get_str(32) : fmt::format("@{}", fmt::ptr(node.get())), program_.size());
    if (is_new) {
      program_.emplace_back();
      values_.push_back({exact ? to_real(*exact) : formula_value(node, {}).ball(), 0});
    }
    return entry->second;
  }
  const std::string name = rule_name(*node);
  std::size_t result = compile(node->args[0], known);
  if (node->args.size() == 1) return emit(name, result, result, known);
  for (std::size_t i = 1; i < node->args.size(); ++i)
    result = emit(name, result, compile(node->args[i], known), known);
  return result;
}

/// What is real on a whole rectangle does not vary with it, so that its kinks do no harm.
const Rectangle& Enclosure::run() {
  charge(work_of_an_operation * static_cast<double>(program_.size()), "resolving this formula");
  for (std::size_t k = 0; k < program_.size(); ++k) {
    const auto& [rule, first, second] = program_[k];
    if (rule == nullptr) continue;
    const Rectangle& a = values_[first];
    const Rectangle& b = values_[second];
    values_[k] =
        a.im.is_zero() && b.im.is_zero() ? Rectangle{rule->real(a.re, b.re), 0} : rule->complex(a, b);
    if (!is_finite(values_[k]) && !values_[k].im.is_zero()) return values_[k];
  }
  return values_[result_];
}

Real Enclosure::range(const Balls& cell) {
  for (const Axis axis : all_axes) values_[axis] = {cell.at(axis), 0};
  return run().re;
}

Real Enclosure::value(const Balls& point) {
  Real result = range(point);
  if (result.is_finite()) return result;
  const Site site = Site::polar(point[radial], point[angular]);
  try {
    return formula_value(formula_, site, Scalar(point[temporal])).ball();
  } catch (const OutsideDomain& error) {
    throw OutsideAt(error, site);
  } catch (const Undetermined&) {
    return result;
  }
}

Rectangle Enclosure::continued(const Balls& cell, Axis axis, const Rectangle& z) {
  for (const Axis each : all_axes) values_[each] = {cell.at(each), 0};
  values_[axis] = z;
  return run();
}

double log2_upper(const Rectangle& z) {
  if (!is_finite(z)) return INFINITY;
  return std::max(z.re.log2_magnitude(), z.im.log2_magnitude()) + (z.im.is_zero() ? 0 : 0.5);
}

double log2_lower(const Rectangle& z) {
  const auto least = [](const Real& x) {
    return x.contains_zero() ? -INFINITY : abs(x).lower().log2_magnitude();
  };
  return is_finite(z) ? std::max(least(z.re), least(z.im)) : -INFINITY;
}

}  // namespace windermere
