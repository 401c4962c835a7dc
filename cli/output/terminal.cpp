#include "cli/output/terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "cli/output/layout.hpp"

namespace windermere {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr const char* clear_line = "\r\033[K";

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool is_terminal(int descriptor) { return isatty(descriptor) != 0 && environment("TERM") != "dumb"; }

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

void write_error(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

bool wants_colour(int descriptor) { return is_terminal(descriptor) && environment("NO_COLOR").empty(); }

void tell(const std::string& message) {
  write_error(std::string(is_terminal(STDERR_FILENO) ? clear_line : "") +
              "windermere: " + printable(message) + "\n");
}

Progress::Progress(std::string title)
    : title_(std::move(title)),
      bar_(is_terminal(STDERR_FILENO)),
      due_(Clock::now() + (bar_ ? 300ms : 2000ms)) {}

Progress::~Progress() {
  if (drawn_) write_error(clear_line);
}

void Progress::update(double share, const std::string& detail) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (Clock::now() < due_) return;
  due_ = Clock::now() + (bar_ ? 100ms : 5000ms);
  const std::string state = fmt::format("{:3.0f}%  {}", 100 * share, detail);
  if (!bar_) return write_error(printable(title_ + ": " + state) + "\n");
  constexpr int length = 24;
  const std::string line = fmt::format(
      "{} [{:<{}}] {}", title_, std::string(static_cast<std::size_t>(share * length), '#'), length, state);
  write_error(clear_line + wrap(line, terminal_width() - 1).front());
  drawn_ = true;
}

}  // namespace windermere
