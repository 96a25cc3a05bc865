// <lib/async/cpp/trap.h>: bell traps, which must outlive their guest.

#pragma once

#include <lib/async/cpp/internal/operation.h>
#include <lib/async/trap.h>
#include <lib/zx/guest.h>

namespace async {

class GuestBellTrapBase : public internal::Operation<async_guest_bell_trap_t> {
 public:
  zx_status_t SetTrap(async_dispatcher_t* dispatcher, const zx::guest& guest, zx_vaddr_t address,
                      size_t size) {
    return async_set_guest_bell_trap(dispatcher, &raw_, guest.get(), address, size);
  }

 protected:
  using Operation::Operation;
};

class GuestBellTrap final
    : public internal::WithHandler<void(async_dispatcher_t*, GuestBellTrap*, zx_status_t,
                                        const zx_packet_guest_bell_t*)>,
      public GuestBellTrapBase {
 public:
  explicit GuestBellTrap(Handler handler = nullptr)
      : WithHandler(std::move(handler)),
        GuestBellTrapBase([](auto* dispatcher, auto* raw, auto status, auto* packet) {
          GuestBellTrap* const self = Owner<GuestBellTrap>(raw);
          self->handler_(dispatcher, self, status, packet);
        }) {}
};

template <class Class, void (Class::*Method)(async_dispatcher_t*, GuestBellTrapBase*, zx_status_t,
                                             const zx_packet_guest_bell_t*)>
class GuestBellTrapMethod final : public GuestBellTrapBase {
 public:
  explicit GuestBellTrapMethod(Class* instance)
      : GuestBellTrapBase([](auto* dispatcher, auto* raw, auto status, auto* packet) {
          GuestBellTrapMethod* const self = Owner<GuestBellTrapMethod>(raw);
          (self->instance_->*Method)(dispatcher, self, status, packet);
        }),
        instance_(instance) {}

 private:
  Class* const instance_;
};

}  // namespace async
