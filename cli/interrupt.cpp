#include "cli/interrupt.hpp"

#include <atomic>
#include <csignal>
#include <ctime>

namespace msnip::cli {
namespace {

std::atomic<std::time_t> first_interrupt{0};

void on_interrupt(int number) {
  const auto now = std::time(nullptr);
  std::time_t first = 0;
  // timeout(1) and sudo deliver one signal twice, so a quick second one is not impatience.
  if (first_interrupt.compare_exchange_strong(first, now) || now - first < 2) return;
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void catch_interrupts() {
  struct sigaction action{};
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool interrupted() { return first_interrupt != 0; }

}  // namespace msnip::cli
