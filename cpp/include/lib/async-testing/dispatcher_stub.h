// <lib/async-testing/dispatcher_stub.h>: a dispatcher that supports only what a subclass overrides.

#pragma once

#include <lib/async/dispatcher.h>
#include <lib/async/sequence_id.h>
#include <lib/zx/guest.h>
#include <lib/zx/time.h>

namespace async {

struct DispatcherStub : async_dispatcher_t {
  DispatcherStub();
  DispatcherStub(const DispatcherStub&) = delete;
  DispatcherStub& operator=(const DispatcherStub&) = delete;
  virtual ~DispatcherStub() = default;

  virtual zx::time Now() { return {}; }
  virtual zx_status_t BeginWait(async_wait_t*) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx_status_t CancelWait(async_wait_t*) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx_status_t PostTask(async_task_t*) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx_status_t CancelTask(async_task_t*) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx_status_t QueuePacket(async_receiver_t*, const zx_packet_user_t*) {
    return ZX_ERR_NOT_SUPPORTED;
  }
  virtual zx_status_t SetGuestBellTrap(async_guest_bell_trap_t*, const zx::guest&, zx_vaddr_t,
                                       size_t) {
    return ZX_ERR_NOT_SUPPORTED;
  }
  virtual zx_status_t BindIrq(async_irq_t*) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx_status_t UnbindIrq(async_irq_t*) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx_status_t CreatePagedVmo(async_paged_vmo_t*, zx_handle_t /*pager*/,
                                     uint32_t /*options*/, uint64_t /*size*/, zx_handle_t*) {
    return ZX_ERR_NOT_SUPPORTED;
  }
  virtual zx_status_t DetachPagedVmo(async_paged_vmo_t*) { return ZX_ERR_NOT_SUPPORTED; }
  virtual zx_status_t GetSequenceId(async_sequence_id_t*, const char** /*error*/) {
    return ZX_ERR_NOT_SUPPORTED;
  }
  virtual zx_status_t CheckSequenceId(async_sequence_id_t, const char** /*error*/) {
    return ZX_ERR_NOT_SUPPORTED;
  }
};

}  // namespace async
