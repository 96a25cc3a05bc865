// Generated from libzircon/abi/src/syscalls/retired.rs; do not edit.
//
// <zircon/syscalls/retired.h>: calls that upstream has withdrawn, kept for older programs.

#ifndef ZIRCON_SYSCALLS_RETIRED_H_
#define ZIRCON_SYSCALLS_RETIRED_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/syscalls/types.h>
#include <zircon/types.h>

__BEGIN_CDECLS

extern zx_status_t zx_clock_adjust(zx_handle_t handle, zx_clock_t clock_id, int64_t offset);
extern zx_status_t _zx_clock_adjust(zx_handle_t handle, zx_clock_t clock_id, int64_t offset);

extern zx_status_t zx_clock_get(zx_clock_t clock_id, zx_time_t *out);
extern zx_status_t _zx_clock_get(zx_clock_t clock_id, zx_time_t *out);

extern zx_status_t zx_interrupt_bind_vcpu(zx_handle_t handle, zx_handle_t vcpu, uint32_t options);
extern zx_status_t _zx_interrupt_bind_vcpu(zx_handle_t handle, zx_handle_t vcpu, uint32_t options);

extern zx_status_t zx_ktrace_write(zx_handle_t handle, uint32_t id, uint32_t arg0, uint32_t arg1);
extern zx_status_t _zx_ktrace_write(zx_handle_t handle, uint32_t id, uint32_t arg0, uint32_t arg1);

extern zx_status_t zx_mtrace_control(zx_handle_t handle,
                                     uint32_t kind,
                                     uint32_t action,
                                     uint32_t options,
                                     void *ptr,
                                     size_t ptr_size);
extern zx_status_t _zx_mtrace_control(zx_handle_t handle,
                                      uint32_t kind,
                                      uint32_t action,
                                      uint32_t options,
                                      void *ptr,
                                      size_t ptr_size);

extern zx_status_t zx_socket_shutdown(zx_handle_t handle, uint32_t options);
extern zx_status_t _zx_socket_shutdown(zx_handle_t handle, uint32_t options);

extern zx_status_t zx_system_get_version(char *version, size_t version_size);
extern zx_status_t _zx_system_get_version(char *version, size_t version_size);

extern zx_status_t zx_vcpu_resume(zx_handle_t handle, zx_port_packet_t *packet);
extern zx_status_t _zx_vcpu_resume(zx_handle_t handle, zx_port_packet_t *packet);

__END_CDECLS

#endif  // ZIRCON_SYSCALLS_RETIRED_H_
