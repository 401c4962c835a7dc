#include "core/support/tasks.hpp"

#include "core/support/context.hpp"
#include "core/support/parallel.hpp"

namespace windermere {

std::vector<std::string> run_on_threads(std::size_t count, const Task& task) {
  std::vector<std::string> results(count);
  parallel_for(count, [&](std::size_t index) { results[index] = task(index); });
  return results;
}

std::string guarded(const Task& task, std::size_t index) {
  try {
    return "=" + task(index);
  } catch (const InputError& error) {
    return std::string("I") + error.what();
  } catch (const Undetermined& error) {
    return std::string("U") + error.what();
  } catch (const Interrupted&) {
    return "C";
  } catch (const std::bad_alloc&) {
    return "M";
  } catch (const std::exception& error) {
    return std::string("E") + error.what();
  }
}

std::string unguarded(const std::string& text) {
  switch (text.front()) {
    case '=': return text.substr(1);
    case 'I': throw InputError(text.substr(1));
    case 'U': throw Undetermined(text.substr(1));
    case 'C': throw Interrupted();
    case 'M': throw std::bad_alloc();
    default: throw std::runtime_error(text.substr(1));
  }
}

}  // namespace windermere
