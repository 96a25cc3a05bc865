// <lib/async/cpp/task.h>: closures to post and forget, and tasks that cancel themselves when
// destroyed.

#pragma once

#include <lib/async/cpp/internal/operation.h>
#include <lib/async/cpp/time.h>
#include <lib/async/task.h>
#include <lib/fit/function.h>
#include <lib/zx/time.h>

namespace async {

// If the dispatcher shuts down first, `handler` is destroyed without running.
zx_status_t PostTask(async_dispatcher_t* dispatcher, fit::closure handler);
zx_status_t PostDelayedTask(async_dispatcher_t* dispatcher, fit::closure handler,
                            zx::duration delay);
zx_status_t PostTaskForTime(async_dispatcher_t* dispatcher, fit::closure handler,
                            zx::time deadline);

class TaskBase : public internal::Operation<async_task_t> {
 public:
  bool is_pending() const { return dispatcher_ != nullptr; }
  zx::time last_deadline() const { return zx::time(raw_.deadline); }

  zx_status_t Post(async_dispatcher_t* dispatcher) { return PostDelayed(dispatcher, {}); }
  zx_status_t PostDelayed(async_dispatcher_t* dispatcher, zx::duration delay) {
    return PostForTime(dispatcher, Now(dispatcher) + delay);
  }
  zx_status_t PostForTime(async_dispatcher_t* dispatcher, zx::time deadline) {
    if (!is_pending()) {
      raw_.deadline = deadline.get();
    }
    return Start(async_post_task, dispatcher);
  }
  zx_status_t Cancel() { return Stop(async_cancel_task); }

 protected:
  explicit TaskBase(async_task_handler_t* handler) : Operation(handler) {
    raw_.deadline = ZX_TIME_INFINITE;
  }
  ~TaskBase() { MustStop(async_cancel_task); }
};

class Task final : public internal::WithHandler<void(async_dispatcher_t*, Task*, zx_status_t)>,
                   public TaskBase {
 public:
  explicit Task(Handler handler = nullptr)
      : WithHandler(std::move(handler)), TaskBase([](auto* dispatcher, auto* raw, auto status) {
          Task* const self = Dispatch<Task>(raw);
          self->handler_(dispatcher, self, status);
        }) {}
};

template <class Class, void (Class::*Method)(async_dispatcher_t*, TaskBase*, zx_status_t)>
class TaskMethod final : public TaskBase {
 public:
  explicit TaskMethod(Class* instance)
      : TaskBase([](auto* dispatcher, auto* raw, auto status) {
          TaskMethod* const self = Dispatch<TaskMethod>(raw);
          (self->instance_->*Method)(dispatcher, self, status);
        }),
        instance_(instance) {}

 private:
  Class* const instance_;
};

// The closure forms are not told of a shutdown.
class TaskClosure final : public internal::WithHandler<void()>, public TaskBase {
 public:
  explicit TaskClosure(fit::closure handler = nullptr)
      : WithHandler(std::move(handler)), TaskBase([](auto*, auto* raw, auto status) {
          if (TaskClosure* const self = Dispatch<TaskClosure>(raw); status == ZX_OK) {
            self->handler_();
          }
        }) {}
};

template <class Class, void (Class::*Method)()>
class TaskClosureMethod final : public TaskBase {
 public:
  explicit TaskClosureMethod(Class* instance)
      : TaskBase([](auto*, auto* raw, auto status) {
          if (auto* const self = Dispatch<TaskClosureMethod>(raw); status == ZX_OK) {
            (self->instance_->*Method)();
          }
        }),
        instance_(instance) {}

 private:
  Class* const instance_;
};

}  // namespace async
