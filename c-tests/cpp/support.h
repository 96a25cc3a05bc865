// What the C++ tests share.

#pragma once

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>

#include <memory>

#include "kernel.h"

// Whether `body` aborts, when run in a child process.
template <typename Body>
bool aborts(Body body) {
  const auto quietly = [](void* argument) {
    const rlimit no_core = {0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    (*static_cast<Body*>(argument))();
  };
  return test_wait(test_fork(quietly, &body)) == -SIGABRT;
}

// Counts the tokens that it has given out and that still exist.
class Tokens {
 public:
  std::shared_ptr<int> take() const { return shared_; }
  long alive() const { return shared_.use_count() - 1; }

 private:
  std::shared_ptr<int> shared_ = std::make_shared<int>();
};
