#include "studies/studies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/numbers/decimal.hpp"
#include "discrete/models.hpp"
#include "spectral/models.hpp"

namespace windermere::studies {
namespace {

constexpr long default_rings = 10;
constexpr int default_meshes = 5;
constexpr int mesh_halvings = 6;
constexpr long mesh_first_steps = 5;

/// The rings of each mesh, so that h falls by about √2.
std::vector<long> ring_counts(const Input& input, const Request& request) {
  if (input.domain != Domain::disk && (input.domain != Domain::mesh || input.rings == 0)) {
    throw InputError(input.name +
                     ": meshes refines the disk, so it needs domain = \"disk\", or \"mesh\" with 'rings'; "
                     "use rate for this model");
  }
  const auto first =
      static_cast<double>(request.rings.value_or(input.rings > 0 ? input.rings : default_rings));
  std::vector<long> counts;
  double nodes = 0;
  for (int i = 0; i < request.meshes.value_or(default_meshes); ++i) {
    const long rings = std::max(std::lround(first * std::exp2(i / 2.0)), i == 0 ? 0 : counts.back() + 1);
    nodes += 3 * static_cast<double>(rings) * static_cast<double>(rings + 1) + 1;
    counts.push_back(rings);
  }
  if (nodes > limits::mesh_nodes) {
    throw TooLarge(
        fmt::format("these meshes would have {:.0f} nodes, and the limit is {}; lower --meshes or --rings",
                    nodes, limits::mesh_nodes));
  }
  return counts;
}

/// Builds the model of a curve, and checks its whole ladder without running it.
Measure prepare_curve(MeshStudy& study, Curve& curve, int digits) {
  const Input& input = study.input;
  const bool exact = curve.rings == 0;
  const auto model = exact ? make_disk(input.coefficients, input.radius)
                           : make_ring_mesh_model(curve.rings, input.coefficients, input.radius);
  curve.nodes = model->dimension(Space::bulk) + model->dimension(Space::surface);
  if (!exact) curve.h = (constant_value(input.radius).ball() / curve.rings).to_double();
  curve.ladder.subject = input.name + ", " + curve.label();
  const auto simulation =
      std::make_shared<Simulation>(Setting(model, input.scheme, input.t_max), input.required_problem());
  for (const Expr& tau : curve.ladder.steps) static_cast<void>(simulation->steps(constant_value(tau)));
  if (exact) std::tie(study.reference, study.notes) = std::pair(simulation->reference(), simulation->notes());
  return [simulation, exact, digits, &input, &curve](std::size_t n) {
    Rung rung = simulation->rung(curve.ladder.step(n), input.study.error_at, digits);
    if (!exact) return rung;
    rung.names.emplace_back("bulk_full");  // "bulk" comes first, and leaves nothing out here
    rung.errors.values.push_back(rung.errors.values.front());
    return rung;
  };
}

void compare_curves(MeshStudy& study, const std::string& norm) {
  const std::vector<double> exact = study.curves.back().errors(norm);
  std::vector<std::vector<double>> measured;
  for (Curve& curve : study.curves) {
    const std::vector<double> errors = curve.errors(norm);
    if (curve.rings == 0 || std::ranges::all_of(errors, [](double error) { return std::isnan(error); }))
      continue;
    measured.push_back(errors);
    if (!std::ranges::equal(errors, exact, [](double a, double b) { return std::isnan(a + b); }))
      curve.leaves_at[norm] = departure(errors, exact);
  }
  if (measured.size() > 1) study.rises[norm] = largest_rise(measured);
}

}  // namespace

std::string Curve::label() const { return rings == 0 ? "exact in space" : fmt::format("{} nodes", nodes); }

std::vector<double> Curve::errors(const std::string& norm) const {
  std::vector<double> values(ladder.steps.size(), NAN);
  for (std::size_t n = 0; n < values.size(); ++n) {
    const Real* value = ladder.error(n, norm);
    if (value != nullptr && (is_negligible(*value) || correct_digits(*value, 1) == 1))
      values[n] = value->to_double();
  }
  return values;
}

std::vector<MeshStudy> meshes(const Request& request) {
  const Call call;
  std::vector<std::string> files = request.arguments;
  if (files.empty()) files = {"allen-cahn", "mixing", "dynamic-allen-cahn", "dynamic-mixing"};
  std::vector<MeshStudy> all(files.size());
  std::vector<std::pair<Ladder*, Measure>> ladders;
  for (std::size_t i = 0; i < files.size(); ++i) {
    const Input& input = all[i].input = read_problem(files[i], request);
    const Ladder ladder(input.first_step(mesh_first_steps), input.study.halvings.value_or(mesh_halvings));
    for (const long rings : ring_counts(input, request)) all[i].curves.push_back({ladder, rings});
    all[i].curves.push_back({ladder});
    // The exact curve comes first, so that a fault in the problem shows before any mesh is built.
    for (auto curve = all[i].curves.rbegin(); curve != all[i].curves.rend(); ++curve)
      ladders.emplace_back(&curve->ladder, prepare_curve(all[i], *curve, request.goal(mesh_digits).digits));
  }
  run_ladders(ladders, request);
  for (MeshStudy& study : all) {
    for (const char* norm : {"bulk", "bulk_full", "surface", "bulk_gradient", "surface_gradient"})
      compare_curves(study, norm);
  }
  return all;
}

std::optional<std::size_t> departure(const std::vector<double>& mesh, const std::vector<double>& exact) {
  std::optional<std::size_t> first;
  for (std::size_t rung = 0; rung < mesh.size(); ++rung) {
    if (std::isnan(mesh[rung] + exact[rung])) continue;
    const bool differs = mesh[rung] > visible_ratio * exact[rung] || exact[rung] > visible_ratio * mesh[rung];
    first = differs ? std::optional(first.value_or(rung)) : std::nullopt;
  }
  return first;
}

std::optional<Rise> largest_rise(const std::vector<std::vector<double>>& meshes) {
  Rise largest;
  for (std::size_t rung = 0; rung < meshes.front().size(); ++rung) {
    double least = INFINITY;
    for (const std::vector<double>& errors : meshes) {
      if (errors[rung] / least > largest.factor) largest = {rung, errors[rung] / least};
      if (errors[rung] > 0) least = std::min(least, errors[rung]);
    }
  }
  return largest.factor > visible_ratio ? std::optional(largest) : std::nullopt;
}

}  // namespace windermere::studies
