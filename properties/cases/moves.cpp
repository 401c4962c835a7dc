#include "properties/cases/generator.hpp"

#include <algorithm>

#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_terms = 8;

bool is_moderate_number(const Rational& x) {
  return x == 0 || (abs(x) >= power_of_two(-finest_step) && abs(x) <= power_of_two(finest_step));
}

/// Collects the valid changes of one case.
class Changes {
 public:
  Changes(const CaseSpace& space, const Case& given) : space_(space), given_(given) {}

  void offer(const std::function<void(Case&)>& change) {
    Case changed = given_;
    change(changed);
    if (changed != given_ && space_.holds(changed) && std::ranges::find(cases_, changed) == cases_.end())
      cases_.push_back(std::move(changed));
  }
  void offer_number(std::size_t variable, const Rational& value) {
    offer([&](Case& changed) { changed.data[variable].number = value; });
  }
  void offer_term(const Slot& slot, std::size_t index, const std::function<void(Term&)>& change) {
    offer([&](Case& changed) { change(slot.in(changed)[index]); });
  }
  void offer_fewer_terms() {
    for (const Slot& slot : space_.slots()) {
      offer([&](Case& changed) { slot.in(changed).clear(); });
      for (long i = 0; i < static_cast<long>(slot.in(given_).size()); ++i) {
        offer([&](Case& changed) { slot.in(changed) = {slot.in(given_)[i]}; });
        offer([&](Case& changed) { slot.in(changed).erase(slot.in(changed).begin() + i); });
      }
    }
  }
  std::vector<Case> take() { return std::move(cases_); }

 private:
  const CaseSpace& space_;
  const Case& given_;
  std::vector<Case> cases_;
};

mpz_class complexity(const Rational& x) { return abs(x.get_num()) + x.get_den(); }

/// Fractions with a smaller numerator and denominator, from far to near.
std::vector<Rational> simpler_fractions(const Rational& x) {
  std::vector<Rational> fractions{0, 1, -x, x * 16, x * 2, x / 2};
  for (const long bits : {1, 3, 6, 10, 16, 24})
    fractions.push_back(simplest_fraction(x, abs(x) * power_of_two(-bits)));
  std::erase_if(fractions,
                [&x](const Rational& y) { return complexity(y) >= complexity(x) && !(y == -x && x < 0); });
  return fractions;
}

std::vector<long> smaller_numbers(long value, long least) {
  std::vector<long> numbers;
  for (long gap = value - least; gap > 0; gap /= 2) numbers.push_back(value - gap);
  return numbers;
}

/// Powers of two between 1 and a number that lies beyond the drawn range, from far to near.
std::vector<Rational> nearer_powers(const Rational& x) {
  const auto octaves = static_cast<long>(x == 0 ? 0 : log2_of(x));
  std::vector<Rational> powers;
  if (std::labs(octaves) <= finest_step) return powers;
  for (const long exponent : smaller_numbers(std::labs(octaves), 0))
    powers.emplace_back(sgn(x) * power_of_two(octaves < 0 ? -exponent : exponent));
  return powers;
}

std::vector<long> lower_modes(long code, long least) {
  const std::vector<Rational> powers = nearer_powers(mode_of_code(code));
  if (powers.empty()) return smaller_numbers(code, least);
  return transformed(powers, [](const Rational& power) { return code_of_mode(power.get_num()); });
}

void offer_smaller_parameters(Changes& changes, const Case& given, std::vector<int> Case::*member) {
  const std::vector<int>& parameters = given.*member;
  for (std::size_t length = parameters.size(); length > 0; length /= 2) {
    for (std::size_t first = 0; first < parameters.size(); first += length) {
      const std::size_t count = std::min(length, parameters.size() - first);
      changes.offer([&](Case& changed) {
        std::fill_n((changed.*member).begin() + static_cast<long>(first), count, 0);
      });
    }
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    for (const long parameter : smaller_numbers(parameters[i], 0))
      changes.offer([&](Case& changed) { (changed.*member)[i] = static_cast<int>(parameter); });
  }
}

void offer_simpler_term(Changes& changes, const Slot& slot, std::size_t index, const Term& term) {
  for (const Rational& coefficient : simpler_fractions(term.coefficient)) {
    if (coefficient != 0)
      changes.offer_term(slot, index, [&](Term& changed) { changed.coefficient = coefficient; });
  }
  changes.offer_term(slot, index, [](Term& changed) {
    changed.sample = {Sample::harmonic, changed.sample.family, 1, changed.sample.sine};
  });
  changes.offer_term(slot, index, [](Term& changed) { changed.sample.sine = false; });
  for (const long m : lower_modes(term.sample.family, 0))
    changes.offer_term(slot, index, [m](Term& changed) { changed.sample.family = m; });
  for (const long k : lower_modes(term.sample.index, 1))
    changes.offer_term(slot, index, [k](Term& changed) { changed.sample.index = k; });
}

/// Every time multiplied by factor², and every mode divided by the factor: the scaling of the heat equation.
void offer_rescaled(Changes& changes, const CaseSpace& space, const Rational& factor) {
  changes.offer([&](Case& changed) {
    Case scaled = changed;
    const auto rescale = [&factor](long mode) {
      return code_of_mode(mpz_class(Rational(mode_of_code(mode) / factor)));
    };
    for (std::size_t i = 0; i < space.variables.size(); ++i) {
      if (!space.variables[i].is_time()) continue;
      scaled.data[i].number *= factor * factor;
      if (factor < 1 && scaled.data[i].number != 0 && scaled.data[i].number < power_of_two(-finest_step))
        return;
    }
    for (const Slot& slot : space.slots()) {
      for (Term& term : slot.in(scaled)) {
        term.sample.family = rescale(term.sample.family);
        if (term.sample.has_radial_mode()) term.sample.index = std::max(1L, rescale(term.sample.index));
        if (factor < 1 && std::max(term.sample.family, term.sample.index) > highest_mode) return;
      }
    }
    changed = std::move(scaled);
  });
}

void offer_neighbouring_numbers(Changes& changes, const CaseSpace& space, const Case& given, std::size_t i) {
  const Variable& variable = space.variables[i];
  const Rational& x = given.data[i].number;
  if (variable.kind == Variable::count) {
    const long k = x.get_num().get_si();
    for (const long value : {1L, 4 * k, k / 4, 2 * k, k / 2, k + 1, k - 1})
      changes.offer_number(i, std::min(value, space.largest(variable)));
    return;
  }
  for (const Rational& value :
       std::vector<Rational>{x / 16, x * 16, x / 2, x * 2, 0, 1, Rational(1, 2), -x}) {
    if (is_moderate_number(value)) changes.offer_number(i, value);
  }
  for (std::size_t other = 0; other < space.variables.size() && variable.is_time(); ++other) {
    if (other != i && space.variables[other].is_time())
      changes.offer_number(i, (x + 7 * given.data[other].number) / 8);
  }
}

void offer_neighbouring_terms(Changes& changes, const Slot& slot, std::size_t index, const Term& term,
                              bool alone) {
  const long m = term.sample.family;
  for (const long mode : {0L, m / 2, 2 * m, m - 1, m + 1}) {
    if (mode <= highest_mode)
      changes.offer_term(slot, index, [mode](Term& changed) { changed.sample.family = mode; });
  }
  if (slot.space == Space::bulk) {
    for (const Sample::Shape shape : {Sample::harmonic, Sample::eigenfunction})
      changes.offer_term(slot, index, [shape](Term& changed) { changed.sample.shape = shape; });
  }
  const long k = term.sample.index;
  for (const long mode : {1L, k / 2, 2 * k, k - 1, k + 1}) {
    if (term.sample.has_radial_mode() && mode <= highest_mode)
      changes.offer_term(slot, index, [mode](Term& changed) { changed.sample.index = mode; });
  }
  if (alone) return;
  for (const Rational& factor : {Rational(-1), Rational(4), Rational(1, 4)}) {
    if (complexity(term.coefficient * factor) < 1 << 24)
      changes.offer_term(slot, index, [&](Term& changed) { changed.coefficient *= factor; });
  }
}

}  // namespace

std::vector<Case> simpler_cases(const CaseSpace& space, const Case& given) {
  Changes changes(space, given);
  changes.offer_fewer_terms();
  for (const Case& simpler : cases_with_simpler_tables(space, given))
    changes.offer([&simpler](Case& changed) { changed = simpler; });
  offer_smaller_parameters(changes, given, &Case::model_parameters);
  offer_smaller_parameters(changes, given, &Case::problem_parameters);
  const auto is_small_time = [&](std::size_t i) {
    return !space.variables[i].is_time() || given.data[i].number.get_den() % 4 == 0 ||
           given.data[i].number == 0;
  };
  bool all_small = true;
  for (std::size_t i = 0; i < space.variables.size(); ++i) {
    all_small = all_small && is_small_time(i);
    const Rational& x = given.data[i].number;
    const std::vector<Rational> powers = nearer_powers(x);
    for (const Rational& value : powers) changes.offer_number(i, value);
    if (!powers.empty()) continue;  // any other number out there is harder to read
    if (space.variables[i].kind == Variable::count) {
      for (const long k : smaller_numbers(x.get_num().get_si(), 1)) changes.offer_number(i, k);
    } else if (space.variables[i].is_number()) {
      for (const Rational& value : simpler_fractions(x)) changes.offer_number(i, value);
    }
  }
  if (all_small) offer_rescaled(changes, space, 2);
  for (const Slot& slot : space.slots()) {
    for (std::size_t i = 0; i < slot.in(given).size(); ++i)
      offer_simpler_term(changes, slot, i, slot.in(given)[i]);
  }
  return changes.take();
}

std::vector<Case> neighbouring_cases(const CaseSpace& space, const Case& given) {
  Changes changes(space, given);
  changes.offer_fewer_terms();
  for (std::size_t i = 0; i < space.variables.size(); ++i) {
    if (space.variables[i].is_number()) offer_neighbouring_numbers(changes, space, given, i);
  }
  offer_rescaled(changes, space, 2);
  offer_rescaled(changes, space, Rational(1, 2));
  std::size_t terms = 0;
  for (const Slot& slot : space.slots()) terms += slot.in(given).size();
  for (const Slot& slot : space.slots()) {
    for (std::size_t i = 0; i < slot.in(given).size(); ++i)
      offer_neighbouring_terms(changes, slot, i, slot.in(given)[i], terms == 1);
  }
  return changes.take();
}

std::vector<Case> richer_cases(const CaseSpace& space, const Case& given) {
  Changes changes(space, given);
  for (const Slot& slot : space.slots()) {
    const std::vector<Term>& terms = slot.in(given);
    if (terms.empty() || terms.size() >= most_terms) continue;
    const auto [first, last] = std::ranges::minmax(terms, {}, &Term::sample);
    // The weights keep the norm, or that of A0 or B of the vector, from one octave to the next.
    for (const auto& [term, octaves] :
         {std::pair(last, 2L), {last, 1L}, {last, 4L}, {first, -2L}, {first, -1L}}) {
      for (const long power : {0, 2}) {
        Term next{term.coefficient * power_of_two(-power * octaves), term.sample};
        long& mode = next.sample.has_radial_mode() ? next.sample.index : next.sample.family;
        mode = octaves > 0 ? std::max(1L, mode << octaves) : mode >> -octaves;
        if (mode <= highest_mode) changes.offer([&](Case& changed) { slot.in(changed).push_back(next); });
      }
    }
  }
  return changes.take();
}

bool is_in_drawn_range(const CaseSpace& space, const Case& given) {
  const auto is_low = [](const Term& term) {
    return std::max(term.sample.family, term.sample.index) <= highest_mode;
  };
  for (std::size_t i = 0; i < given.data.size(); ++i) {
    const Datum& datum = given.data[i];
    const bool beyond =
        space.variables[i].kind == Variable::count
            ? datum.number > space.largest(space.variables[i])
            : !is_moderate_number(datum.number) || datum.table.size > largest_drawn_dimension ||
                  (datum.table.size > 0 && datum.table.largest() > power_of_two(3 * finest_step));
    if (beyond || !std::ranges::all_of(datum.bulk, is_low) || !std::ranges::all_of(datum.surface, is_low))
      return false;
  }
  return true;
}

std::optional<Case> nudged(const CaseSpace& space, const Case& given, std::size_t variable,
                           const Rational& step) {
  Case changed = given;
  Rational& x = changed.data[variable].number;
  x = simplest_fraction(x * (1 + step), abs(x * step) / 8);
  if (changed == given || !space.holds(changed) || !is_moderate_number(x)) return std::nullopt;
  return changed;
}

}  // namespace windermere
