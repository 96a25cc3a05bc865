// Generated from libzircon/abi/src/syscalls_next.rs; do not edit.
//
// <zircon/syscalls-next.h>: interfaces that upstream has not yet made stable.

#ifndef ZIRCON_SYSCALLS_NEXT_H_
#define ZIRCON_SYSCALLS_NEXT_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <assert.h>
#include <zircon/availability.h>
#include <zircon/syscalls.h>
#include <zircon/syscalls/debug.h>
#include <zircon/syscalls/exception.h>
#include <zircon/syscalls/iob.h>

__BEGIN_CDECLS

typedef struct zx_wake_source_report_header zx_wake_source_report_header_t;
typedef struct zx_wake_source_report_entry zx_wake_source_report_entry_t;
typedef struct zx_vmo_dirty_range zx_vmo_dirty_range_t;
typedef struct zx_restricted_state zx_restricted_state_t;
typedef struct zx_restricted_syscall zx_restricted_syscall_t;
typedef struct zx_restricted_exception zx_restricted_exception_t;
typedef struct zx_iob_region_shared zx_iob_region_shared_t;
typedef struct zx_iob_discipline_mediated_write_ring_buffer zx_iob_discipline_mediated_write_ring_buffer_t;

#define ZX_VMO_DIRTY_RANGE_IS_ZERO 1uL
#define ZX_INTERRUPT_WAKE_VECTOR 32u
#define ZX_IOB_REGION_TYPE_SHARED 1u
#define ZX_IOB_SHARED_REGION_UPDATED 8u
#define ZX_SYSTEM_SUSPEND_OPTION_DISCARD 1uL
#define ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY 2uL
#define ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED 1u
#define ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED 2u
#define ZX_SYSTEM_BARRIER_DATA_MEMORY 0u
#define ZX_SYSTEM_BARRIER_INSTRUCTION_STREAM 1u
typedef uint32_t zx_iob_allocate_id_options_t;
typedef uint64_t zx_system_suspend_option_t;

struct zx_wake_source_report_header {
  zx_duration_t report_time;
  zx_duration_t suspend_start_time;
  uint32_t total_wake_sources;
  uint32_t unreported_wake_report_entries;
};

struct zx_wake_source_report_entry {
  zx_koid_t koid;
  char name[ZX_MAX_NAME_LEN];
  zx_duration_t initial_signal_time;
  zx_duration_t last_signal_time;
  zx_duration_t last_ack_time;
  uint32_t signal_count;
  uint32_t flags;
};

typedef uint64_t zx_restricted_reason_t;

struct zx_vmo_dirty_range {
  uint64_t offset;
  uint64_t length;
  uint64_t options;
};

struct zx_restricted_state {
  uint64_t rdi;
  uint64_t rsi;
  uint64_t rbp;
  uint64_t rbx;
  uint64_t rdx;
  uint64_t rcx;
  uint64_t rax;
  uint64_t rsp;
  uint64_t r8;
  uint64_t r9;
  uint64_t r10;
  uint64_t r11;
  uint64_t r12;
  uint64_t r13;
  uint64_t r14;
  uint64_t r15;
  uint64_t ip;
  uint64_t flags;
  uint64_t fs_base;
  uint64_t gs_base;
};

struct zx_restricted_syscall {
  zx_restricted_state_t state;
};

struct zx_restricted_exception {
  zx_restricted_state_t state;
  zx_exception_report_t exception;
};

struct zx_iob_region_shared {
  uint32_t options;
  uint32_t shared_region;
  uint64_t padding[3];
};

struct zx_iob_discipline_mediated_write_ring_buffer {
  uint64_t tag;
  uint64_t reserved[7];
};

typedef uint32_t zx_system_wake_report_entry_flag_t;
#define ZX_RESTRICTED_REASON_SYSCALL 0uL
#define ZX_RESTRICTED_REASON_EXCEPTION 1uL
#define ZX_RESTRICTED_REASON_KICK 2uL
#define ZX_RESTRICTED_REASON_EXCEPTION_LOST 3uL
#define ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR 1uL
#define ZX_IOB_DISCIPLINE_TYPE_MEDIATED_WRITE_RING_BUFFER 2uL

extern zx_status_t zx_iob_allocate_id(zx_handle_t handle,
                                      zx_iob_allocate_id_options_t options,
                                      uint32_t region_index,
                                      const void *blob,
                                      size_t blob_size,
                                      uint32_t *id);
extern zx_status_t _zx_iob_allocate_id(zx_handle_t handle,
                                       zx_iob_allocate_id_options_t options,
                                       uint32_t region_index,
                                       const void *blob,
                                       size_t blob_size,
                                       uint32_t *id);

extern zx_status_t zx_iob_create_shared_region(uint64_t options, uint64_t size, zx_handle_t *out);
extern zx_status_t _zx_iob_create_shared_region(uint64_t options, uint64_t size, zx_handle_t *out);

extern zx_status_t zx_pager_query_dirty_ranges(zx_handle_t pager,
                                               zx_handle_t pager_vmo,
                                               uint64_t offset,
                                               uint64_t length,
                                               void *buffer,
                                               size_t buffer_size,
                                               size_t *actual,
                                               size_t *avail);
extern zx_status_t _zx_pager_query_dirty_ranges(zx_handle_t pager,
                                                zx_handle_t pager_vmo,
                                                uint64_t offset,
                                                uint64_t length,
                                                void *buffer,
                                                size_t buffer_size,
                                                size_t *actual,
                                                size_t *avail);

extern zx_status_t zx_process_create_shared(zx_handle_t shared_proc,
                                            uint32_t options,
                                            const char *name,
                                            size_t name_size,
                                            zx_handle_t *proc_handle,
                                            zx_handle_t *restricted_vmar_handle);
extern zx_status_t _zx_process_create_shared(zx_handle_t shared_proc,
                                             uint32_t options,
                                             const char *name,
                                             size_t name_size,
                                             zx_handle_t *proc_handle,
                                             zx_handle_t *restricted_vmar_handle);

extern zx_status_t zx_restricted_bind_state(uint32_t options,
                                            zx_handle_t *out,
                                            zx_exception_report_t *report);
extern zx_status_t _zx_restricted_bind_state(uint32_t options,
                                             zx_handle_t *out,
                                             zx_exception_report_t *report);

extern zx_status_t zx_restricted_enter(uint32_t options, size_t vector_table_ptr, size_t context);
extern zx_status_t _zx_restricted_enter(uint32_t options, size_t vector_table_ptr, size_t context);

extern zx_status_t zx_restricted_kick(zx_handle_t thread, uint32_t options);
extern zx_status_t _zx_restricted_kick(zx_handle_t thread, uint32_t options);

extern zx_status_t zx_restricted_unbind_state(uint32_t options);
extern zx_status_t _zx_restricted_unbind_state(uint32_t options);

extern zx_status_t zx_syscall_next_1(int32_t arg);
extern zx_status_t _zx_syscall_next_1(int32_t arg);

extern zx_status_t zx_system_suspend_enter(zx_handle_t resource,
                                           zx_instant_boot_t resume_deadline,
                                           zx_system_suspend_option_t options,
                                           zx_wake_source_report_header_t *out_header,
                                           zx_wake_source_report_entry_t *out_entries,
                                           uint32_t num_entries,
                                           uint32_t *actual_entries);
extern zx_status_t _zx_system_suspend_enter(zx_handle_t resource,
                                            zx_instant_boot_t resume_deadline,
                                            zx_system_suspend_option_t options,
                                            zx_wake_source_report_header_t *out_header,
                                            zx_wake_source_report_entry_t *out_entries,
                                            uint32_t num_entries,
                                            uint32_t *actual_entries);

__END_CDECLS

// The third argument is a later addition, and is null where a call leaves it out.
#define __ZX_FIRST_THREE(function, a, b, c, ...) function(a, b, c)
#define zx_restricted_bind_state(...) \
  __ZX_FIRST_THREE(zx_restricted_bind_state, __VA_ARGS__, NULL, NULL)
#define _zx_restricted_bind_state(...) \
  __ZX_FIRST_THREE(_zx_restricted_bind_state, __VA_ARGS__, NULL, NULL)

#endif  // ZIRCON_SYSCALLS_NEXT_H_
