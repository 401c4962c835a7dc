#include "core/support/tasks.hpp"

#include "core/support/parallel.hpp"

namespace windermere {

std::vector<std::string> run_on_threads(std::size_t count, const Task& task) {
  std::vector<std::string> results(count);
  parallel_for(count, [&](std::size_t index) { results[index] = task(index); });
  return results;
}

}  // namespace windermere
