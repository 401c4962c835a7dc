#include "core/operators/sum_rule.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/language/functions.hpp"
#include "core/support/cache.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

// A singularity at one block's distance costs 2.5 bits a node, so these give 40 to 120 bits.
constexpr long fewest_nodes_of_a_block = 16;
constexpr long most_nodes_of_a_block = 48;
constexpr long guard_bits_of_a_node = 8;  // for the condition of Vandermonde's matrix

/// Σ x^q for q < count, over the middles x of `length` cells of [−1, 1]. They follow one by one from the
/// telescoping sum of (x + h)^(q+1) − (x − h)^(q+1), where h is half a cell.
Reals power_sums(long length, long count) {
  const Real h = 1 / Real(length);
  Reals sums(count);
  for (long q = 0; q < count; q += 2) {
    Real rest = 1;
    Real factor = (q + 1) * h;  // binomial(q + 1, r) h^r
    for (long r = 3; r <= q + 1; r += 2) {
      factor *= (q + 3 - r) * (q + 2 - r) * h * h / (r * (r - 1));
      rest -= factor * sums[q + 1 - r];
    }
    sums[q] = rest / ((q + 1) * h);
  }
  return sums;
}

/// For the nodes at these offsets from both ends of a block. By symmetry, only the even powers count.
Reals pair_weights(long length, const std::vector<long>& offsets) {
  const std::size_t count = offsets.size();
  const Reals sums = power_sums(length, 2 * static_cast<long>(count));
  Matrix powers(count, count);
  Matrix wanted(count, 1);
  for (std::size_t q = 0; q < count; ++q) {
    wanted(q, 0) = ldexp(sums[2 * q], -1);
    for (std::size_t i = 0; i < count; ++i)
      powers(q, i) = pow(Real(length - 1 - 2 * offsets[i]) / length, 2 * static_cast<long>(q));
  }
  return solve(powers, wanted).value_or(Real::unknown() * wanted).entries();
}

std::vector<SumNode> block_rule(long length, long nodes) {
  const ContextScope uncounted(Context{.bits = working_bits() + guard_bits_of_a_node * nodes});
  std::vector<long> offsets;
  for (long i = 0; i < nodes / 2; ++i) {
    const double angle = std::numbers::pi * static_cast<double>(2 * i + 1) / static_cast<double>(4 * nodes);
    const auto offset = static_cast<long>(static_cast<double>(length) * std::pow(std::sin(angle), 2));
    offsets.push_back(std::max(offset, offsets.empty() ? 0 : offsets.back() + 1));
  }
  const Reals fine = pair_weights(length, offsets);
  const Reals coarse = pair_weights(length, {offsets.begin(), offsets.end() - 1});
  std::vector<SumNode> rule;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const Real excess = i < coarse.size() ? fine[i] - coarse[i] : fine[i];
    for (const long index : {offsets[i], length - 1 - offsets[i]}) rule.push_back({index, fine[i], excess});
  }
  return rule;
}

void add_block(std::vector<SumNode>& rule, long first, long length, long nodes) {
  static Cache<std::pair<long, long>, std::vector<SumNode>> rules(512);
  if (length < 2 * nodes) {
    for (long i = 0; i < length; ++i) rule.push_back({first + i, 1, 0});
    return;
  }
  const auto block = rules.get({length, working_bits()}, [&] { return block_rule(length, nodes); });
  for (const SumNode& node : *block) rule.push_back({first + node.index, node.weight, node.excess});
}

}  // namespace

bool has_smooth_terms(const Node& sum) {
  const std::string& index = sum.args[0]->name;
  return !find_node(sum.args[3], [&index](const Node& node) {
    if (node.op == Op::power)
      return node.type.is_number() && uses_index(node.args[1], index) && may_be_negative(node.args[0]);
    if (node.op != Op::call) return false;
    const Function* function = find_function(node.name);
    const bool rough =
        function == nullptr ? node.name == "eigenfunction" : !function->analytic || oscillates(node);
    return rough && std::ranges::any_of(node.args, [&index](const Expr& x) { return uses_index(x, index); });
  });
}

std::vector<SumNode> sum_rule(const Node& sum, long first, long last) {
  const long nodes =
      std::clamp((working_bits() + 4) / 16 * 2, fewest_nodes_of_a_block, most_nodes_of_a_block);
  // Only a term that counts down, as 1/(k − j) does, can be singular at the upper end.
  const bool both_ends =
      find_node(sum.args[3], [&sum](const Node& node) {
        return (node.op == Op::subtract || node.op == Op::negate) && node.type.is_number() &&
               std::ranges::any_of(node.args,
                                   [&sum](const Expr& arg) { return uses_index(arg, sum.args[0]->name); });
      }) != nullptr;
  std::vector<SumNode> rule;
  for (long done = 0; first <= last;) {
    const long length = std::min(std::max(done, nodes), last - first + 1);
    add_block(rule, first, length, nodes);
    first += length;
    done += length;
    const long at_end = both_ends ? std::min(length, last - first + 1) : 0;
    last -= at_end;
    add_block(rule, last + 1, at_end, nodes);
  }
  return rule;
}

}  // namespace windermere
