#pragma once

// What the data of a problem ask of a grid, before any run: no feature of theirs may fall between its nodes.

#include <vector>

#include "core/formulas/survey.hpp"
#include "core/operators/evaluator.hpp"
#include "core/stepping/grid.hpp"
#include "core/stepping/problem.hpp"

namespace windermere {

/// One part of the data.
struct Demand {
  enum Role {
    start,        ///< u0 or v0
    source,       ///< a term of f without an unknown
    coefficient,  ///< a factor of a function of the unknowns
    sampled,      ///< anything else, which only the nodes can take
    guess,        ///< a part with an unknown, at one value of that
  };
  Role role = sampled;
  Space space = Space::bulk;
  bool moving = false;
  Survey survey;
};

struct Demands {
  Demands() = default;
  /// The problem's constants are folded already.
  Demands(const Problem& problem, const Grids& grids, const Real& t_max);

  std::vector<Demand> parts;
  bool feedback = false;
  bool kink_in_unknown = false;
};

/// What a measurement looks at.
enum class Observed {
  steps,           ///< the states of the scheme
  steps_and_flow,  ///< also the true solution at their times
  everything,
};

/// The grids that hold the data of one measurement.
///
/// A sampled part must be resolved. A projected part has no aliases, so where a step damps it, the grid needs
/// only the modes that survive: those up to √(bits log 2 · diffusion time/τ).
class Coverage {
 public:
  /// Projects what has a kink, and with `projecting` also what has none.
  Coverage(const Demands& demands, const Grids& grids, const Scheme& scheme, Observed observed, double tau,
           bool projecting);

  [[nodiscard]] Projection projection() const { return projection_; }
  /// Whether the grids converge only like a power of their size.
  [[nodiscard]] bool is_rough() const { return rough_; }
  [[nodiscard]] bool has_kink() const { return has_kink_; }
  /// Settles for rough data's convergence where the surviving modes, or the integrals, are too many.
  void give_up_damping();
  void sample_what_moves();

  /// The least grid that leaves out no more than 2^-bits of any part.
  [[nodiscard]] Resolution least(double bits) const;
  /// The inverse of that.
  [[nodiscard]] double covered_bits(const Resolution& at) const;
  /// Of the integrals themselves.
  [[nodiscard]] double most_bits() const;
  /// A rough estimate for the integrals of one step.
  [[nodiscard]] double seconds_per_step() const;

 private:
  [[nodiscard]] bool is_projected(const Demand& part) const;
  [[nodiscard]] bool is_damped(const Demand& part) const;
  [[nodiscard]] double surviving(const Demand& part, double bits) const;
  [[nodiscard]] double degree(const Demand& part, Axis axis, double bits) const;
  void update_roughness();

  const Demands* demands_;
  const Grids* grids_;
  const Scheme* scheme_;
  Observed observed_;
  double tau_;
  Projection projection_;
  bool damping_ = true;
  bool rough_ = false;
  bool has_kink_ = false;
};

/// For rough data, the smooth parts of the coarsest of three grids are resolved this far.
constexpr double rough_bits = 16;

}  // namespace windermere
