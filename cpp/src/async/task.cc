#include <lib/async/cpp/task.h>

namespace async {
namespace {

// A task that the dispatcher owns.
struct Posted : async_task_t {
  static void Finish(async_dispatcher_t*, async_task_t* task, zx_status_t status) {
    const std::unique_ptr<Posted> self(static_cast<Posted*>(task));
    if (status == ZX_OK) {
      self->closure();
    }
  }

  fit::closure closure;
};

}  // namespace

zx_status_t PostTask(async_dispatcher_t* dispatcher, fit::closure handler) {
  return PostDelayedTask(dispatcher, std::move(handler), {});
}

zx_status_t PostDelayedTask(async_dispatcher_t* dispatcher, fit::closure handler,
                            zx::duration delay) {
  return PostTaskForTime(dispatcher, std::move(handler), Now(dispatcher) + delay);
}

zx_status_t PostTaskForTime(async_dispatcher_t* dispatcher, fit::closure handler,
                            zx::time deadline) {
  auto* const task = new Posted{{{}, Posted::Finish, deadline.get()}, std::move(handler)};
  const zx_status_t status = async_post_task(dispatcher, task);
  if (status != ZX_OK) {
    delete task;
  }
  return status;
}

}  // namespace async
