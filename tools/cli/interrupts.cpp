#include "cli/interrupts.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace regrow::cli {
namespace {

std::atomic<int> caught = 0;

void on_signal(int signal) {
  int none = 0;
  if (!caught.compare_exchange_strong(none, signal)) die_if_interrupted();
  std::signal(SIGALRM, on_signal);
  alarm(1);
}

}  // namespace

Progress cancel_on_interrupt(Progress progress) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, SIG_IGN) != SIG_IGN) std::signal(signal, on_signal);
  }
  return [progress = std::move(progress)](std::uint64_t done, std::uint64_t total) {
    return caught == 0 && (!progress || progress(done, total));
  };
}

void die_if_interrupted() {
  if (caught == 0) return;
  std::signal(caught, SIG_DFL);
  std::raise(caught);
}

}  // namespace regrow::cli
