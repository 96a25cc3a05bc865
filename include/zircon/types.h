// Generated from libzircon/abi/src/types.rs; do not edit.
//
// <zircon/types.h>: handles, signals, and the options and records that many calls share.

#ifndef ZIRCON_TYPES_H_
#define ZIRCON_TYPES_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/errors.h>
#include <zircon/limits.h>
#include <zircon/rights.h>
#include <zircon/time.h>

// C++ has no `_Atomic`, so there a futex is a plain integer of the same layout.
#ifdef __cplusplus
typedef int zx_futex_t;
#else
#include <stdatomic.h>
typedef atomic_int zx_futex_t;
#endif

__BEGIN_CDECLS

typedef struct zx_wait_item zx_wait_item_t;
typedef struct zx_vmo_lock_state zx_vmo_lock_state_t;
typedef struct zx_pager_vmo_stats zx_pager_vmo_stats_t;
typedef struct zx_iovec zx_iovec_t;
typedef struct zx_handle_info zx_handle_info_t;
typedef struct zx_handle_disposition zx_handle_disposition_t;
typedef struct zx_channel_call_args zx_channel_call_args_t;
typedef struct zx_channel_call_etc_args zx_channel_call_etc_args_t;
typedef struct zx_channel_iovec zx_channel_iovec_t;
typedef struct zx_cpu_set zx_cpu_set_t;

#define ZX_WAIT_MANY_MAX_ITEMS 64uL
#define ZX_VMO_RESIZABLE 2u
#define ZX_VMO_DISCARDABLE 4u
#define ZX_VMO_TRAP_DIRTY 8u
#define ZX_VMO_UNBOUNDED 16u
#define ZX_VMO_OP_COMMIT 1u
#define ZX_VMO_OP_DECOMMIT 2u
#define ZX_VMO_OP_LOCK 3u
#define ZX_VMO_OP_UNLOCK 4u
#define ZX_VMO_OP_CACHE_SYNC 6u
#define ZX_VMO_OP_CACHE_INVALIDATE 7u
#define ZX_VMO_OP_CACHE_CLEAN 8u
#define ZX_VMO_OP_CACHE_CLEAN_INVALIDATE 9u
#define ZX_VMO_OP_ZERO 10u
#define ZX_VMO_OP_TRY_LOCK 11u
#define ZX_VMO_OP_DONT_NEED 12u
#define ZX_VMO_OP_ALWAYS_NEED 13u
#define ZX_VMO_OP_PREFETCH 14u
#define ZX_VMAR_OP_COMMIT 1u
#define ZX_VMAR_OP_DECOMMIT 2u
#define ZX_VMAR_OP_MAP_RANGE 3u
#define ZX_VMAR_OP_ZERO 10u
#define ZX_VMAR_OP_DONT_NEED 12u
#define ZX_VMAR_OP_ALWAYS_NEED 13u
#define ZX_VMAR_OP_PREFETCH 14u
#define ZX_PAGER_OP_FAIL 1u
#define ZX_PAGER_OP_DIRTY 2u
#define ZX_PAGER_OP_WRITEBACK_BEGIN 3u
#define ZX_PAGER_OP_WRITEBACK_END 4u
#define ZX_PAGER_VMO_STATS_MODIFIED 1u
#define ZX_PAGER_RESET_VMO_STATS 1u
#define ZX_VMO_CHILD_SNAPSHOT 1u
#define ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE 16u
#define ZX_VMO_CHILD_RESIZABLE 4u
#define ZX_VMO_CHILD_SLICE 8u
#define ZX_VMO_CHILD_NO_WRITE 32u
#define ZX_VMO_CHILD_REFERENCE 64u
#define ZX_VMO_CHILD_SNAPSHOT_MODIFIED 128u
#define ZX_VMO_CHILD_COPY_ON_WRITE ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE
#define ZX_VMO_CHILD_PRIVATE_PAGER_COPY ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE
#define ZX_VMO_CLONE_COPY_ON_WRITE ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE
#define ZX_MAX_NAME_LEN 32uL
#define ZX_CPRNG_DRAW_MAX_LEN 0x100uL
#define ZX_CPRNG_ADD_ENTROPY_MAX_LEN 0x100uL
#define ZX_INTERRUPT_REMAP_IRQ 1u
#define ZX_INTERRUPT_MODE_DEFAULT 0u
#define ZX_INTERRUPT_MODE_EDGE_LOW 2u
#define ZX_INTERRUPT_MODE_EDGE_HIGH 4u
#define ZX_INTERRUPT_MODE_LEVEL_LOW 6u
#define ZX_INTERRUPT_MODE_LEVEL_HIGH 8u
#define ZX_INTERRUPT_MODE_EDGE_BOTH 10u
#define ZX_INTERRUPT_MODE_MASK 14u
#define ZX_INTERRUPT_VIRTUAL 16u
#define ZX_INTERRUPT_TIMESTAMP_MONO 64u
#define ZX_INTERRUPT_BIND 0u
#define ZX_INTERRUPT_UNBIND 1u
#define ZX_INTERRUPT_SLOT_USER 62u
#define ZX_INTERRUPT_MAX_SLOTS 62u
#define ZX_MSI_MODE_MSI_X 1u
#define ZX_PCI_INTERRUPT_SLOT 0u
#define ZX_CHANNEL_READ_MAY_DISCARD 1u
#define ZX_CHANNEL_WRITE_USE_IOVEC 2u
#define ZX_CHANNEL_MAX_MSG_BYTES 0x10000u
#define ZX_CHANNEL_MAX_MSG_HANDLES 64u
#define ZX_CHANNEL_MAX_MSG_IOVECS 0x2000u
#define ZX_FIFO_MAX_SIZE_BYTES 0x1000uL
#define ZX_SOCKET_DISPOSITION_WRITE_DISABLED 1u
#define ZX_SOCKET_DISPOSITION_WRITE_ENABLED 2u
#define ZX_SOCKET_STREAM 0u
#define ZX_SOCKET_DATAGRAM 1u
#define ZX_SOCKET_CREATE_MASK 1u
#define ZX_SOCKET_PEEK 8u
#define ZX_SOCKET_HAS_CONTROL 2u
#define ZX_SOCKET_CONTROL 4u
#define ZX_SOCKET_SHUTDOWN_WRITE 1u
#define ZX_SOCKET_SHUTDOWN_READ 2u
#define ZX_SOCKET_SHUTDOWN_MASK 3u
#define ZX_STREAM_MODE_READ 1u
#define ZX_STREAM_MODE_WRITE 2u
#define ZX_STREAM_MODE_APPEND 4u
#define ZX_STREAM_CREATE_MASK 7u
#define ZX_STREAM_APPEND 1u
#define ZX_CACHE_POLICY_CACHED 0u
#define ZX_CACHE_POLICY_UNCACHED 1u
#define ZX_CACHE_POLICY_UNCACHED_DEVICE 2u
#define ZX_CACHE_POLICY_WRITE_COMBINING 3u
#define ZX_CACHE_POLICY_MASK 3u
#define ZX_CACHE_FLUSH_INSN 1u
#define ZX_CACHE_FLUSH_DATA 2u
#define ZX_CACHE_FLUSH_INVALIDATE 4u
#define ZX_TIMER_SLACK_CENTER 0u
#define ZX_TIMER_SLACK_EARLY 1u
#define ZX_TIMER_SLACK_LATE 2u
#define ZX_BTI_PERM_READ 1u
#define ZX_BTI_PERM_WRITE 2u
#define ZX_BTI_PERM_EXECUTE 4u
#define ZX_BTI_COMPRESS 8u
#define ZX_BTI_CONTIGUOUS 16u
#define ZX_JOB_CRITICAL_PROCESS_RETCODE_NONZERO 1u
#define ZX_SYSTEM_EVENT_OUT_OF_MEMORY 1u
#define ZX_SYSTEM_EVENT_MEMORY_PRESSURE_CRITICAL 2u
#define ZX_SYSTEM_EVENT_MEMORY_PRESSURE_WARNING 3u
#define ZX_SYSTEM_EVENT_MEMORY_PRESSURE_NORMAL 4u
#define ZX_SYSTEM_EVENT_IMMINENT_OUT_OF_MEMORY 5u
#define ZX_SYSTEM_MEMORY_STALL_SOME 0u
#define ZX_SYSTEM_MEMORY_STALL_FULL 1u
#define ZX_CPU_SET_MAX_CPUS 512
#define ZX_CPU_SET_BITS_PER_WORD 64
#define ZX_PROCESS_SHARED 1u
typedef uint32_t zx_handle_t;
typedef uint32_t zx_clock_t;
typedef uint32_t zx_signals_t;
typedef uint64_t zx_koid_t;
typedef uint32_t zx_vm_option_t;
typedef uint32_t zx_stream_seek_origin_t;
typedef uint32_t zx_obj_type_t;
typedef uint32_t zx_handle_op_t;
typedef int32_t zx_status_t;

struct zx_wait_item {
  zx_handle_t handle;
  zx_signals_t waitfor;
  zx_signals_t pending;
};

struct zx_vmo_lock_state {
  uint64_t offset;
  uint64_t size;
  uint64_t discarded_offset;
  uint64_t discarded_size;
};

struct zx_pager_vmo_stats {
  uint32_t modified;
};

typedef size_t zx_vaddr_t;
typedef size_t zx_paddr_t;
typedef uint32_t zx_paddr32_t;
typedef size_t zx_gpaddr_t;
typedef uint64_t zx_off_t;

struct zx_iovec {
  void *buffer;
  size_t capacity;
};

typedef uint32_t zx_system_event_type_t;
typedef uint32_t zx_system_memory_stall_type_t;

struct zx_handle_info {
  zx_handle_t handle;
  zx_obj_type_t type;
  zx_rights_t rights;
  uint32_t unused;
};

struct zx_handle_disposition {
  zx_handle_op_t operation;
  zx_handle_t handle;
  zx_obj_type_t type;
  zx_rights_t rights;
  zx_status_t result;
};

typedef uint32_t zx_txid_t;

struct zx_channel_call_args {
  const void *wr_bytes;
  const zx_handle_t *wr_handles;
  void *rd_bytes;
  zx_handle_t *rd_handles;
  uint32_t wr_num_bytes;
  uint32_t wr_num_handles;
  uint32_t rd_num_bytes;
  uint32_t rd_num_handles;
};

struct zx_channel_call_etc_args {
  const void *wr_bytes;
  zx_handle_disposition_t *wr_handles;
  void *rd_bytes;
  zx_handle_info_t *rd_handles;
  uint32_t wr_num_bytes;
  uint32_t wr_num_handles;
  uint32_t rd_num_bytes;
  uint32_t rd_num_handles;
};

struct zx_channel_iovec {
  const void *buffer;
  uint32_t capacity;
  uint32_t reserved;
};

struct zx_cpu_set {
  uint64_t mask[8];
};

typedef int32_t zx_futex_storage_t;
#define ZX_HANDLE_INVALID 0u
#define ZX_HANDLE_FIXED_BITS_MASK 3u
#define ZX_CLOCK_MONOTONIC 0u
#define ZX_CLOCK_BOOT 1u
#define ZX_CLOCK_THREAD 2u
#define __ZX_OBJECT_SIGNAL_ALL 0xffffffu
#define __ZX_OBJECT_READABLE 1u
#define __ZX_OBJECT_WRITABLE 2u
#define __ZX_OBJECT_PEER_CLOSED 4u
#define __ZX_OBJECT_SIGNALED 8u
#define __ZX_OBJECT_SIGNAL_4 16u
#define __ZX_OBJECT_SIGNAL_5 32u
#define __ZX_OBJECT_SIGNAL_6 64u
#define __ZX_OBJECT_SIGNAL_7 128u
#define __ZX_OBJECT_SIGNAL_8 0x100u
#define __ZX_OBJECT_SIGNAL_9 0x200u
#define __ZX_OBJECT_SIGNAL_10 0x400u
#define __ZX_OBJECT_SIGNAL_11 0x800u
#define __ZX_OBJECT_SIGNAL_12 0x1000u
#define __ZX_OBJECT_SIGNAL_13 0x2000u
#define __ZX_OBJECT_SIGNAL_14 0x4000u
#define __ZX_OBJECT_SIGNAL_15 0x8000u
#define __ZX_OBJECT_SIGNAL_16 0x10000u
#define __ZX_OBJECT_SIGNAL_17 0x20000u
#define __ZX_OBJECT_SIGNAL_18 0x40000u
#define __ZX_OBJECT_SIGNAL_19 0x80000u
#define __ZX_OBJECT_SIGNAL_20 0x100000u
#define __ZX_OBJECT_SIGNAL_21 0x200000u
#define __ZX_OBJECT_SIGNAL_22 0x400000u
#define __ZX_OBJECT_HANDLE_CLOSED 0x800000u
#define ZX_SIGNAL_NONE 0u
#define ZX_USER_SIGNAL_ALL 0xff000000u
#define ZX_USER_SIGNAL_0 0x1000000u
#define ZX_USER_SIGNAL_1 0x2000000u
#define ZX_USER_SIGNAL_2 0x4000000u
#define ZX_USER_SIGNAL_3 0x8000000u
#define ZX_USER_SIGNAL_4 0x10000000u
#define ZX_USER_SIGNAL_5 0x20000000u
#define ZX_USER_SIGNAL_6 0x40000000u
#define ZX_USER_SIGNAL_7 0x80000000u
#define ZX_SIGNAL_HANDLE_CLOSED 0x800000u
#define ZX_EVENT_SIGNALED 8u
#define ZX_EVENT_SIGNAL_MASK 0xff000008u
#define ZX_EVENTPAIR_SIGNALED 8u
#define ZX_EVENTPAIR_PEER_CLOSED 4u
#define ZX_EVENTPAIR_SIGNAL_MASK 0xff00000cu
#define ZX_CHANNEL_READABLE 1u
#define ZX_CHANNEL_WRITABLE 2u
#define ZX_CHANNEL_PEER_CLOSED 4u
#define ZX_CLOCK_STARTED 16u
#define ZX_CLOCK_UPDATED 32u
#define ZX_SOCKET_READABLE 1u
#define ZX_SOCKET_WRITABLE 2u
#define ZX_SOCKET_PEER_CLOSED 4u
#define ZX_SOCKET_PEER_WRITE_DISABLED 16u
#define ZX_SOCKET_WRITE_DISABLED 32u
#define ZX_SOCKET_CONTROL_READABLE 64u
#define ZX_SOCKET_CONTROL_WRITABLE 128u
#define ZX_SOCKET_READ_THRESHOLD 0x400u
#define ZX_SOCKET_WRITE_THRESHOLD 0x800u
#define ZX_FIFO_READABLE 1u
#define ZX_FIFO_WRITABLE 2u
#define ZX_FIFO_PEER_CLOSED 4u
#define ZX_TASK_TERMINATED 8u
#define ZX_JOB_TERMINATED 8u
#define ZX_JOB_NO_JOBS 16u
#define ZX_JOB_NO_PROCESSES 32u
#define ZX_PROCESS_TERMINATED 8u
#define ZX_THREAD_TERMINATED 8u
#define ZX_THREAD_RUNNING 16u
#define ZX_THREAD_SUSPENDED 32u
#define ZX_LOG_READABLE 1u
#define ZX_LOG_WRITABLE 2u
#define ZX_TIMER_SIGNALED 8u
#define ZX_VMO_ZERO_CHILDREN 8u
#define ZX_IOB_PEER_CLOSED 4u
#define ZX_COUNTER_SIGNALED 8u
#define ZX_COUNTER_POSITIVE 16u
#define ZX_COUNTER_NON_POSITIVE 32u
#define ZX_VIRTUAL_INTERRUPT_UNTRIGGERED 16u
#define ZX_KOID_INVALID 0uL
#define ZX_KOID_KERNEL 1uL
#define ZX_KOID_FIRST 0x400uL
#define ZX_VM_PERM_READ 1u
#define ZX_VM_PERM_WRITE 2u
#define ZX_VM_PERM_EXECUTE 4u
#define ZX_VM_COMPACT 8u
#define ZX_VM_SPECIFIC 16u
#define ZX_VM_SPECIFIC_OVERWRITE 32u
#define ZX_VM_CAN_MAP_SPECIFIC 64u
#define ZX_VM_CAN_MAP_READ 128u
#define ZX_VM_CAN_MAP_WRITE 0x100u
#define ZX_VM_CAN_MAP_EXECUTE 0x200u
#define ZX_VM_MAP_RANGE 0x400u
#define ZX_VM_REQUIRE_NON_RESIZABLE 0x800u
#define ZX_VM_ALLOW_FAULTS 0x1000u
#define ZX_VM_OFFSET_IS_UPPER_LIMIT 0x2000u
#define ZX_VM_PERM_READ_IF_XOM_UNSUPPORTED 0x4000u
#define ZX_VM_FAULT_BEYOND_STREAM_SIZE 0x8000u
#define ZX_VM_ALIGN_BASE 24
#define ZX_VM_ALIGN_1KB 0xa000000u
#define ZX_VM_ALIGN_2KB 0xb000000u
#define ZX_VM_ALIGN_4KB 0xc000000u
#define ZX_VM_ALIGN_8KB 0xd000000u
#define ZX_VM_ALIGN_16KB 0xe000000u
#define ZX_VM_ALIGN_32KB 0xf000000u
#define ZX_VM_ALIGN_64KB 0x10000000u
#define ZX_VM_ALIGN_128KB 0x11000000u
#define ZX_VM_ALIGN_256KB 0x12000000u
#define ZX_VM_ALIGN_512KB 0x13000000u
#define ZX_VM_ALIGN_1MB 0x14000000u
#define ZX_VM_ALIGN_2MB 0x15000000u
#define ZX_VM_ALIGN_4MB 0x16000000u
#define ZX_VM_ALIGN_8MB 0x17000000u
#define ZX_VM_ALIGN_16MB 0x18000000u
#define ZX_VM_ALIGN_32MB 0x19000000u
#define ZX_VM_ALIGN_64MB 0x1a000000u
#define ZX_VM_ALIGN_128MB 0x1b000000u
#define ZX_VM_ALIGN_256MB 0x1c000000u
#define ZX_VM_ALIGN_512MB 0x1d000000u
#define ZX_VM_ALIGN_1GB 0x1e000000u
#define ZX_VM_ALIGN_2GB 0x1f000000u
#define ZX_VM_ALIGN_4GB 0x20000000u
#define ZX_STREAM_SEEK_ORIGIN_START 0u
#define ZX_STREAM_SEEK_ORIGIN_CURRENT 1u
#define ZX_STREAM_SEEK_ORIGIN_END 2u
#define ZX_OBJ_TYPE_NONE 0u
#define ZX_OBJ_TYPE_PROCESS 1u
#define ZX_OBJ_TYPE_THREAD 2u
#define ZX_OBJ_TYPE_VMO 3u
#define ZX_OBJ_TYPE_CHANNEL 4u
#define ZX_OBJ_TYPE_EVENT 5u
#define ZX_OBJ_TYPE_PORT 6u
#define ZX_OBJ_TYPE_INTERRUPT 9u
#define ZX_OBJ_TYPE_PCI_DEVICE 11u
#define ZX_OBJ_TYPE_DEBUGLOG 12u
#define ZX_OBJ_TYPE_SOCKET 14u
#define ZX_OBJ_TYPE_RESOURCE 15u
#define ZX_OBJ_TYPE_EVENTPAIR 16u
#define ZX_OBJ_TYPE_JOB 17u
#define ZX_OBJ_TYPE_VMAR 18u
#define ZX_OBJ_TYPE_FIFO 19u
#define ZX_OBJ_TYPE_GUEST 20u
#define ZX_OBJ_TYPE_VCPU 21u
#define ZX_OBJ_TYPE_TIMER 22u
#define ZX_OBJ_TYPE_IOMMU 23u
#define ZX_OBJ_TYPE_BTI 24u
#define ZX_OBJ_TYPE_PROFILE 25u
#define ZX_OBJ_TYPE_PMT 26u
#define ZX_OBJ_TYPE_SUSPEND_TOKEN 27u
#define ZX_OBJ_TYPE_PAGER 28u
#define ZX_OBJ_TYPE_EXCEPTION 29u
#define ZX_OBJ_TYPE_CLOCK 30u
#define ZX_OBJ_TYPE_STREAM 31u
#define ZX_OBJ_TYPE_MSI 32u
#define ZX_OBJ_TYPE_IOB 33u
#define ZX_OBJ_TYPE_COUNTER 34u
#define ZX_OBJ_TYPE_IOB_SHARED_REGION 35u
#define ZX_OBJ_TYPE_SAMPLER 36u
#define ZX_OBJ_TYPE_LOG 12u
#define ZX_OBJ_TYPE_MSI_ALLOCATION 32u
#define ZX_OBJ_TYPE_UPPER_BOUND 64u
#define ZX_HANDLE_OP_MOVE 0u
#define ZX_HANDLE_OP_DUPLICATE 1u
#define ZX_VM_FLAG_PERM_READ 1u
#define ZX_VM_FLAG_PERM_WRITE 2u
#define ZX_VM_FLAG_PERM_EXECUTE 4u
#define ZX_VM_FLAG_COMPACT 8u
#define ZX_VM_FLAG_SPECIFIC 16u
#define ZX_VM_FLAG_SPECIFIC_OVERWRITE 32u
#define ZX_VM_FLAG_CAN_MAP_SPECIFIC 64u
#define ZX_VM_FLAG_CAN_MAP_READ 128u
#define ZX_VM_FLAG_CAN_MAP_WRITE 0x100u
#define ZX_VM_FLAG_CAN_MAP_EXECUTE 0x200u
#define ZX_VM_FLAG_MAP_RANGE 0x400u
#define ZX_VM_FLAG_REQUIRE_NON_RESIZABLE 0x800u

__END_CDECLS

#if __ZIRCONIA_API_2021
// Today this number stands for the boot timeline.
#define ZX_CLOCK_UTC 1u
#endif

#endif  // ZIRCON_TYPES_H_
