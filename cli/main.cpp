#include <csignal>

#include "cli/program.hpp"
#include "cli/ranks.hpp"
#include "core/support/context.hpp"

namespace {

/// The first Ctrl-C asks the work to stop, and the second ends the program.
void catch_interrupt() {
  struct sigaction action {};
  action.sa_handler = [](int) { windermere::request_interrupt(); };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
}

}  // namespace

int main(int argc, char** argv) {
  catch_interrupt();
  // A closed pipe and a limit on file size then fail the write, which is handled where it happens.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const windermere::Ranks ranks;
  const int status = windermere::run_program({argv + 1, argv + argc});
  return windermere::is_first_rank() ? status : 0;
}
