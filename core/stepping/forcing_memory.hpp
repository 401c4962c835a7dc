#pragma once

#include "core/schemes/stepper.hpp"
#include "core/stepping/dynamics.hpp"

namespace windermere {

/// F along one run. What an earlier stage or step has computed is not computed again.
class ForcingMemory {
 public:
  explicit ForcingMemory(const Dynamics& dynamics) : dynamics_(dynamics) {}

  [[nodiscard]] const Fields& exact(const Scalar& t) { return time(t).exact; }
  [[nodiscard]] Forcing forcing(const ForcingRequest& request);
  /// After a step: keeps what a later one, which starts from these states at t, may ask for.
  void keep_for(const States& states, const Scalar& t);

 private:
  struct Time {
    Scalar t;
    Fields exact;
    std::shared_ptr<Dynamics::Moment> moment;
  };
  struct Known {
    ForcingRequest request;
    Fields total;
  };

  Time& time(const Scalar& t);

  const Dynamics& dynamics_;
  std::deque<Time> times_;
  std::vector<Known> known_;
};

}  // namespace windermere
