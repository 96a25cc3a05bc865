// <lib/async/paged_vmo.h>: a handler for a VMO's page requests.

#pragma once

#include <lib/async/dispatcher.h>

__BEGIN_CDECLS

// At shutdown it gets ZX_ERR_CANCELED and no `request`.
typedef void(async_paged_vmo_handler_t)(async_dispatcher_t* dispatcher,
                                        async_paged_vmo_t* paged_vmo, zx_status_t status,
                                        const zx_packet_page_request_t* request);

struct async_paged_vmo {
  async_state_t state;
  async_paged_vmo_handler_t* handler;
  // Borrowed; the caller sets them for async_detach_paged_vmo().
  zx_handle_t pager;
  zx_handle_t vmo;
};

zx_status_t async_create_paged_vmo(async_dispatcher_t* dispatcher, async_paged_vmo_t* paged_vmo,
                                   uint32_t options, zx_handle_t pager, uint64_t vmo_size,
                                   zx_handle_t* vmo_out);

// While the dispatcher runs, `paged_vmo` must still last until its ZX_PAGER_VMO_COMPLETE.
zx_status_t async_detach_paged_vmo(async_dispatcher_t* dispatcher, async_paged_vmo_t* paged_vmo);

__END_CDECLS
