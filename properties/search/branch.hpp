#pragma once

// Cases by a few positive coordinates, in whose logarithms the search moves.

#include "properties/search/findings.hpp"

namespace windermere {

struct Coordinate {
  enum Kind {
    time,
    gap,  ///< the relative distance of a time or fraction from the `other`
    count,
    fraction,
    magnitude,  ///< of a positive or real number
    angular,    ///< the mode of all vectors
    radial,
    comb,       ///< 2^n for a mixture of the n modes 1, 4, 16, …
    tilt,       ///< the factor from one of their weights to the next
    size,       ///< of all vectors
    weight,     ///< of one slot beside the others
    scale,      ///< of one matrix or vector of H
    twist,      ///< the angle by which one matrix is turned
    nearness,   ///< the share of its distance from the `other` that one matrix keeps
    grading,    ///< the factor of the last coordinate, in rows and columns
    shear,      ///< the same in a similarity
    dimension,  ///< of H: `other` and `variable` are the patterns and the tie of a PatternChoice
  };
  Kind kind = time;
  std::size_t variable = 0;  ///< or the slot of a weight
  std::size_t other = 0;
  bool pinned = false;                ///< to its start
  std::optional<std::size_t> spared;  ///< the slot that keeps its own mode

  [[nodiscard]] bool is_mode() const { return kind == angular || kind == radial || kind == comb; }
  [[nodiscard]] bool is_whole() const { return kind == count || is_mode() || kind == dimension; }
  [[nodiscard]] bool is_of_tables() const { return kind >= scale; }
  [[nodiscard]] bool is_of_vectors() const { return kind >= angular && !is_of_tables(); }
  /// log2 of the value, or of a fraction's odds. It is infinite at 0, and for a fraction at 1.
  [[nodiscard]] double octaves(const Rational& value) const;
  /// The value some octaves further, to so many bits. One whose octaves are infinite stays.
  [[nodiscard]] Rational moved(const Rational& value, double by, long bits) const;
  /// The power of 1/h that it is, as a rule, in a family with times like h.
  [[nodiscard]] double usual_slope() const;
};

struct Position {
  std::vector<Rational> values;
  /// What is taken off a count, so that a family keeps its residue. For a gap, 1 puts it above the other, and
  /// a magnitude it makes negative.
  std::vector<long> offsets;

  bool operator==(const Position& other) const = default;
};

/// A coordinate that escapes: at the depth d, where h = 2^−d, it has the octaves slope · d.
struct Direction {
  std::size_t coordinate = 0;
  double slope = 0;
};

/// The cases with one choice of which vectors are zero, and of the shapes of the others.
struct Branch {
  Case base;
  std::vector<Coordinate> coordinates;
  std::vector<Position> starts;
  std::vector<Direction> directions;

  /// Nothing if a value is not of its kind.
  [[nodiscard]] std::optional<Case> at(const CaseSpace& space, const Position& position) const;
  /// As the user would call it, such as "tau" or "the angular mode m".
  [[nodiscard]] std::string name(const CaseSpace& space, std::size_t coordinate) const;
};

/// Each slot alone with each shape, all together, and the vectors of the worst case. Unless `thorough`,
/// only the first kind.
std::vector<Branch> branches_of(const Judge& judge, const Case& worst, bool thorough, Findings& findings);
/// For a statement with variables on H. `findings` gets the cases by which their patterns are chosen.
std::vector<Branch> matrix_branches(const Judge& judge, const Branch& of_numbers, const Case& worst,
                                    Findings& findings);

/// With its values at the plain start and at all others, and the directions in which it escapes.
void add_coordinate(Branch& branch, const Coordinate& coordinate, const Rational& plain,
                    const Rational& of_worst);
void set_tables(Case& given, const CaseSpace& space, const Coordinate& coordinate, const Rational& value);

bool has_condition_on_vectors(const Judge& judge);

/// "x", or "first(z)" for a part of a pair.
std::string slot_name(const CaseSpace& space, std::size_t slot);

}  // namespace windermere
