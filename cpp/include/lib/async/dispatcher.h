// <lib/async/dispatcher.h>: the interface between asynchronous operations and whatever runs them.

#pragma once

#include <zircon/compiler.h>
#include <zircon/syscalls/port.h>
#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct async_dispatcher async_dispatcher_t;
typedef struct async_guest_bell_trap async_guest_bell_trap_t;
typedef struct async_irq async_irq_t;
typedef struct async_paged_vmo async_paged_vmo_t;
typedef struct async_receiver async_receiver_t;
typedef struct async_sequence_id async_sequence_id_t;
typedef struct async_task async_task_t;
typedef struct async_wait async_wait_t;

// Room for the dispatcher's own notes in each operation. It starts zeroed.
typedef struct {
  uintptr_t reserved[2];
} async_state_t;
#define ASYNC_STATE_INIT \
  { 0u, 0u }

typedef uint32_t async_ops_version_t;
#define ASYNC_OPS_V1 ((async_ops_version_t)1)
#define ASYNC_OPS_V2 ((async_ops_version_t)2)
#define ASYNC_OPS_V3 ((async_ops_version_t)3)
#define ASYNC_OPS_V4 ((async_ops_version_t)4)

// A dispatcher fills in every group up to its version. Each entry serves the async_ function of
// its name; those of later groups yield ZX_ERR_NOT_SUPPORTED.
typedef struct async_ops {
  async_ops_version_t version;
  uint32_t reserved;
  struct v1 {
    zx_time_t (*now)(async_dispatcher_t*);
    zx_status_t (*begin_wait)(async_dispatcher_t*, async_wait_t*);
    zx_status_t (*cancel_wait)(async_dispatcher_t*, async_wait_t*);
    zx_status_t (*post_task)(async_dispatcher_t*, async_task_t*);
    zx_status_t (*cancel_task)(async_dispatcher_t*, async_task_t*);
    zx_status_t (*queue_packet)(async_dispatcher_t*, async_receiver_t*, const zx_packet_user_t*);
    zx_status_t (*set_guest_bell_trap)(async_dispatcher_t*, async_guest_bell_trap_t*, zx_handle_t,
                                       zx_vaddr_t, size_t);
  } v1;
  struct v2 {
    zx_status_t (*bind_irq)(async_dispatcher_t*, async_irq_t*);
    zx_status_t (*unbind_irq)(async_dispatcher_t*, async_irq_t*);
    zx_status_t (*create_paged_vmo)(async_dispatcher_t*, async_paged_vmo_t*, uint32_t, zx_handle_t,
                                    uint64_t, zx_handle_t*);
    zx_status_t (*detach_paged_vmo)(async_dispatcher_t*, async_paged_vmo_t*);
  } v2;
  struct v3 {
    zx_status_t (*get_sequence_id)(async_dispatcher_t*, async_sequence_id_t*, const char**);
    zx_status_t (*check_sequence_id)(async_dispatcher_t*, async_sequence_id_t, const char**);
  } v3;
  struct v4 {
    zx_status_t (*acquire_shared_ref)(async_dispatcher_t*);
    zx_status_t (*release_shared_ref)(async_dispatcher_t*);
  } v4;
} async_ops_t;

struct async_dispatcher {
  const async_ops_t* ops;
};

// A reference keeps the dispatcher's memory valid, though it may still shut down.
zx_status_t async_acquire_shared_ref(async_dispatcher_t* dispatcher);
zx_status_t async_release_shared_ref(async_dispatcher_t* dispatcher);

__END_CDECLS
