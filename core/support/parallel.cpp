#include "core/support/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <memory>
#include <vector>

#include "core/support/context.hpp"

namespace windermere {

void set_thread_count(int threads) {
  static std::unique_ptr<tbb::global_control> control;
  control.reset();
  if (threads > 0)
    control = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads);
}

int thread_count() {
  const auto allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return std::min(static_cast<int>(allowed), tbb::this_task_arena::max_concurrency());
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  const Context request = context();
  std::vector<Context> reports(count);
  std::vector<std::exception_ptr> errors(count);
  std::atomic<std::size_t> next{0};
  std::atomic<bool> failed{false};
  const auto take_turns = [&] {
    while (!failed) {
      const std::size_t index = next++;
      if (index >= count) return;
      const ContextScope scope(request);
      try {
        body(index);
      } catch (...) {
        errors[index] = std::current_exception();
        failed = true;
      }
      reports[index] = context();
    }
  };
  const std::size_t workers = std::min(count, static_cast<std::size_t>(thread_count()));
  if (workers <= 1) {
    take_turns();
  } else {
    tbb::task_group group;
    for (std::size_t worker = 1; worker < workers; ++worker) group.run(take_turns);
    group.run_and_wait(take_turns);
  }
  for (std::size_t index = 0; index < count; ++index) {
    if (errors[index]) std::rethrow_exception(errors[index]);
    context().work += reports[index].work;
    if (reports[index].trust != Trust::enclosed) lower_trust(reports[index].trust, reports[index].caveat);
  }
}

}  // namespace windermere
