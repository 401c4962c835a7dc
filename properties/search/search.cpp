#include "properties/search/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "core/language/functions.hpp"
#include "core/support/parallel.hpp"
#include "core/support/text.hpp"
#include "properties/cases/generator.hpp"
#include "properties/search/climb.hpp"
#include "properties/search/pattern_survey.hpp"

namespace windermere {
namespace {

constexpr double later_climb_share = 1.0 / 3;
constexpr double matrix_climb_factor = 4;     // their entries are many more coordinates than times and modes
constexpr double most_screening_share = 0.2;  // for one direction
constexpr double pursuit_factor = 3;          // of a direction's budget, from one round to the next
constexpr double stalled_share = 0.1;         // of all the work that is left; the next step is then too dear
constexpr double vague_exponent = 0.005;      // a family with a sharper law makes the better report
/// Directions that are followed at once; fixed, so that threads change nothing.
constexpr std::size_t batch = 4;
constexpr double finest_polish = 0x1p-22;  // a smooth maximum is then met to 13 digits
/// A family that still rises so near to the worst case leaves it unsettled.
constexpr double rising_share = 0.05;
constexpr double coarsest_probe = 0.125;  // octaves, over which a peak is a parabola
constexpr double deepest_polish = 700;    // whose ceiling lies just past the last depth of a family
constexpr double further_steps = 100;     // like its last, which a bounded family is taken not to exceed
constexpr double visible_rise = 1e-4;     // a best constant that gains less in a step is not said to rise
constexpr double ridge_octaves = 4;       // nearer to 1, the draws and the scans see all there is
// Of a smooth peak, at the nearest depth and the next.
constexpr double nearest_share = 0.4;
constexpr double next_share = 0.15;
constexpr double least_off_peak = 1e-3;  // which the steps of a track leave
constexpr double competing_share = 0.5;  // of the worst ratio, from which a top is polished

bool is_analytic_norm(const Expr& side) {
  return side->is_call("norm") && !find_node(side->args[0], [](const Node& node) {
           const Function* function = node.op == Op::call ? find_function(node.name) : nullptr;
           return node.is_call("norm") || node.is_call("gradient_norm") ||
                  (function != nullptr && !function->analytic);
         });
}

class BoundSearch {
 public:
  BoundSearch(const Judge& judge, const Budget& budget) : judge_(judge), budget_(budget) {}

  Search run(const std::vector<Case>& starts) {
    climb_from(starts);
    const auto worst = [&] {
      return found().worst.judgement.result == Judgement::skipped ? starts.front() : found().worst.given;
    };
    const Model& model = judge_.setup().setting.model();
    if (!found().violation && budget_.thorough && model.dimension(Space::bulk) > 0 &&
        is_in_drawn_range(judge_.space(), worst()))
      found().append(scan_time_scales(judge_, worst(), 2 * budget_.climb));
    if (!found().violation) found().append(scan_counts(judge_, worst(), budget_.counts));
    if (found().violation) return search_;
    branch_out(worst());
    if (found().violation) return search_;
    pursue();
    for (const Profile& profile : profiles_) found().append(profile.findings());
    if (found().violation) return search_;
    choose_family();
    if (search_.is_unbounded() && judge_.is_open()) {
      if (!judge_.space().drawn().empty()) simplify_family(judge_, budget_, search_);
      return search_;
    }
    polish();
    note_limits();
    if (budget_.thorough && found().doubt.empty()) doubt_unfollowed_ridge();
    return search_;
  }

 private:
  Findings& found() { return search_.findings; }
  [[nodiscard]] const Claim& claim() const { return judge_.statement().claims[judge_.claims().front()]; }

  void climb_from(const std::vector<Case>& starts) {
    std::vector<Ascent> ascents(starts.size());
    if (!judge_.space().drawn().empty())
      ascents.push_back(climb_in_matrices(judge_, starts, matrix_climb_factor * budget_.climb));
    parallel_for(starts.size(), [&](std::size_t i) {
      if (!is_in_drawn_range(judge_.space(), starts[i]))
        return ascents[i].findings.note(judge_, {starts[i], judge_.judge(starts[i], Judge::follow)});
      ascents[i] = climb(judge_, starts[i],
                         {.budget = budget_.climb * (i == 0 ? 1 : later_climb_share),
                          .thorough = budget_.thorough && i == 0,
                          .keep_empty = i > 0 && !empty_slots(judge_.space(), starts[i]).empty()});
    });
    for (const Ascent& ascent : ascents) {
      if (ascent.findings.worst.judgement.worse_than(found().worst.judgement, search_.unsettled))
        search_.unsettled = ascent.unsettled;
      found().append(ascent.findings);
    }
  }

  /// Whether the smaller side is zero on the branch, as (flow − split)(x, 0) is. A few cases could not show
  /// that for a claim with kinks, but they do for one that is analytic in its numbers and linear in its data.
  bool vanishes_on(const Branch& branch) {
    if (judge_.space().slots().size() < 2 || !is_analytic_norm(claim().small)) return false;
    Maximiser maximiser(judge_, branch, std::nullopt);
    maximiser.allow(finest_step, 0, Judge::work_of_a_case);
    bool vanishes = true;
    for (const Position& start : branch.starts) {
      // At no simple values, where a difference might vanish by chance.
      Position generic = start;
      for (std::size_t i = 0; i < generic.values.size(); ++i) {
        const Coordinate& own = branch.coordinates[i];
        generic.values[i] = own.is_whole() ? Rational(3 + i + (&start == branch.starts.data() ? 0 : 1))
                                           : Rational(1, 17 + 6 * i);
      }
      std::optional<Visit> point;
      maximiser.offer(point, generic);
      vanishes = vanishes && point && point->judged.judgement.height().is_zero();
    }
    found().append(maximiser.findings());
    return vanishes;
  }

  /// Whether a condition such as L x == y leaves no place for vectors of this kind.
  bool is_excluded(const Branch& branch) {
    Maximiser maximiser(judge_, branch, std::nullopt);
    maximiser.allow(finest_step, 0, 0);
    return has_condition_on_vectors(judge_) && std::ranges::all_of(branch.starts, [&](const Position& start) {
             const std::optional<Case> given = branch.at(judge_.space(), start);
             const auto unmet = given ? judge_.unmet_condition(*given, Judge::follow) : std::nullopt;
             return unmet && has_vector(judge_.space(), unmet->condition) && !maximiser.repaired(start);
           });
  }

  void branch_out(const Case& worst) {
    std::vector<Branch> branches = branches_of(judge_, worst, budget_.thorough, found());
    // A vector that stands only on the smaller side, and makes no difference there, may as well be zero.
    std::vector<Slot> idle = judge_.space().slots();
    const auto is_in = [](const Slot& slot, const Branch& branch) { return !slot.in(branch.base).empty(); };
    std::erase_if(idle, [this](const Slot& slot) {
      return has_condition_on_vectors(judge_) ||
             uses_variable(claim().large, judge_.space().variables[slot.variable].name);
    });
    std::erase_if(branches, [&](const Branch& branch) {
      const bool alone = empty_slots(judge_.space(), branch.base).size() + 1 == judge_.space().slots().size();
      if (is_excluded(branch) || (alone && vanishes_on(branch))) return true;
      if (alone) std::erase_if(idle, [&](const Slot& slot) { return is_in(slot, branch); });
      return false;
    });
    std::erase_if(branches, [&](const Branch& branch) {
      return std::ranges::any_of(idle, [&](const Slot& slot) { return is_in(slot, branch); });
    });
    search_.branches = std::make_shared<const std::vector<Branch>>(std::move(branches));
    for (const Branch& branch : *search_.branches) {
      for (const Direction& direction : branch.directions) profiles_.emplace_back(judge_, branch, direction);
    }
  }

  [[nodiscard]] bool is_decided() const {
    return std::ranges::any_of(profiles_, [this](const Profile& profile) {
      return profile.findings().violation || (judge_.is_open() && profile.state() == Profile::unbounded);
    });
  }

  /// A profile that one coordinate's cost holds back relies on the profile of that one.
  [[nodiscard]] Profile::State state_of(const Profile& profile) const {
    const auto is_held_back_too = [&profile](const Profile& other) {
      return other.family().branch == profile.family().branch &&
             other.family().direction.coordinate == profile.wall() && other.wall();
    };
    return profile.state() == Profile::bounded && std::ranges::any_of(profiles_, is_held_back_too)
               ? Profile::unexamined
               : profile.state();
  }

  [[nodiscard]] double spent() const {
    double work = 0;
    for (const Profile& profile : profiles_) work += profile.findings().work;
    return work;
  }

  /// In rounds of ever more work for the directions that are still open, the most alarming first.
  void pursue() {
    std::vector<Profile*> open;
    for (Profile& profile : profiles_) open.push_back(&profile);
    double work = budget_.screening * std::min(most_screening_share, 1 / static_cast<double>(open.size()));
    parallel_for(open.size(), [&](std::size_t i) { open[i]->advance(work); });
    const double limit = spent() + budget_.pursuit;
    while (!is_decided()) {
      std::erase_if(open, [this](const Profile* profile) {
        return (state_of(*profile) == Profile::bounded && !profile->is_close_call()) ||
               profile->is_exhausted() || (!budget_.thorough && profile->state() != Profile::unbounded);
      });
      std::ranges::stable_sort(open, std::greater(), &Profile::state);
      const bool grows = !open.empty() && open.front()->state() == Profile::unbounded;
      // A ratio that is known to grow needs depth in one direction, to pass its constant.
      const std::size_t count = grows ? 1 : open.size();
      const double affordable = (limit - spent()) / static_cast<double>(count);
      if (open.empty() || affordable < work / 2) return;
      work = std::min(pursuit_factor * work, affordable);
      const double before = spent();
      for (std::size_t first = 0; first < count && !is_decided(); first += batch)
        parallel_for(std::min(batch, count - first), [&](std::size_t i) { open[first + i]->advance(work); });
      if (work == affordable && spent() - before < stalled_share * work) return;
    }
  }

  void choose_family() {
    const auto rank = [this](const Profile& profile) {
      const int urgency = state_of(profile) == Profile::bounded ? -1 : state_of(profile);
      const bool vague = profile.family().growth.exponent.radius().to_double() > vague_exponent;
      return std::tuple(-urgency, vague, profile.family().moving());
    };
    const auto first = std::ranges::min_element(profiles_, {}, rank);
    if (first == profiles_.end() || state_of(*first) == Profile::bounded) return;
    if (!budget_.thorough && first->state() != Profile::unbounded) return;
    const EscapeFamily& family = first->family();
    if (!family.near.empty()) search_.family = family;
    const std::string name = family.branch->name(judge_.space(), family.direction.coordinate);
    found().doubt = first->state() == Profile::unbounded
                        ? "the ratio grows without bound along one family, and would pass 1 beyond the cases "
                          "that can be computed"
                    : first->state() == Profile::unclear
                        ? "as " + name + " escapes, the ratio neither settles nor follows a law of growth"
                        : "the direction in which " + name +
                              " escapes was not examined, for its cost or since it leaves where";
  }

  /// The top of a profile lies between two of its depths.
  void polish() {
    const Profile* highest = nullptr;
    std::optional<Visit> top;
    for (const Profile& profile : profiles_) {
      const std::optional<Visit>& own = profile.top();
      if (own && (!top || own->judged.judgement.worse_than(top->judged.judgement)))
        std::tie(highest, top) = std::pair(&profile, own);
    }
    const Judgement before = found().worst.judgement;
    if (!top || !budget_.thorough ||
        is_below(top->judged.judgement.height(), Real(competing_share) * before.height()))
      return;
    const auto depth = static_cast<double>(std::max(finest_step, depth_of(top->judged.given)));
    Maximiser maximiser(judge_, *highest->family().branch, std::nullopt);
    maximiser.allow(std::min(depth, deepest_polish), budget_.climb, budget_.climb / 4);
    const double step = maximiser.ascend(top, std::exp2(std::floor(std::log2(depth / 8))), finest_polish);
    const double unsettled = maximiser.doubt_about(top, std::min(step, coarsest_probe));
    found().append(maximiser.findings());
    if (!before.worse_than(top.value().judged.judgement)) search_.unsettled = unsettled;
  }

  /// A worst case far out should lie on the profile of each of its times and counts. If it towers over one,
  /// it is on a resonance or a ridge that the maximiser cannot follow, and that may rise for ever.
  void doubt_unfollowed_ridge() {
    const Judged& worst = found().worst;
    const bool wavy = is_wavy(claim().small) || is_wavy(claim().large);
    if (worst.given.data.size() < 2 && !wavy) return;  // a narrow peak in one variable is no ridge
    for (std::size_t i = 0; i < worst.given.data.size() && worst.judgement.has_positive_ratio(); ++i) {
      const Variable& variable = judge_.space().variables[i];
      const bool far_out =
          worst.given.data[i].number != 0 && std::abs(log2_of(worst.given.data[i].number)) >= ridge_octaves;
      bool followed = false;
      bool seen = false;
      for (const Profile& profile : profiles_) {
        const Coordinate& fixed = profile.family().branch->coordinates[profile.family().direction.coordinate];
        if (fixed.variable != i || (fixed.kind != Coordinate::time && fixed.kind != Coordinate::count &&
                                    fixed.kind != Coordinate::magnitude))
          continue;
        followed = followed || !profile.family().slopes.empty();
        const auto levels = [&](double share) {
          const Real height = Real(share) * worst.judgement.height();
          const auto is_high = [&height](const auto& level) {
            return is_below(height, level.second.judgement.height());
          };
          return std::max(profile.levels_above(height),
                          std::ranges::count_if(profile.family().near, is_high));
        };
        seen = seen || (levels(nearest_share) > 0 && levels(next_share) > 1);
      }
      if (far_out && followed && !seen)
        found().doubt = "the worst case lies on a ridge or resonance that could not be followed as " +
                        variable.name + " escapes";
    }
  }

  /// A family near the worst case may still be on its way to a limit.
  void note_limits() {
    const Judgement& worst = found().worst.judgement;
    const double off_peak = std::clamp(search_.unsettled, least_off_peak, 1.0);
    for (const Profile& profile : profiles_) {
      const EscapeFamily& family = profile.family();
      if (!family.limit || !profile.top().value().judged.judgement.worse_than(worst, -rising_share)) continue;
      // With free coordinates, the family may keep a distance from the best one.
      const Real limit =
          widened(*family.limit, Real(family.slopes.size() > 1 ? off_peak : 0) * worst.height());
      const double rest = limit.is_finite() ? (family.limit->upper() / worst.height() - 1).to_double() : 1;
      search_.unsettled = std::max(search_.unsettled, std::min(rest, further_steps * family.last_rise));
      search_.rises = search_.rises || std::min(rest, family.last_rise) > visible_rise;
      if ((*family.limit - worst.height()).is_positive() &&
          (!search_.limit || is_below(*search_.limit, limit)))
        search_.limit = limit;
    }
  }

  const Judge& judge_;
  Budget budget_;
  Search search_;
  std::deque<Profile> profiles_;
};

}  // namespace

Search search_bound(const Judge& judge, const std::vector<Case>& starts, const Budget& budget) {
  const bool nonlinear =
      judge.is_open() && !is_linear_in(judge.statement().claims[judge.claims().front()], judge.constants());
  Budget first = budget;
  if (nonlinear) first.pursuit /= 3;
  Search search = BoundSearch(judge, first).run(starts);
  const Judgement& worst = search.findings.worst.judgement;
  if (!nonlinear || search.findings.doubt.empty() || search.findings.violation || search.is_unbounded() ||
      !worst.has_positive_ratio())
    return search;
  // A constant in an exponent nears its limit only like 1/log(h). With values well beyond those that were
  // needed, the ratio falls plainly if the claim is true.
  constexpr long margin = 2;
  OpenConstants generous = judge.constants();
  for (OpenConstant& constant : generous)
    constant.value = constant.value.value_or(to_rational(constant.at(margin * worst.height())));
  const Findings given = BoundSearch(judge.with_constants(generous), budget.share(0.5)).run(starts).findings;
  if (given.violation || !given.doubt.empty()) return search;
  search.findings.doubt.clear();
  search.family.reset();
  search.unsettled = margin - 1;
  return search;
}

std::string power_text(const std::string& base, const Real& power) {
  const std::string exponent = exponent_text(power);
  if (exponent == "0") return "1";
  if (exponent == "1") return base;
  return base + (exponent.find_first_of("-/") == std::string::npos ? "^" + exponent : "^(" + exponent + ")");
}

std::string distance_from_end(const Variable& fraction, bool upper) {
  const std::string end = fraction.ends.empty() ? (upper ? "1" : "0") : fraction.end_texts[upper ? 1 : 0];
  return upper        ? end + " - " + fraction.name
         : end == "0" ? fraction.name
                      : fraction.name + " - (" + end + ")";
}

std::string describe(const CaseSpace& space, const EscapeFamily& family) {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < family.slopes.size(); ++i) {
    const Coordinate& own = family.branch->coordinates[i];
    const Coordinate::Kind kind = own.kind;
    const bool nears_one = kind == Coordinate::fraction && family.slopes[i] > 0;
    const double power = family.slopes[i] * (nears_one ? 1 : kind == Coordinate::comb ? -2 : -1);
    const Variable& variable = space.variables[kind == Coordinate::fraction ? own.variable : 0];
    const bool interval = kind == Coordinate::fraction && !variable.ends.empty();
    const std::string name =
        kind == Coordinate::fraction ? distance_from_end(variable, nears_one) : family.branch->name(space, i);
    if (power != 0) parts.push_back(name + " ~ " + (power == -1 ? "1/h" : power_text("h", Real(power))));
    for (const Variable& other : space.variables) {
      const std::size_t tie = kind == Coordinate::dimension ? own.variable : 0;
      if (tie > 0 && is_tied(other))
        parts.push_back(other.name + " = " + power_text("dim", static_cast<long>(tie)));
    }
    if (kind == Coordinate::fraction && power == 0)
      parts.push_back(
          variable.name + " = " +
          (interval ? point_text(variable, family.anchor.values[i]) : family.anchor.values[i].get_str()));
  }
  return join(parts, ", ") + ", as h → 0";
}

}  // namespace windermere
