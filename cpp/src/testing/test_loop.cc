#include <lib/async-testing/dispatcher_stub.h>
#include <lib/async-testing/test_loop.h>
#include <lib/async/default.h>
#include <lib/async/task.h>
#include <lib/async/wait.h>
#include <lib/zx/port.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <mutex>
#include <optional>

namespace async {
namespace {

uint32_t ChooseSeed(uint32_t seed) {
  if (const char* const text = getenv("TEST_LOOP_RANDOM_SEED"); !seed && text) {
    char* end;
    seed = static_cast<uint32_t>(strtoul(text, &end, 10));
    ZX_ASSERT_MSG(seed && !*end, "TEST_LOOP_RANDOM_SEED must be a number other than 0");
  }
  while (!seed) {
    zx_cprng_draw(&seed, sizeof(seed));
  }
  return seed;
}

}  // namespace

class TestLoop::Subloop final : public LoopInterface, public DispatcherStub {
 public:
  explicit Subloop(TestLoop* loop) : loop_(loop) {
    ZX_ASSERT(zx::port::create(0, &port_) == ZX_OK);
    loop_->subloops_.push_back(this);
  }

  ~Subloop() override {
    std::erase(loop_->subloops_, this);
    closing_ = true;
    while (!waits_.empty()) {
      async_wait_t* const wait = waits_.begin()->second;
      CancelWait(wait);
      wait->handler(this, wait, ZX_ERR_CANCELED, nullptr);
    }
    while (!tasks_.empty()) {
      async_task_t* const task = tasks_.extract(tasks_.begin()).mapped();
      task->handler(this, task, ZX_ERR_CANCELED);
    }
  }

  async_dispatcher_t* dispatcher() override { return this; }
  zx::time Now() override { return loop_->Now(); }

  zx_status_t BeginWait(async_wait_t* wait) override {
    const std::lock_guard guard(lock_);
    const zx_status_t status =
        closing_ ? ZX_ERR_BAD_STATE
                 : zx_object_wait_async(wait->object, port_.get(), KeyOf(wait) = ++last_key_,
                                        wait->trigger, wait->options);
    if (status == ZX_OK) {
      waits_.emplace(KeyOf(wait), wait);
    }
    return status;
  }

  zx_status_t CancelWait(async_wait_t* wait) override {
    const std::lock_guard guard(lock_);
    zx_port_cancel(port_.get(), wait->object, KeyOf(wait));
    if (signaled_ && signaled_->key == KeyOf(wait)) {
      signaled_.reset();
    }
    return waits_.erase(KeyOf(wait)) ? ZX_OK : ZX_ERR_NOT_FOUND;
  }

  zx_status_t PostTask(async_task_t* task) override {
    const std::lock_guard guard(lock_);
    if (closing_) {
      return ZX_ERR_BAD_STATE;
    }
    KeyOf(task) = ++last_key_;
    tasks_.emplace(PlaceOf(task), task);
    return ZX_OK;
  }

  zx_status_t CancelTask(async_task_t* task) override {
    const std::lock_guard guard(lock_);
    return tasks_.erase(PlaceOf(task)) ? ZX_OK : ZX_ERR_NOT_FOUND;
  }

  // When there will next be work, if ever.
  std::optional<zx::time> NextDue() {
    const std::lock_guard guard(lock_);
    if (zx_port_packet_t packet;
        !signaled_ && port_.wait({}, &packet) == ZX_OK && waits_.contains(packet.key)) {
      signaled_ = packet;
    }
    if (signaled_) {
      return Now();
    }
    if (!tasks_.empty()) {
      return std::max(Now(), tasks_.begin()->first.first);
    }
    return std::nullopt;
  }

  // The handler may destroy this loop. Due tasks and waits take turns, so that neither starves.
  void RunOne() {
    std::unique_lock guard(lock_);
    const bool task_is_due = !tasks_.empty() && tasks_.begin()->first.first <= Now();
    ran_task_last_ = task_is_due && !(signaled_ && ran_task_last_);
    if (ran_task_last_) {
      async_task_t* const task = tasks_.extract(tasks_.begin()).mapped();
      guard.unlock();
      task->handler(this, task, ZX_OK);
    } else if (const auto packet = std::exchange(signaled_, std::nullopt)) {
      async_wait_t* const wait = waits_.extract(packet->key).mapped();
      guard.unlock();
      wait->handler(this, wait, ZX_OK, &packet->signal);
    }
  }

 private:
  using Place = std::pair<zx::time, uint64_t>;

  static uintptr_t& KeyOf(auto* operation) { return operation->state.reserved[0]; }
  static Place PlaceOf(async_task_t* task) { return {zx::time(task->deadline), KeyOf(task)}; }

  TestLoop* const loop_;
  zx::port port_;
  std::mutex lock_;
  bool closing_ = false;
  bool ran_task_last_ = false;
  uint64_t last_key_ = 0;
  std::map<uint64_t, async_wait_t*> waits_;
  std::optional<zx_port_packet_t> signaled_;
  std::map<Place, async_task_t*> tasks_;
};

TestLoop::TestLoop(uint32_t seed)
    : seed_(ChooseSeed(seed)), random_(seed_), first_(std::make_unique<Subloop>(this)) {
  async_set_default_dispatcher(dispatcher());
}

TestLoop::~TestLoop() {
  first_.reset();
  async_set_default_dispatcher(nullptr);
}

std::unique_ptr<LoopInterface> TestLoop::StartNewLoop() {
  // From here on the seed matters, and a failure needs it to be repeated.
  if (subloops_.size() == 1) {
    printf("TEST_LOOP_RANDOM_SEED=%u\n", seed_);
  }
  return std::make_unique<Subloop>(this);
}

bool TestLoop::Step() {
  zx::time earliest = std::max(deadline_, Now());
  std::vector<Subloop*> ready;
  for (Subloop* const subloop : subloops_) {
    const auto due =
        std::count(busy_.begin(), busy_.end(), subloop) ? std::nullopt : subloop->NextDue();
    if (due && *due <= earliest) {
      if (std::exchange(earliest, *due) != *due) {
        ready.clear();
      }
      ready.push_back(subloop);
    }
  }
  if (ready.empty()) {
    return false;
  }
  now_ = earliest.get();
  Subloop* const chosen = ready[rand_r(&random_) % ready.size()];
  async_dispatcher_t* const outer = async_get_default_dispatcher();
  async_set_default_dispatcher(chosen);
  busy_.push_back(chosen);
  chosen->RunOne();
  busy_.pop_back();
  async_set_default_dispatcher(outer);
  return true;
}

bool TestLoop::RunUntil(zx::time deadline) {
  ZX_ASSERT_MSG(busy_.empty(), "the loop is running already");
  deadline_ = deadline;
  bool worked = false;
  while (!quit_ && Step()) {
    worked = true;
  }
  if (!std::exchange(quit_, false)) {
    now_ = std::max(Now(), deadline).get();
  }
  return worked;
}

bool TestLoop::BlockCurrentSubLoopAndRunOthersUntil(fit::function<bool()> condition) {
  ZX_ASSERT_MSG(!busy_.empty(), "the loop is not running");
  // Blocking may take longer than the run was meant to.
  const zx::time deadline = std::exchange(deadline_, zx::time::infinite());
  bool holds;
  while (!(holds = condition()) && Step()) {
  }
  deadline_ = deadline;
  return holds;
}

}  // namespace async
