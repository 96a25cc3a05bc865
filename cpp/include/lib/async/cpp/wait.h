// <lib/async/cpp/wait.h>: waits that cancel themselves when destroyed. Each belongs to one thread
// at a time.

#pragma once

#include <lib/async/cpp/internal/operation.h>
#include <lib/async/wait.h>

namespace async {

class WaitBase : public internal::Operation<async_wait_t> {
 public:
  zx_handle_t object() const { return raw_.object; }
  void set_object(zx_handle_t object) { raw_.object = object; }
  zx_signals_t trigger() const { return raw_.trigger; }
  void set_trigger(zx_signals_t trigger) { raw_.trigger = trigger; }
  uint32_t options() const { return raw_.options; }
  void set_options(uint32_t options) { raw_.options = options; }

  bool is_pending() const { return dispatcher_ != nullptr; }
  zx_status_t Begin(async_dispatcher_t* dispatcher) { return Start(async_begin_wait, dispatcher); }
  zx_status_t Cancel() { return Stop(async_cancel_wait); }

 protected:
  WaitBase(zx_handle_t object, zx_signals_t trigger, uint32_t options,
           async_wait_handler_t* handler)
      : Operation(handler) {
    set_object(object);
    set_trigger(trigger);
    set_options(options);
  }
  ~WaitBase() { MustStop(async_cancel_wait); }
};

class Wait final : public internal::WithHandler<void(async_dispatcher_t*, Wait*, zx_status_t,
                                                     const zx_packet_signal_t*)>,
                   public WaitBase {
 public:
  explicit Wait(zx_handle_t object = ZX_HANDLE_INVALID, zx_signals_t trigger = ZX_SIGNAL_NONE,
                uint32_t options = 0, Handler handler = nullptr)
      : WithHandler(std::move(handler)),
        WaitBase(object, trigger, options,
                 [](auto* dispatcher, auto* raw, auto status, auto* signal) {
                   Wait* const self = Dispatch<Wait>(raw);
                   self->handler_(dispatcher, self, status, signal);
                 }) {}
};

// Its handler is given anew to each Begin(), and destroyed once it has run.
class WaitOnce final : public WaitBase {
 public:
  using Handler =
      fit::function<void(async_dispatcher_t*, WaitOnce*, zx_status_t, const zx_packet_signal_t*)>;

  explicit WaitOnce(zx_handle_t object = ZX_HANDLE_INVALID, zx_signals_t trigger = ZX_SIGNAL_NONE,
                    uint32_t options = 0)
      : WaitBase(object, trigger, options,
                 [](auto* dispatcher, auto* raw, auto status, auto* signal) {
                   WaitOnce* const self = Dispatch<WaitOnce>(raw);
                   const Handler handler = std::move(self->handler_);
                   handler(dispatcher, self, status, signal);
                 }) {}

  ~WaitOnce() { MustStop(async_cancel_wait); }

  zx_status_t Begin(async_dispatcher_t* dispatcher, Handler handler) {
    if (is_pending()) {
      return ZX_ERR_ALREADY_EXISTS;
    }
    handler_ = std::move(handler);
    return WaitBase::Begin(dispatcher);
  }

 private:
  Handler handler_;
};

template <class Class, void (Class::*Method)(async_dispatcher_t*, WaitBase*, zx_status_t,
                                             const zx_packet_signal_t*)>
class WaitMethod final : public WaitBase {
 public:
  explicit WaitMethod(Class* instance, zx_handle_t object = ZX_HANDLE_INVALID,
                      zx_signals_t trigger = ZX_SIGNAL_NONE, uint32_t options = 0)
      : WaitBase(object, trigger, options,
                 [](auto* dispatcher, auto* raw, auto status, auto* signal) {
                   WaitMethod* const self = Dispatch<WaitMethod>(raw);
                   (self->instance_->*Method)(dispatcher, self, status, signal);
                 }),
        instance_(instance) {}

 private:
  Class* const instance_;
};

}  // namespace async
