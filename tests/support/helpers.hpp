#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/numbers/refine.hpp"
#include "core/operators/evaluator.hpp"

namespace windermere::testing {

/// The rows of a table in tests/reference, each by its column names. There is at least one.
std::vector<std::map<std::string, std::string>> reference_rows(const std::string& file);

/// A constant expression, such as a long decimal, at a precision above any test's.
Real number(const std::string& text);
/// −log10 of the relative distance of the midpoints.
double agreeing_digits(const Real& value, const Real& expected);
/// Whether a ball contains a value and has a radius below `widest`. An unknown ball contains everything.
bool holds_within(const Real& ball, const Real& value, double widest);

/// A scalar expression, as `eval` computes it.
Refined evaluate(const Setting& setting, const std::string& text, const Goal& goal = {});

/// The message of the `InputError` that the action throws; "no error" if it throws none.
std::string error_of(const std::function<void()>& action);

/// `quick` times the environment's WINDERMERE_STRESS, which turns the quick tests into a stress run.
int repetitions(int quick);

}  // namespace windermere::testing
