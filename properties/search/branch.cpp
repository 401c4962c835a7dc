#include "properties/search/branch.hpp"

#include <algorithm>
#include <cmath>

#include "core/language/functions.hpp"
#include "properties/search/blind_spots.hpp"

namespace windermere {
namespace {

constexpr long longest_plain_mixture = 6;  // stands for any vector of a space without modes
/// Of a comb; the next one is past the plain modes, and makes the case invalid.
constexpr long most_teeth = 31;
constexpr long scaling_test_octaves = 24;

mpz_class whole_part(const Rational& x) { return x.get_num() / x.get_den(); }

/// A mode is 0 only if its value is.
long mode_of(const Rational& value) { return value == 0 ? 0 : std::max(1L, code_of_mode(whole_part(value))); }

void set_modes(std::vector<Term>& terms, Coordinate::Kind kind, long mode) {
  for (Term& term : terms) {
    if (kind == Coordinate::angular) term.sample.family = mode;
    if (kind != Coordinate::radial || !term.sample.has_radial_mode()) continue;
    term.sample.index = std::max(mode, 1L);
    if (mode == 0 && term.sample.shape == Sample::layer) term.sample.shape = Sample::harmonic;
  }
}

void spread_to_comb(std::vector<Term>& terms, long count) {
  for (long n = 1; n < std::min(count, most_teeth + 1) && !terms.empty(); ++n) {
    Sample& sample = terms.emplace_back(terms.back()).sample;
    long& mode = sample.has_radial_mode() ? sample.index : sample.family;
    mode = mode < last_plain_mode ? 4 * mode : last_mode_code + 1;
  }
}

void set_vectors(std::vector<Term>& terms, const Coordinate& coordinate, const Rational& value) {
  if (coordinate.kind == Coordinate::comb) return spread_to_comb(terms, std::lround(log2_of(value)));
  if (coordinate.is_mode()) return set_modes(terms, coordinate.kind, mode_of(value));
  Rational factor = coordinate.kind == Coordinate::tilt ? 1 : value;
  for (Term& term : terms) {
    term.coefficient *= factor;
    if (coordinate.kind == Coordinate::tilt) factor *= value;
  }
}

class Brancher {
 public:
  Brancher(const Judge& judge, const Case& worst)
      : judge_(judge),
        space_(judge.space()),
        slots_(space_.slots()),
        setting_(judge.setting_of(worst)),
        worst_(worst),
        empty_(worst),
        sized_(depends_on_size()) {
    for (const Slot& slot : slots_) slot.in(empty_).clear();
  }

  std::vector<Branch> run(bool thorough, Findings& findings) {
    if (!space_.drawn().empty()) branches_ = matrix_branches(judge_, with_numbers(worst_), worst_, findings);
    for (const Slot& slot : slots_) {
      for (const Sample::Shape shape : shapes(slot)) add(filled(empty_, slot, shape), true, thorough);
    }
    // With one vector that has modes, the branches above hold all that the worst case could add.
    const bool covered = slots_.size() == 1 && (has_angular_modes() || has_radial_modes(slots_[0]));
    if ((slots_.empty() && branches_.empty()) || (thorough && worst_ != empty_ && !covered))
      add(worst_, false, thorough);
    for (const auto& [slot, spike] : spikes_for(judge_, claim(), setting_.model())) {
      Case spiked = empty_;
      slot.in(spiked) = {{1, spike}};
      add(spiked, true, false);
      // It then nears Green's function, which is the worst for the norm of the gradient.
      slot.in(spiked).front().sample.shape = Sample::cusp;
      if (space_.variables[slot.variable].kind == Variable::domain) add(spiked, true, false);
    }
    if (!thorough) return branches_;
    for (const Slot& slot : slots_) {
      // Harmonic functions are thin layers too as their mode rises, and cost nothing.
      if (has_radial_modes(slot) && has_angular_modes() && !eigenfunctions_suffice())
        add(filled(empty_, slot, Sample::harmonic), true, false);
      if (mixtures_may_win()) add_comb(slot);
    }
    for (const Sample::Shape shape : {Sample::layer, Sample::eigenfunction}) {
      if (shape == Sample::layer && eigenfunctions_suffice()) continue;
      Case together = empty_;
      for (const Slot& slot : slots_) together = filled(together, slot, shape);
      const auto is_it = [&together](const Branch& branch) { return branch.base == together; };
      if (slots_.size() > 1 && std::ranges::none_of(branches_, is_it)) add(together, true, true);
      if (shape == Sample::eigenfunction && slots_.size() > 1 && multiplies_norms()) add_unlike(together);
    }
    return branches_;
  }

 private:
  [[nodiscard]] const Claim& claim() const { return judge_.statement().claims[judge_.claims().front()]; }
  [[nodiscard]] bool has_angular_modes() const {
    return capability<SurfaceModes>(setting_.model()) != nullptr;
  }
  [[nodiscard]] bool has_radial_modes(const Slot& slot) const {
    return slot.space == Space::bulk && capability<Continuum>(setting_.model()) != nullptr;
  }
  [[nodiscard]] std::vector<Sample::Shape> shapes(const Slot& slot) const {
    if (!has_radial_modes(slot)) return {Sample::harmonic};
    if (eigenfunctions_suffice()) return {Sample::eigenfunction};
    return {Sample::eigenfunction, Sample::layer};
  }

  /// They are dense, for functions of A0 in L². A gradient also sees the boundary values of a vector that
  /// no heat flow has removed.
  [[nodiscard]] bool eigenfunctions_suffice() const {
    const auto sees_boundary = [](const Node& node) {
      if (!node.is_call("gradient_norm")) return false;
      Expr first = node.args[0];
      while (first->op == Op::multiply) first = first->args[first->args[0]->type.is_number() ? 1 : 0];
      return !first->is_call("T0");
    };
    return is_diagonal(judge_.statement(), space_) && !find_node(claim().small, sees_boundary) &&
           !find_node(claim().large, sees_boundary);
  }

  /// A sum of a few norms is as large as their quadratic mean, which peaks on single modes, and by Hölder's
  /// inequality so does a quotient with a product of norms below it. Any other form may need many modes.
  [[nodiscard]] bool mixtures_may_win() const {
    const auto is_unusual = [&](const Node& node) {
      if (with_vectors(node) == 0 || node.is_call("norm") || node.is_call("gradient_norm")) return false;
      if (node.op == Op::divide) return has_vector(space_, node.args[1]);
      if (node.op == Op::power) return has_vector(space_, node.args[1]) || may_be_negative(node.args[1]);
      return node.op != Op::add && node.op != Op::multiply && !node.is_call("sqrt") && !node.is_call("max");
    };
    return find_node(claim().small, is_unusual) || find_node(claim().large, is_unusual) ||
           has_product(claim().small);
  }

  /// How many operands of a number hold a vector.
  [[nodiscard]] long with_vectors(const Node& node) const {
    return node.type.is_number()
               ? std::ranges::count_if(node.args, [this](const Expr& arg) { return has_vector(space_, arg); })
               : 0;
  }
  [[nodiscard]] bool has_product(const Expr& side) const {
    return find_node(side, [this](const Node& node) {
             return node.op == Op::multiply && with_vectors(node) == 2;
           }) != nullptr;
  }
  [[nodiscard]] bool multiplies_norms() const { return mixtures_may_win() || has_product(claim().large); }

  [[nodiscard]] Case filled(Case given, const Slot& slot, Sample::Shape shape) const {
    std::vector<Term>& terms = slot.in(given);
    if (has_radial_modes(slot) || has_angular_modes()) {
      terms = {{1, {has_radial_modes(slot) ? shape : Sample::harmonic}}};
      return given;
    }
    const auto size = static_cast<long>(setting_.model().dimension(slot.space));
    for (long i = 0; i < std::clamp(size, 1L, longest_plain_mixture); ++i)
      terms.push_back({Rational(i % 2 == 0 ? 1 : -1, i + 1), {Sample::harmonic, i}});
    return given;
  }

  /// False only if the worst case shows that scaling all vectors leaves the ratio as it is.
  [[nodiscard]] bool depends_on_size() const {
    if (slots_.empty()) return false;
    const Judgement given = judge_.judge(worst_, Judge::follow);
    for (const long octaves : {-scaling_test_octaves, scaling_test_octaves}) {
      Case scaled = worst_;
      for (const Slot& slot : slots_) set_vectors(slot.in(scaled), {Coordinate::size}, power_of_two(octaves));
      const Judgement other = judge_.judge(scaled, Judge::follow);
      if (!given.has_positive_ratio() || !(other.height() - given.height()).contains_zero()) return true;
    }
    return false;
  }

  /// With the coordinates of the numbers, which start from plain values and from those of the worst case.
  [[nodiscard]] Branch with_numbers(const Case& base) const {
    Branch branch{base, {}, {{}, {}}};
    long times = 0;
    for (std::size_t i = 0; i < space_.variables.size(); ++i) {
      const Variable& variable = space_.variables[i];
      if (!variable.is_number()) continue;
      if (variable.is_magnitude()) {
        add_coordinate(branch, {Coordinate::magnitude, i}, 1, abs(worst_.data[i].number));
        branch.starts.back().offsets.back() = worst_.data[i].number < 0 ? 1 : 0;
        continue;
      }
      const Coordinate::Kind kind = variable.is_time()                 ? Coordinate::time
                                    : variable.kind == Variable::count ? Coordinate::count
                                                                       : Coordinate::fraction;
      const Rational plain =
          variable.is_time() ? power_of_two(-++times) : Rational(1, kind == Coordinate::count ? 1 : 2);
      add_coordinate(branch, {kind, i}, plain, worst_.data[i].number);
    }
    return branch;
  }

  void add(const Case& base, bool with_modes, bool thorough) {
    Branch branch = with_numbers(base);
    std::optional<Sample> radial;
    Sample of_worst;
    std::vector<std::size_t> used;
    for (std::size_t i = 0; i < slots_.size() && with_modes; ++i) {
      const std::vector<Term>& terms = slots_[i].in(base);
      if (terms.empty()) continue;
      used.push_back(i);
      if (terms.front().sample.has_radial_mode()) radial = terms.front().sample;
      if (!slots_[i].in(worst_).empty()) of_worst = slots_[i].in(worst_).front().sample;
    }
    // Functions of A0 see only the eigenvalue, and the radial modes alone reach any size of that.
    const bool isolated = used.size() == 1 && radial && radial->shape == Sample::eigenfunction &&
                          is_diagonal(judge_.statement(), space_);
    if (with_modes && has_angular_modes() && !isolated && !(radial && radial->is_spike()))
      add_coordinate(branch, {Coordinate::angular}, 1, mode_of_code(of_worst.family));
    if (radial)
      add_coordinate(branch, {Coordinate::radial}, radial->shape == Sample::layer ? 0 : 1,
                     mode_of_code(of_worst.index));
    for (std::size_t i = 1; i < used.size(); ++i) add_coordinate(branch, {Coordinate::weight, used[i]}, 1, 1);
    if (sized_ || has_condition_on_vectors(judge_)) {
      add_coordinate(branch, {Coordinate::size}, 1, 1);
      // It then serves only to meet the condition.
      if (!sized_) branch.directions.resize(branch.directions.size() - 2);
    }
    branches_.push_back(branch);
    if (thorough) add_gaps(branch);
  }

  /// Each vector in turn keeps a low mode, while those of the others rise.
  void add_unlike(const Case& together) {
    for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
      Case base = together;
      slots_[slot].in(base).front().sample.family = has_angular_modes() ? 1 : 0;
      add(base, true, false);
      Branch& branch = branches_.back();
      for (Coordinate& coordinate : branch.coordinates) {
        if (coordinate.is_mode()) coordinate.spared = slot;
      }
      std::erase_if(branch.directions, [&branch](const Direction& one) {
        return !branch.coordinates[one.coordinate].is_mode();
      });
    }
  }

  /// The tilt at which all modes of a comb add alike to the larger side.
  [[nodiscard]] Rational even_tilt(const Slot& slot, const Case& base) const {
    const auto octaves = [&](long mode, long weight) {
      Case given = base;
      Term& term = slot.in(given).front();
      (term.sample.has_radial_mode() ? term.sample.index : term.sample.family) = mode;
      term.coefficient = weight;
      const ContextScope scope(Context{.work_limit = Judge::work_of_a_case});
      Evaluator evaluator(setting_);
      judge_.bind(evaluator, setting_, given, Judge::follow);
      return evaluator.scalar(claim().large).ball().log2_magnitude();
    };
    constexpr long mode = 16;  // high enough for the highest power of the generator to lead
    const double gain = computed_or(
        [&] { return (octaves(4 * mode, 1) - octaves(mode, 1)) / (octaves(mode, 2) - octaves(mode, 1)); }, 0);
    return std::abs(gain) < scaling_test_octaves ? power_of_two(-std::lround(gain)) : 1;
  }

  void add_gaps(const Branch& branch) {
    for (std::size_t i = 0; i < branch.coordinates.size(); ++i) {
      const Coordinate& own = branch.coordinates[i];
      for (std::size_t j = 0; j < i && (own.kind == Coordinate::time || own.kind == Coordinate::fraction ||
                                        own.kind == Coordinate::magnitude);
           ++j) {
        // Only the points of like intervals meet where their fractions do.
        if (branch.coordinates[j].kind != own.kind ||
            space_.variables[own.variable].end_texts !=
                space_.variables[branch.coordinates[j].variable].end_texts)
          continue;
        Branch& near = branches_.emplace_back(branch);
        near.coordinates[i] = {Coordinate::gap, own.variable, branch.coordinates[j].variable};
        near.directions = {{i, -1}};
        near.starts.back().offsets[i] = 1;
        near.starts.push_back(near.starts.front());
        near.starts.back().offsets[i] = 1;
      }
    }
  }

  void add_comb(const Slot& slot) {
    if (!has_radial_modes(slot) && !has_angular_modes()) return;
    Case base = filled(empty_, slot, Sample::eigenfunction);
    if (slot.space == Space::surface) slot.in(base).front().sample.family = 1;
    Branch branch = with_numbers(base);
    branch.directions.clear();
    add_coordinate(branch, {Coordinate::comb}, 2, 2);
    add_coordinate(branch, {Coordinate::tilt}, 1, Rational(1, 16));
    branches_.push_back(branch);
    // A short comb may do best with one mode alone, and then never find that many would do better.
    branch.coordinates.back().pinned = true;
    for (Position& start : branch.starts) start.values.back() = even_tilt(slot, base);
    branches_.push_back(std::move(branch));
  }

  const Judge& judge_;
  const CaseSpace& space_;
  std::vector<Slot> slots_;
  Setting setting_;
  Case worst_;
  Case empty_;
  bool sized_;
  std::vector<Branch> branches_;
};

}  // namespace

void add_coordinate(Branch& branch, const Coordinate& coordinate, const Rational& plain,
                    const Rational& of_worst) {
  const std::size_t index = branch.coordinates.size();
  branch.coordinates.push_back(coordinate);
  for (Position& start : branch.starts) {
    start.values.push_back(&start == branch.starts.data() ? plain : of_worst);
    start.offsets.push_back(0);
  }
  if (coordinate.usual_slope() != 0) branch.directions.push_back({index, coordinate.usual_slope()});
  if (coordinate.usual_slope() == 0 && coordinate.kind != Coordinate::tilt)
    branch.directions.insert(branch.directions.end(), {{index, -1}, {index, 1}});
}

std::optional<Case> Branch::at(const CaseSpace& space, const Position& position) const {
  Case given = base;
  const std::vector<Slot> slots = space.slots();
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    const auto& [kind, variable, other, pinned, spared] = coordinates[i];
    const Rational& value = position.values[i];
    if (kind == Coordinate::count) {
      given.data[variable].number = whole_part(value) - position.offsets[i];
    } else if (kind == Coordinate::gap) {
      given.data[variable].number =
          given.data[other].number * (1 + (position.offsets[i] == 1 ? value : Rational(-value)));
    } else if (kind < Coordinate::angular) {
      given.data[variable].number = position.offsets[i] == 1 ? Rational(-value) : value;
    } else if (coordinates[i].is_of_tables()) {
      const double slope = coordinates[i].usual_slope();
      if (value <= 0 || (slope < 0 && value > 1) || (slope > 0 && (value < 1 || value > largest_dimension)))
        return std::nullopt;
      set_tables(given, space, coordinates[i], value);
    }
    for (std::size_t slot = 0; slot < slots.size() && coordinates[i].is_of_vectors(); ++slot) {
      if (kind == Coordinate::weight ? slot == variable : slot != spared)
        set_vectors(slots[slot].in(given), coordinates[i], value);
    }
  }
  return space.holds(given) ? std::optional(std::move(given)) : std::nullopt;
}

std::vector<Branch> branches_of(const Judge& judge, const Case& worst, bool thorough, Findings& findings) {
  return Brancher(judge, worst).run(thorough, findings);
}

bool has_condition_on_vectors(const Judge& judge) {
  return std::ranges::any_of(judge.statement().conditions, [&judge](const Expr& condition) {
    return has_vector(judge.space(), condition);
  });
}

}  // namespace windermere
