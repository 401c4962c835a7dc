#pragma once

// The profile of a claim in one direction: at each depth that coordinate is fixed, and the ratio is
// maximised over all others. The maxima suggest a family, on which every coordinate is a power of h. That
// family is evaluated on its own, so its law is free of the maximiser's noise and tests the suggestion.

#include "properties/search/growth.hpp"
#include "properties/search/maximiser.hpp"

namespace windermere {

/// The power of 1/h that each coordinate is.
using Slopes = std::vector<double>;

struct EscapeFamily {
  const Branch* branch = nullptr;
  Direction direction;
  Position anchor;
  int anchor_depth = 0;
  Slopes slopes;
  /// By the depth: in even steps, and then in doublings.
  std::map<int, Judged> near;
  std::map<int, Judged> far;
  Growth growth;
  /// Of a bounded ratio that still rises, extrapolated.
  std::optional<Real> limit;
  double last_rise = 0;  ///< relative, if there is a limit

  [[nodiscard]] Position at(int depth) const;
  /// The growth of any quantity that its cases give.
  [[nodiscard]] Growth growth_in(const std::function<Real(const Judgement&)>& quantity) const;
  [[nodiscard]] long moving() const;
};

class Profile {
 public:
  enum State { unexamined, unclear, bounded, unbounded };

  Profile(const Judge& judge, const Branch& branch, const Direction& direction);

  /// Goes deeper for about this much work, and judges anew.
  void advance(double budget);

  [[nodiscard]] State state() const { return state_; }
  /// Whether more work would show nothing more.
  [[nodiscard]] bool is_exhausted() const { return exhausted_; }
  /// Whether a ratio without open constants is just below 1, and still rises.
  [[nodiscard]] bool is_close_call() const;
  /// The coordinate whose cost held the last maximum back.
  [[nodiscard]] std::optional<std::size_t> wall() const { return wall_; }
  /// Without cases if there is none.
  [[nodiscard]] const EscapeFamily& family() const { return family_; }
  [[nodiscard]] const Findings& findings() const { return maximiser_.findings(); }
  /// How many depths of its track have a maximum above this.
  [[nodiscard]] long levels_above(const Real& height) const;
  /// The highest of all that it has seen, on its track and on its families.
  [[nodiscard]] const std::optional<Visit>& top() const { return top_; }

 private:
  [[nodiscard]] Position with_depth(Position position, int depth) const;
  [[nodiscard]] std::vector<Slopes> plausible_slopes() const;
  [[nodiscard]] double cost() const;
  [[nodiscard]] bool has_levelled_off() const;
  [[nodiscard]] bool is_erratic() const;
  [[nodiscard]] bool is_bounded_by_itself() const;
  bool is_explained_by(const EscapeFamily& family);
  void carry_back(double work_of_a_case);
  bool is_closed_off();
  bool reaches_boundary(double budget);
  void keep_if_top(const Visit& point);
  void descend(int last_depth, double work, double budget);
  bool maximise_at(int depth, double budget);
  bool is_admitted(const EscapeFamily& family, int depth, int depth_of_modes);
  bool lasts(const EscapeFamily& family);
  std::optional<EscapeFamily> admissible(const EscapeFamily& family);
  std::optional<EscapeFamily> best_at(std::vector<EscapeFamily>& candidates, int depth);
  std::optional<Visit> point_of(const EscapeFamily& family, int depth);
  std::vector<EscapeFamily> suggested_families();
  void follow(EscapeFamily& family, double work);
  void judge_growth(EscapeFamily& family) const;
  State state_by(const EscapeFamily& family);
  State examined(double work, double work_of_a_case);
  void chase(double work);

  const Judge& judge_;
  const Branch& branch_;
  Direction direction_;
  Maximiser maximiser_;
  std::map<int, Visit> track_;
  std::optional<Visit> top_;
  std::optional<std::size_t> wall_;
  int next_depth_ = 2;
  EscapeFamily family_;
  State state_ = unexamined;
  bool ended_ = false;     ///< no further depth of the track can be had
  bool followed_ = false;  ///< the family was followed as far as it can be evaluated
  bool exhausted_ = false;
};

}  // namespace windermere
