// <lib/async/cpp/irq.h>: interrupt handlers that unbind themselves when destroyed.

#pragma once

#include <lib/async/cpp/internal/operation.h>
#include <lib/async/irq.h>

namespace async {

class IrqBase : public internal::Operation<async_irq_t> {
 public:
  zx_handle_t object() const { return raw_.object; }
  void set_object(zx_handle_t object) { raw_.object = object; }

  zx_status_t Begin(async_dispatcher_t* dispatcher) { return Start(async_bind_irq, dispatcher); }
  zx_status_t Cancel() { return Stop(async_unbind_irq); }

 protected:
  IrqBase(zx_handle_t object, async_irq_handler_t* handler) : Operation(handler) {
    set_object(object);
  }
  ~IrqBase() { Cancel(); }
};

// An interrupt has no signals or options: the constructors take them only to match Wait's.
class Irq final : public internal::WithHandler<void(async_dispatcher_t*, Irq*, zx_status_t,
                                                    const zx_packet_interrupt_t*)>,
                  public IrqBase {
 public:
  explicit Irq(zx_handle_t object = ZX_HANDLE_INVALID, zx_signals_t = 0, Handler handler = nullptr)
      : WithHandler(std::move(handler)),
        IrqBase(object, [](auto* dispatcher, auto* raw, auto status, auto* packet) {
          Irq* const self = status == ZX_OK ? Owner<Irq>(raw) : Dispatch<Irq>(raw);
          self->handler_(dispatcher, self, status, packet);
        }) {}
  Irq(zx_handle_t object, zx_signals_t, uint32_t, Handler handler = nullptr)
      : Irq(object, 0, std::move(handler)) {}
};

template <class Class, void (Class::*Method)(async_dispatcher_t*, IrqBase*, zx_status_t,
                                             const zx_packet_interrupt_t*)>
class IrqMethod final : public IrqBase {
 public:
  explicit IrqMethod(Class* instance, zx_handle_t object = ZX_HANDLE_INVALID, zx_signals_t = 0,
                     uint32_t = 0)
      : IrqBase(object,
                [](auto* dispatcher, auto* raw, auto status, auto* packet) {
                  IrqMethod* const self =
                      status == ZX_OK ? Owner<IrqMethod>(raw) : Dispatch<IrqMethod>(raw);
                  (self->instance_->*Method)(dispatcher, self, status, packet);
                }),
        instance_(instance) {}

 private:
  Class* const instance_;
};

}  // namespace async
