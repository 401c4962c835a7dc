#include "core/support/context.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace windermere {
namespace {

std::atomic<long> interrupts{0};

// Real reads the precision for every operation, so it is reached without a guard for first use.
thread_local Context* current = nullptr;

/// The cost of a multiplication at the working precision, relative to one at 128 bits.
double multiplication_cost() {
  const double words = static_cast<double>(working_bits()) / 64;
  return std::max(1.0, 0.75 + words * std::sqrt(words) / 12);
}

[[noreturn]] void refuse(const char* what) {
  throw TooLarge(std::string(what) +
                 " is too large to finish; ask for fewer digits, fewer terms or a larger step");
}

}  // namespace

Context& context() {
  if (current == nullptr) {
    thread_local Context instance;
    current = &instance;
  }
  return *current;
}

long working_bits() { return context().bits; }

ContextScope::ContextScope(const Context& request) : saved_(context()) {
  context() = {request.bits, request.resolution, request.certify, request.work_limit,
               request.interrupts_before < 0 ? saved_.interrupts_before : request.interrupts_before};
}

ContextScope::ContextScope(long bits) : ContextScope(context()) { context().bits = bits; }

void require_affordable(double multiplications, const char* what) {
  check_interrupt();
  if (context().work + multiplications * multiplication_cost() > context().work_limit) refuse(what);
}

void charge(double multiplications, const char* what) {
  require_affordable(multiplications, what);
  context().work += multiplications * multiplication_cost();
}

void charge_table(double multiplications, const char* what) {
  if (multiplications <= context().dearest_table) return;
  charge(multiplications - context().dearest_table, what);
  context().dearest_table = multiplications;
}

void check_pace(double work_before, double turns_done, double total, const char* what) {
  check_interrupt();
  const double spent = context().work - work_before;
  // The first turns may be the dearest, so only a clear excess counts.
  if (turns_done >= 4 && spent / turns_done * total > 2 * context().work_limit) refuse(what);
}

void lower_trust(Trust trust, const std::string& reason) {
  Context& now = context();
  if (now.certify) throw InputError("cannot certify: " + reason);
  if (trust <= now.trust) return;
  now.trust = trust;
  now.caveat = reason;
}

Call::Call() : outer_(context().interrupts_before) {
  if (outer_ < 0) context().interrupts_before = interrupts;
}

void request_interrupt() { ++interrupts; }
bool interrupt_requested() {
  const long before = context().interrupts_before;
  return before >= 0 && before != interrupts.load(std::memory_order_relaxed);
}

void check_interrupt() {
  if (interrupt_requested()) throw Interrupted();
}

}  // namespace windermere
