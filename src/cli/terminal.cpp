#include "cli/terminal.h"

#include <csignal>
#include <cstdio>
#include <cstring>

#include <unistd.h>

namespace gamut::cli {
namespace {

std::atomic<bool> interrupted = false;
int output_failure = 0;

void flush_output() {
  if (std::fflush(stdout) != 0) output_failure = errno;
}

}  // namespace

const std::atomic<bool>& interrupt_flag() {
  struct sigaction action{};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  ::sigaction(SIGINT, &action, nullptr);
  ::sigaction(SIGTERM, &action, nullptr);
  return interrupted;
}

Terminal::Terminal()
    : is_interactive_(::isatty(STDERR_FILENO) != 0),
      started_(std::chrono::steady_clock::now()),
      drawn_(started_) {}

void Terminal::write(std::string_view text) {
  clear_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size())
    fail("cannot write to stdout: {}", std::strerror(errno));
}

void Terminal::finish() {
  flush_output();
  if (output_failure != 0) fail("cannot write to stdout: {}", std::strerror(output_failure));
}

void Terminal::say(const std::string& text) {
  clear_progress();
  flush_output();
  std::fwrite(text.data(), 1, text.size(), stderr);
}

void Terminal::report(const Diagnostic& diagnostic) { say(render(diagnostic)); }

void Terminal::note(const std::string& text) { say("gamut: " + text + "\n"); }

std::shared_ptr<const experiment::LoadedModel> Terminal::load(const std::string& path) {
  Diagnostics diagnostics;
  std::shared_ptr<const experiment::LoadedModel> model = experiment::load_model(path, diagnostics);
  for (const Diagnostic& diagnostic : diagnostics.sorted()) report(diagnostic);
  return model;
}

void Terminal::show_progress(std::string_view unit, std::int64_t done, std::optional<std::int64_t> total,
                             std::string_view status) {
  constexpr int kWidth = 30;
  constexpr std::chrono::milliseconds kRedrawAfter(100);
  if (!is_interactive_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now - drawn_ < kRedrawAfter) return;
  drawn_ = now;
  const double seconds = std::chrono::duration<double>(now - started_).count();
  if (total && done > 0) {
    const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(*total));
    const std::string bar(static_cast<int>(share * kWidth), '#');
    say(fmt::format("[{:{}}] {} {} of {}, {:.0f} s left", bar, kWidth, unit, done, *total,
                    seconds / share - seconds));
  } else {
    say(fmt::format("{} {}, {:.0f} s", unit, done, seconds));
  }
  // The bar can be redrawn only while it stays on one line.
  if (!status.empty())
    say("  " +
        std::string(status.substr(0, std::min<std::size_t>(status.find_first_of("\n\r\033"), kWidth))));
  shows_progress_ = true;
}

void Terminal::clear_progress() {
  if (std::exchange(shows_progress_, false)) std::fputs("\r\033[K", stderr);
}

}  // namespace gamut::cli
