#pragma once

#include <cmath>
#include <stdexcept>
#include <string>

#include "core/support/limits.hpp"
#include "windermere/model.hpp"

namespace windermere {

/// The request would take too long or too much memory.
class TooLarge : public InputError {
 public:
  using InputError::InputError;
};

/// The same, by a stated limit and not by the count of work.
class PastLimit : public TooLarge {
 public:
  using TooLarge::TooLarge;
};

/// The working precision cannot settle a question, such as the sign of a time. A higher one may.
class Undetermined : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The user pressed Ctrl-C.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// `otherwise` if the result does not exist, is too costly, or cannot be told at the working precision.
template <class Compute>
auto computed_or(const Compute& compute, decltype(compute()) otherwise) try {
  return compute();
} catch (const InputError&) {
  return otherwise;
} catch (const Undetermined&) {
  return otherwise;
}

/// Ends a function whose switch returns in every case. The compiler reports a case that is missing.
[[noreturn]] inline void unreachable() { throw std::logic_error("a value is outside its enumeration"); }

/// How far the balls of a computation can be trusted, best first.
enum class Trust {
  enclosed,      ///< the balls contain the exact values
  assumed,       ///< the same if the values exist, which the precision could not decide
  approximated,  ///< a converged approximation is not in the radii: confirm at a second precision
  unresolved,    ///< an approximation did not converge: compare several resolutions
  double_only,   ///< the radii are error estimates in double, and more bits do not help
};

/// What the computation on this thread was asked for, and what it has to report.
struct Context {
  long bits = 128;
  int resolution = 0;  ///< each step doubles the grids that approximate rough data
  bool certify = false;
  double work_limit = limits::work;
  long interrupts_before = -1;  ///< their count when the `Call` began; −1 outside any

  double work = 0;
  double dearest_table = HUGE_VAL;  ///< see `charge_table`, which counts only once this is set to 0
  Trust trust = Trust::enclosed;
  std::string caveat;  ///< why the trust is not `enclosed`
};

Context& context();

/// Sets the working precision until the end of the scope.
class PrecisionScope {
 public:
  explicit PrecisionScope(long bits) : saved_(context().bits) { context().bits = bits; }
  PrecisionScope(const PrecisionScope&) = delete;
  PrecisionScope& operator=(const PrecisionScope&) = delete;
  ~PrecisionScope() { context().bits = saved_; }

 private:
  long saved_;
};

/// Starts a separate computation: its work and trust are counted from zero, and forgotten at the end.
class ContextScope {
 public:
  explicit ContextScope(const Context& request);
  explicit ContextScope(long bits);
  ContextScope(const ContextScope&) = delete;
  ContextScope& operator=(const ContextScope&) = delete;
  ~ContextScope() { context() = std::move(saved_); }

 private:
  Context saved_;
};

/// Refuses `what` if that many multiplications at the working precision would pass the limit.
void require_affordable(double multiplications, const char* what);
/// Counts work that is about to be done. Counts ignore caches, so that they do not depend on the threads.
void charge(double multiplications, const char* what);
/// For a search, which asks for ever new tables that a cache would hold: counts the dearest of them once.
void charge_table(double multiplications, const char* what);
/// For a loop of `total` like turns that began at `work_before`: refuses it as soon as its pace shows.
void check_pace(double work_before, double turns_done, double total, const char* what);

/// Records that the result will be no proof. Under --certify this refuses instead.
void lower_trust(Trust trust, const std::string& reason);

/// One call of the library, for as long as it lives. Calls may nest, and then count as the outermost.
class Call {
 public:
  Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call() { context().interrupts_before = outer_; }

 private:
  long outer_;
};

/// Makes the calls that are running throw `Interrupted`, and no later one. Safe in a signal handler.
void request_interrupt();
void check_interrupt();
bool interrupt_requested();

}  // namespace windermere
