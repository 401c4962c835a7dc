#pragma once

#include <cstddef>
#include <functional>

namespace windermere {

/// Limits the threads of this process; 0 means all cores.
void set_thread_count(int threads);
int thread_count();

/// Runs body(0), …, body(count − 1), started in that order, on any free threads. Calls may nest.
///
/// Each call gets the caller's precision, and the caller gets their work and trust. If some throw, the
/// exception of the lowest index is passed on, so the outcome does not depend on the threads.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

}  // namespace windermere
