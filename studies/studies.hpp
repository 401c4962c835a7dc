#pragma once

// Each command, as a function from a request to a record. All throw `InputError` for bad input,
// `Undetermined` and `Interrupted`. Those with a ladder keep its finished rungs instead, if there are any.

#include <map>

#include "properties/checking/outcome.hpp"
#include "properties/claims/statement.hpp"
#include "properties/rates/fit.hpp"
#include "properties/semilinear/fan.hpp"
#include "studies/input/input.hpp"
#include "studies/ladder.hpp"

namespace windermere::studies {

/// A number stands for itself, a vector or an operator for its norms, and a comparison for its sides.
struct Evaluation {
  Input input;
  std::map<std::string, Expr> lets;
  /// "value", "norm", "bulk_norm", "surface_norm", "left", "right" or "norm_of_difference".
  std::vector<std::string> names;
  Refined result;  ///< one value for each name
};

Evaluation eval(const Request& request);

struct Verification {
  Input input;
  std::string model;  ///< its description, or that of the family
  std::vector<ModelCondition> conditions;
  std::uint64_t seed = 0;
  // One of each for every statement.
  std::vector<std::string> arguments;  ///< its name or file
  std::vector<Statement> statements;
  std::vector<Outcome> outcomes;
};

Verification verify(const Request& request);

struct Explanation {
  Input input;
  Statement statement;
  std::vector<Need> needs;  ///< stated or implied
  /// The model's constants that it uses, and its abbreviations without a variable. Nothing if infinite.
  std::vector<std::pair<std::string, std::optional<Refined>>> constants;
};

Explanation explain(const Request& request);

using Fits = std::map<std::string, Fit>;

/// What the laws of a problem's errors say about the bound C τ |log τ| of Theorem 2.
struct TheoremCheck {
  enum Finding {
    agrees,
    disagrees,
    undecided,
    // The ladder says nothing about small steps, for one of these reasons.
    plateau,
    stiff,
    mesh_error,
  };
  Finding finding = undecided;
  Real small_steps_from;                    ///< if the problem is stiff
  std::vector<std::string> slow;            ///< the L² norms whose order is below 1
  std::vector<std::string> slow_gradients;  ///< which the theorem does not cover
  std::vector<std::string> broken_assumptions;
};

TheoremCheck check_theorem(const Fits& fits, const Model& model, const Problem& problem);

/// The errors of a problem, or the values of an expression, over a ladder of steps.
struct Rates {
  Input input;
  Ladder ladder;
  std::string reference;  ///< what a problem's errors are measured against, as a phrase
  std::vector<std::string> notes;
  Fits fits;  ///< empty for a single rung, and after an interrupt
  std::optional<TheoremCheck> theorem;
};

Rates rate(const Request& request);

/// One scheme of a comparison.
struct Rival {
  std::string argument;  ///< its name or file
  std::string name;
  std::optional<Rates> rates;
  std::string refusal;  ///< why it has none
};

/// Several schemes on one problem and one ladder. At least one has a rung.
struct Comparison {
  Input input;
  std::vector<Rival> rivals;
};

Comparison compare(const Request& request);

struct FanRow {
  Scalar tau;
  FanRung rung;
  std::array<bool, fan_terms.size()> exceeds_bound{};
};

/// The error at t_max, split as in the proof of Theorem 2, over a ladder of steps.
struct FanStudy {
  Input input;
  Ladder ladder;  ///< of "error" and the terms
  int digits = 0;
  Fan::Truth truth = Fan::Truth::formula;
  ProofConstants constants;
  std::vector<std::string> notes;
  std::string reference;     ///< as in `Rates`
  std::vector<FanRow> rows;  ///< of the rungs that were finished

  /// To which the terms add up to the error in every row; nothing if a row was not checked.
  std::optional<int> sum_digits;
  bool sum_is_confirmed = false;
  std::map<std::string, Trend> trends;  ///< of the last rungs, by the ladder's names
  bool logarithm_excluded = false;      ///< from every term, by its law
  std::vector<std::string> broken_assumptions;
};

FanStudy fan(const Request& request);

bool vanishes(const Real& size);
/// A bound that two grids do not share to two digits may well be infinite.
bool is_settled(const Real& bound);

struct Curve {
  Ladder ladder;
  long rings = 0;  ///< 0 for the curve that is exact in space
  std::size_t nodes = 0;
  double h = 0;  ///< the distance between the rings
  /// By the norms in which a mesh can be compared with the exact curve: its `departure`.
  std::map<std::string, std::optional<std::size_t>> leaves_at;

  [[nodiscard]] std::string label() const;
  /// In one norm; NaN where an error is missing or has no correct digit.
  [[nodiscard]] std::vector<double> errors(const std::string& norm) const;
};

struct Rise {
  std::size_t rung = 0;
  double factor = 1;
};

/// One problem's ladder on a sequence of meshes, and exact in space.
struct MeshStudy {
  Input input;
  std::string reference;
  std::vector<std::string> notes;
  std::vector<Curve> curves;  ///< the meshes from coarse to fine, and last the exact one
  /// By the norms that two meshes have: their `largest_rise`.
  std::map<std::string, std::optional<Rise>> rises;
};

constexpr int mesh_digits = 5;  // unless others are asked for
std::vector<MeshStudy> meshes(const Request& request);

/// Two errors differ if their ratio is beyond this.
constexpr double visible_ratio = 1.1;
/// The first rung from which on a mesh's errors all differ from the exact ones; nothing if the last agrees.
std::optional<std::size_t> departure(const std::vector<double>& mesh, const std::vector<double>& exact);
/// The largest factor by which a finer mesh has a larger error than a coarser one, if it is visible.
std::optional<Rise> largest_rise(const std::vector<std::vector<double>>& meshes);

/// The scheme's solution at one step size.
struct Solved {
  Input input;
  Scalar tau;
  long steps = 0;
  std::vector<std::string> notes;
  std::vector<std::string> points;  ///< the names of the probes
  Solution solution;
};

Solved solve(const Request& request);

}  // namespace windermere::studies
