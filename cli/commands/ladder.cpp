#include "cli/commands/ladder.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/output/terminal.hpp"
#include "cli/ranks.hpp"
#include "core/language/calculus.hpp"
#include "core/numbers/decimal.hpp"
#include "core/support/parallel.hpp"

namespace windermere {
namespace {

using nlohmann::json;

json rung_json(const Rung& rung) {
  json values = json::array();
  for (const Real& value : rung.errors.values) values.push_back(exact_text(value));
  return {{"names", rung.names},
          {"values", values},
          {"trust", rung.errors.trust},
          {"caveat", rung.errors.caveat}};
}

Rung rung_from(const json& saved) {
  Rung rung{saved["names"].get<std::vector<std::string>>(),
            {{}, saved["trust"].get<Trust>(), saved["caveat"].get<std::string>()}};
  for (const json& value : saved["values"])
    rung.errors.values.push_back(from_exact_text(value.get<std::string>()));
  return rung;
}

json attempt(const std::function<Rung()>& measure) {
  try {
    check_interrupt();
    return rung_json(measure());
  } catch (const InputError& error) {
    return {{"failure", error.what()}, {"bad_input", true}};
  } catch (const Undetermined& error) {
    return {{"failure", error.what()}, {"bad_input", false}};
  } catch (const Interrupted& error) {
    return {{"failure", error.what()}, {"bad_input", false}};
  }
}

}  // namespace

Ladder::Ladder(const Expr& tau, int halvings) : rungs(halvings + 1) {
  for (long n = 0; n <= halvings; ++n) steps.push_back(tau / make_number(power_of_two(n)));
}

void Ladder::require_within_limits(const std::function<Rung(const Expr& tau)>& measure) const {
  const ContextScope brief(Context{.work_limit = 3e5});
  try {
    measure(steps.back());
  } catch (const PastLimit& error) {
    throw InputError("at tau = " + step_text(steps.size() - 1) + ": " + error.what());
  } catch (const std::runtime_error&) {
    return;  // the run itself reports any other failure, beside the rungs that succeed
  }
}

void Ladder::run(const std::function<Rung(const Expr& tau)>& measure) {
  Progress progress("rate");
  // The finest rungs cost most, so all threads but one start with them. That one works up from the coarsest.
  const std::size_t count = steps.size();
  const std::size_t early = shares_work() ? 0 : std::min<std::size_t>(count, thread_count()) - 1;
  const std::vector<std::string> results = run_on_ranks(count, [&](std::size_t task) {
    const std::size_t n = (task + count - early) % count;
    progress.update(static_cast<double>(task), static_cast<double>(count), "tau = " + step_text(n));
    return attempt([&] { return measure(steps[n]); }).dump(-1, ' ', false, json::error_handler_t::replace);
  });
  for (std::size_t n = 0; n < results.size(); ++n) {
    const json result = json::parse(results[(n + early) % count]);
    if (!result.contains("failure")) {
      rungs[n] = rung_from(result);
    } else if (failure.empty()) {
      failure = "at tau = " + step_text(n) + ": " + result["failure"].get<std::string>();
      bad_input = result["bad_input"].get<bool>();
    }
  }
  if (std::any_of(rungs.begin(), rungs.end(),
                  [](const std::optional<Rung>& rung) { return rung.has_value(); }))
    return;
  check_interrupt();
  if (bad_input) throw InputError(failure);
  throw Undetermined(failure);
}

std::string Ladder::step_text(std::size_t n) const { return constant_value(steps[n]).to_string(); }

const Real* Ladder::error(std::size_t n, const std::string& name) const {
  const std::optional<Rung>& rung = rungs[n];
  if (!rung) return nullptr;
  const auto found = std::find(rung->names.begin(), rung->names.end(), name);
  return found == rung->names.end() ? nullptr : &rung->errors.values[found - rung->names.begin()];
}

std::vector<std::string> Ladder::names() const {
  std::vector<std::string> all;
  for (const std::optional<Rung>& rung : rungs) {
    if (rung && rung->names.size() > all.size()) all = rung->names;
  }
  return all;
}

}  // namespace windermere
