// The C functions that reach a dispatcher through its table.

#include <lib/async/default.h>
#include <lib/async/irq.h>
#include <lib/async/paged_vmo.h>
#include <lib/async/receiver.h>
#include <lib/async/sequence_id.h>
#include <lib/async/task.h>
#include <lib/async/time.h>
#include <lib/async/trap.h>
#include <lib/async/wait.h>

namespace {

thread_local async_dispatcher_t* default_dispatcher = nullptr;

zx_status_t WithoutSequences(const char** out_error) {
  if (out_error) {
    *out_error = "The dispatcher has no sequences.";
  }
  return ZX_ERR_NOT_SUPPORTED;
}

}  // namespace

// An older dispatcher's table ends before the later groups.
#define CALL_SINCE(group, entry, ...)                                   \
  (dispatcher->ops->version < ASYNC_OPS_V##group ? ZX_ERR_NOT_SUPPORTED \
                                                 : dispatcher->ops->v##group.entry(__VA_ARGS__))

async_dispatcher_t* async_get_default_dispatcher() { return default_dispatcher; }

void async_set_default_dispatcher(async_dispatcher_t* dispatcher) {
  default_dispatcher = dispatcher;
}

zx_time_t async_now(async_dispatcher_t* dispatcher) { return dispatcher->ops->v1.now(dispatcher); }

zx_status_t async_begin_wait(async_dispatcher_t* dispatcher, async_wait_t* wait) {
  return CALL_SINCE(1, begin_wait, dispatcher, wait);
}

zx_status_t async_cancel_wait(async_dispatcher_t* dispatcher, async_wait_t* wait) {
  return CALL_SINCE(1, cancel_wait, dispatcher, wait);
}

zx_status_t async_post_task(async_dispatcher_t* dispatcher, async_task_t* task) {
  return CALL_SINCE(1, post_task, dispatcher, task);
}

zx_status_t async_cancel_task(async_dispatcher_t* dispatcher, async_task_t* task) {
  return CALL_SINCE(1, cancel_task, dispatcher, task);
}

zx_status_t async_queue_packet(async_dispatcher_t* dispatcher, async_receiver_t* receiver,
                               const zx_packet_user_t* data) {
  return CALL_SINCE(1, queue_packet, dispatcher, receiver, data);
}

zx_status_t async_set_guest_bell_trap(async_dispatcher_t* dispatcher, async_guest_bell_trap_t* trap,
                                      zx_handle_t guest, zx_vaddr_t addr, size_t length) {
  return CALL_SINCE(1, set_guest_bell_trap, dispatcher, trap, guest, addr, length);
}

zx_status_t async_bind_irq(async_dispatcher_t* dispatcher, async_irq_t* irq) {
  return CALL_SINCE(2, bind_irq, dispatcher, irq);
}

zx_status_t async_unbind_irq(async_dispatcher_t* dispatcher, async_irq_t* irq) {
  return CALL_SINCE(2, unbind_irq, dispatcher, irq);
}

zx_status_t async_create_paged_vmo(async_dispatcher_t* dispatcher, async_paged_vmo_t* paged_vmo,
                                   uint32_t options, zx_handle_t pager, uint64_t vmo_size,
                                   zx_handle_t* vmo_out) {
  return CALL_SINCE(2, create_paged_vmo, dispatcher, paged_vmo, options, pager, vmo_size, vmo_out);
}

zx_status_t async_detach_paged_vmo(async_dispatcher_t* dispatcher, async_paged_vmo_t* paged_vmo) {
  return CALL_SINCE(2, detach_paged_vmo, dispatcher, paged_vmo);
}

zx_status_t async_get_sequence_id(async_dispatcher_t* dispatcher,
                                  async_sequence_id_t* out_sequence_id, const char** out_error) {
  if (dispatcher->ops->version < ASYNC_OPS_V3) {
    return WithoutSequences(out_error);
  }
  return dispatcher->ops->v3.get_sequence_id(dispatcher, out_sequence_id, out_error);
}

zx_status_t async_check_sequence_id(async_dispatcher_t* dispatcher, async_sequence_id_t sequence_id,
                                    const char** out_error) {
  if (dispatcher->ops->version < ASYNC_OPS_V3) {
    return WithoutSequences(out_error);
  }
  return dispatcher->ops->v3.check_sequence_id(dispatcher, sequence_id, out_error);
}

zx_status_t async_acquire_shared_ref(async_dispatcher_t* dispatcher) {
  return CALL_SINCE(4, acquire_shared_ref, dispatcher);
}

zx_status_t async_release_shared_ref(async_dispatcher_t* dispatcher) {
  return CALL_SINCE(4, release_shared_ref, dispatcher);
}

#undef CALL_SINCE
