#pragma once

#include "properties/search/branch.hpp"
#include "properties/search/findings.hpp"

namespace windermere {

struct Visit {
  Position position;
  Judged judged;
};

/// Whether an expression may swing for ever along a family.
bool is_wavy(const Expr& expression);

/// Maximises the ratio over the coordinates of a branch, with at most one of them held fixed.
class Maximiser {
 public:
  /// A free time or count may go as far as the cube of the fixed one. A family that needs more is found where
  /// that coordinate is the fixed one.
  static constexpr double steepest_slope = 3;

  Maximiser(const Judge& judge, const Branch& branch, std::optional<std::size_t> fixed)
      : judge_(judge), branch_(branch), fixed_(fixed) {}

  /// For the calls that follow: no coordinate goes beyond a few times this depth, and the work is limited.
  void allow(double depth, double work, double work_of_a_case);

  /// The position, or one near it that meets `where`. The coordinate `moved_last` changes only if no other
  /// can.
  std::optional<Position> repaired(Position position, std::optional<std::size_t> moved_last = std::nullopt);
  /// The same by the offsets of the counts alone.
  std::optional<Position> with_admitted_offsets(Position position);
  /// Of a position that meets `where`. Nothing if it cannot be evaluated accurately.
  std::optional<Visit> evaluate(const Position& position);

  /// Replaces `best` if the position, once repaired, is clearly better.
  bool offer(std::optional<Visit>& best, const Position& position,
             std::optional<std::size_t> moved = std::nullopt, double gain = 0);
  /// A pattern search with steps from `coarsest` down to `finest` octaves. Each coordinate is
  /// tried once, whatever the work. Returns the first step that was not taken.
  double ascend(std::optional<Visit>& best, double coarsest, double finest);

  /// A coordinate in which the ratio rises towards cases that are too large.
  std::optional<std::size_t> wall_beside(const Visit& point);
  /// About the relative gain that is left, from one more step of this size in each coordinate.
  double doubt_about(std::optional<Visit>& best, double step);

  [[nodiscard]] const Findings& findings() const { return findings_; }

 private:
  [[nodiscard]] bool can_go_on() const { return !findings_.violation && findings_.work < work_limit_; }
  [[nodiscard]] std::vector<std::size_t> free_coordinates() const;
  [[nodiscard]] double ceiling_of(const Coordinate& own) const {
    return own.is_mode() ? ceiling_ / 2 : ceiling_;
  }
  [[nodiscard]] bool is_below_ceiling(const Position& position, const Position& other) const;
  [[nodiscard]] Position moved(Position position, std::size_t coordinate, double by) const;
  [[nodiscard]] std::vector<Rational> landmarks(const Position& position, std::size_t coordinate) const;
  std::optional<Judge::UnmetCondition> unmet(const Position& position, const Expr& wanted = nullptr);
  bool meets(const Position& position, const Expr& condition);
  bool solve_for(Position& position, std::size_t coordinate, const Judge::UnmetCondition& unmet_now);
  bool search_for(Position& position, std::size_t coordinate, const Expr& condition);
  bool step_singly(std::optional<Visit>& best, double step, bool at_any_cost = false);
  bool step_in_pairs(std::optional<Visit>& best, double step);
  bool jump(std::optional<Visit>& best);
  bool shift_offsets(std::optional<Visit>& best);

  const Judge& judge_;
  const Branch& branch_;
  std::optional<std::size_t> fixed_;
  Findings findings_;
  double ceiling_ = 0;  ///< in octaves, of a time or a count
  double work_limit_ = 0;
  double work_of_a_case_ = 0;
  long jumps_ = 0;
  double largest_change_ = 0;  ///< of the ratio, relative to the best
};

}  // namespace windermere
