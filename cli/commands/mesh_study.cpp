#include "cli/commands/mesh_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "cli/output/terminal.hpp"
#include "core/numbers/decimal.hpp"
#include "core/support/parallel.hpp"
#include "discrete/models.hpp"
#include "spectral/models.hpp"

namespace windermere {
namespace {

constexpr long default_rings = 10;
constexpr int default_meshes = 5;
constexpr int mesh_halvings = 6;
constexpr long mesh_first_steps = 5;

/// The rings of each mesh, so that h falls by about √2.
std::vector<long> ring_counts(const Input& input, const Options& options) {
  if (input.domain != Domain::disk && (input.domain != Domain::mesh || input.rings == 0)) {
    throw InputError(input.name +
                     ": meshes refines the disk, so it needs domain = \"disk\", or \"mesh\" with 'rings'; "
                     "use rate for this model");
  }
  const auto first =
      static_cast<double>(options.rings.value_or(input.rings > 0 ? input.rings : default_rings));
  std::vector<long> counts;
  double nodes = 0;
  for (int i = 0; i < options.meshes.value_or(default_meshes); ++i) {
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

Curve curve_on(const MeshStudy& study, long rings) {
  const Input& input = study.input;
  const auto model = rings == 0 ? make_disk(input.coefficients, input.radius)
                                : make_ring_mesh_model(rings, input.coefficients, input.radius);
  Curve curve{.rings = rings, .nodes = model->dimension(Space::bulk) + model->dimension(Space::surface)};
  if (rings > 0) curve.h = (constant_value(input.radius).ball() / rings).to_double();
  curve.simulation =
      std::make_shared<Simulation>(Setting(model, input.scheme, input.t_max), input.required_problem());
  for (const Scalar& tau : study.steps) static_cast<void>(curve.simulation->steps(tau));
  curve.rungs.resize(study.steps.size());
  return curve;
}

struct Job {
  MeshStudy* study;
  Curve* curve;
  std::size_t rung;
  std::string failure;

  void run(int digits) {
    try {
      curve->rungs[rung] = curve->simulation->rung(study->steps[rung], study->input.study.error_at, digits);
    } catch (const Interrupted&) {
      return;
    } catch (const std::runtime_error& error) {
      failure = fmt::format("{}, {}, tau = {}: {}", study->input.name, curve->label(),
                            study->steps[rung].to_string(), error.what());
    }
  }
};

}  // namespace

std::string Curve::label() const { return rings == 0 ? "exact in space" : fmt::format("{} nodes", nodes); }

const Real* Curve::error(std::size_t rung, const std::string& norm) const {
  const std::optional<Rung>& found = rungs[rung];
  if (!found) return nullptr;
  const bool same_as_bulk = rings == 0 && norm == "bulk_full";
  const auto name = std::find(found->names.begin(), found->names.end(), same_as_bulk ? "bulk" : norm);
  return name == found->names.end() ? nullptr : &found->errors.values[name - found->names.begin()];
}

std::vector<double> Curve::errors(const std::string& norm) const {
  std::vector<double> values;
  for (std::size_t rung = 0; rung < rungs.size(); ++rung) {
    const Real* value = error(rung, norm);
    const bool zero = value != nullptr && is_negligible(*value);
    values.push_back(zero                                                 ? 0
                     : value != nullptr && correct_digits(*value, 1) == 1 ? value->to_double()
                                                                          : NAN);
  }
  return values;
}

MeshStudy plan_mesh_study(const std::string& file, const Options& options) {
  MeshStudy study{read_problem(file, options)};
  const Study& given = study.input.study;
  const std::vector<long> counts = ring_counts(study.input, options);
  const Scalar first =
      given.tau ? constant_value(given.tau) : constant_value(study.input.t_max) / mesh_first_steps;
  for (int k = 0; k <= given.halvings.value_or(mesh_halvings); ++k)
    study.steps.push_back(first * Scalar(power_of_two(-k)));
  const Curve exact = curve_on(study, 0);
  for (const long rings : counts) study.curves.push_back(curve_on(study, rings));
  study.curves.push_back(exact);
  return study;
}

std::vector<std::string> run_mesh_studies(std::vector<MeshStudy>& studies, int digits) {
  std::vector<Job> jobs;
  for (MeshStudy& study : studies) {
    for (std::size_t rung = 0; rung < study.steps.size(); ++rung) {
      for (Curve& curve : study.curves) jobs.push_back({&study, &curve, rung});
    }
  }
  Progress progress("meshes");
  std::atomic<int> done{0};
  parallel_for(jobs.size(), [&](std::size_t i) {
    if (interrupt_requested()) return;
    const ContextScope separate(context());
    jobs[i].run(digits);
    progress.update(++done, static_cast<double>(jobs.size()), jobs[i].study->input.name);
  });
  std::vector<std::string> failures;
  const MeshStudy* reported = nullptr;
  for (const Job& job : jobs) {
    if (!job.failure.empty() && std::exchange(reported, job.study) != job.study)
      failures.push_back(job.failure);
  }
  return failures;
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

}  // namespace windermere
