#pragma once

#include <functional>
#include <string>
#include <vector>

namespace windermere {

/// Work whose result is text, so that it can run in another process.
using Task = std::function<std::string(std::size_t index)>;

/// Runs task(0), …, task(count − 1) and gives all results. If some throw, the first one's exception is passed
/// on.
using TaskRunner = std::function<std::vector<std::string>(std::size_t count, const Task& task)>;

std::vector<std::string> run_on_threads(std::size_t count, const Task& task);

/// A letter for how the task ended, and then its result or message.
std::string guarded(const Task& task, std::size_t index);
/// The result of such a text, or its exception again.
std::string unguarded(const std::string& text);

}  // namespace windermere
