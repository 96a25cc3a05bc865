#include <lib/sync/cpp/completion.h>
#include <lib/sync/cpp/mutex.h>

#include <mutex>
#include <thread>

#include "test.h"

TEST(completion) {
  libsync::Completion done;
  EXPECT_STATUS(done.Wait(zx::usec(1)), ZX_ERR_TIMED_OUT);
  std::thread signaller([&] { done.Signal(); });
  done.Wait();
  signaller.join();
  EXPECT_TRUE(done.signaled());
  done.Reset();
  EXPECT_STATUS(done.Wait(zx::time::infinite_past()), ZX_ERR_TIMED_OUT);
}

TEST(mutex) {
  libsync::Mutex mutex;
  {
    std::lock_guard guard(mutex);
    std::thread([&] { EXPECT_FALSE(mutex.try_lock()); }).join();
  }
  EXPECT_TRUE(std::unique_lock(mutex, std::try_to_lock).owns_lock());
}
