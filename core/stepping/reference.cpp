#include "core/stepping/reference.hpp"

namespace windermere {

Reference::Reference(const Run& run, long substeps, int levels)
    : dynamics_(run.dynamics()), value_(dynamics_.initial()) {
  for (int level = 0; level < levels; ++level, substeps *= 2) {
    const Scalar tau = run.tau() / Scalar(substeps);
    levels_.push_back({substeps, tau, exponential_euler_step(run.grid(), tau), value_});
  }
}

void Reference::advance() {
  // The finest level goes first: it is the one that can tell when a solution ends.
  for (std::size_t i = levels_.size(); i-- > 0;) {
    Level& level = levels_[i];
    for (long n = steps_done_ * level.substeps; n < (steps_done_ + 1) * level.substeps; ++n) {
      check_interrupt();
      level.z = level.step(level.z, dynamics_.F(Scalar(n) * level.tau, level.z));
      dynamics_.require_bounded(Scalar(n + 1) * level.tau, level.z);
    }
  }
  ++steps_done_;
  // Neville's scheme: after turn j, entry i ≥ j is free of the powers up to j of the step.
  std::vector<Fields> table;
  table.reserve(levels_.size());
  for (const Level& level : levels_) table.push_back(level.z);
  for (std::size_t j = 1; j < table.size(); ++j) {
    const Real weight = 1 / Real((1L << j) - 1);
    for (std::size_t i = table.size() - 1; i >= j; --i)
      table[i] = table[i] + weight * (table[i] - table[i - 1]);
  }
  value_ = table.back();
  if (table.size() > 1) last_change_ = value_ - table[table.size() - 2];
}

}  // namespace windermere
