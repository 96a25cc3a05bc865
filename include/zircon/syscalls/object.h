// Generated from libzircon/abi/src/syscalls/object.rs; do not edit.
//
// <zircon/syscalls/object.h>: info topics and properties.

#ifndef ZIRCON_SYSCALLS_OBJECT_H_
#define ZIRCON_SYSCALLS_OBJECT_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/syscalls/iob.h>
#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_info_handle_basic zx_info_handle_basic_t;
typedef struct zx_info_handle_extended zx_info_handle_extended_t;
typedef struct zx_info_handle_count zx_info_handle_count_t;
typedef struct zx_info_process_handle_stats zx_info_process_handle_stats_t;
typedef struct zx_info_process_v1 zx_info_process_v1_t;
typedef struct zx_info_process zx_info_process_t;
typedef struct zx_info_job zx_info_job_t;
typedef struct zx_info_timer zx_info_timer_t;
typedef struct zx_info_stream zx_info_stream_t;
typedef struct zx_info_thread zx_info_thread_t;
typedef struct zx_info_thread_stats zx_info_thread_stats_t;
typedef struct zx_info_task_stats zx_info_task_stats_t;
typedef struct zx_info_task_stats_v1 zx_info_task_stats_v1_t;
typedef struct zx_info_vmar zx_info_vmar_t;
typedef struct zx_info_bti zx_info_bti_t;
typedef struct zx_info_socket zx_info_socket_t;
typedef struct zx_info_maps_mapping zx_info_maps_mapping_t;
typedef struct zx_info_maps_mapping_v2 zx_info_maps_mapping_v2_t;
typedef struct zx_info_maps_mapping_v1 zx_info_maps_mapping_v1_t;
typedef union zx_info_maps_details zx_info_maps_details_t;
typedef struct zx_info_maps zx_info_maps_t;
typedef union zx_info_maps_details_v2 zx_info_maps_details_v2_t;
typedef struct zx_info_maps_v2 zx_info_maps_v2_t;
typedef union zx_info_maps_details_v1 zx_info_maps_details_v1_t;
typedef struct zx_info_maps_v1 zx_info_maps_v1_t;
typedef struct zx_info_vmo zx_info_vmo_t;
typedef struct zx_info_vmo_v3 zx_info_vmo_v3_t;
typedef struct zx_info_vmo_v2 zx_info_vmo_v2_t;
typedef struct zx_info_vmo_v1 zx_info_vmo_v1_t;
typedef struct zx_x86_64_info_guest_stats zx_x86_64_info_guest_stats_t;
typedef struct zx_info_task_runtime zx_info_task_runtime_t;
typedef struct zx_info_task_runtime_v1 zx_info_task_runtime_v1_t;
typedef struct zx_info_cpu_stats zx_info_cpu_stats_t;
typedef struct zx_info_kmem_stats zx_info_kmem_stats_t;
typedef struct zx_info_kmem_stats_v1 zx_info_kmem_stats_v1_t;
typedef struct zx_info_kmem_stats_extended zx_info_kmem_stats_extended_t;
typedef struct zx_info_kmem_stats_compression zx_info_kmem_stats_compression_t;
typedef struct zx_info_resource zx_info_resource_t;
typedef struct zx_info_msi zx_info_msi_t;
typedef struct zx_info_vcpu zx_info_vcpu_t;
typedef struct zx_info_iob zx_info_iob_t;
typedef struct zx_info_memory_stall zx_info_memory_stall_t;
typedef struct zx_info_interrupt zx_info_interrupt_t;
typedef struct zx_iob_region_info zx_iob_region_info_t;

#define ZX_INFO_NONE 0u
#define ZX_INFO_HANDLE_VALID 1u
#define ZX_INFO_HANDLE_BASIC 2u
#define ZX_INFO_PROCESS_V1 3u
#define ZX_INFO_PROCESS_V2 0x10000003u
#define ZX_INFO_PROCESS 0x10000003u
#define ZX_INFO_PROCESS_THREADS 4u
#define ZX_INFO_VMAR 7u
#define ZX_INFO_JOB_CHILDREN 8u
#define ZX_INFO_JOB_PROCESSES 9u
#define ZX_INFO_THREAD 10u
#define ZX_INFO_THREAD_EXCEPTION_REPORT_V1 11u
#define ZX_INFO_THREAD_EXCEPTION_REPORT 0x1000000bu
#define ZX_INFO_TASK_STATS_V1 12u
#define ZX_INFO_TASK_STATS 0x1000000cu
#define ZX_INFO_PROCESS_MAPS_V1 13u
#define ZX_INFO_PROCESS_MAPS_V2 0x1000000du
#define ZX_INFO_PROCESS_MAPS 0x2000000du
#define ZX_INFO_PROCESS_VMOS_V1 14u
#define ZX_INFO_PROCESS_VMOS_V2 0x1000000eu
#define ZX_INFO_PROCESS_VMOS_V3 0x2000000eu
#define ZX_INFO_PROCESS_VMOS 0x3000000eu
#define ZX_INFO_THREAD_STATS 15u
#define ZX_INFO_CPU_STATS 16u
#define ZX_INFO_KMEM_STATS 0x10000011u
#define ZX_INFO_KMEM_STATS_V1 17u
#define ZX_INFO_RESOURCE 18u
#define ZX_INFO_HANDLE_COUNT 19u
#define ZX_INFO_BTI 20u
#define ZX_INFO_PROCESS_HANDLE_STATS 21u
#define ZX_INFO_SOCKET 22u
#define ZX_INFO_VMO_V1 23u
#define ZX_INFO_VMO_V2 0x10000017u
#define ZX_INFO_VMO_V3 0x20000017u
#define ZX_INFO_VMO 0x30000017u
#define ZX_INFO_JOB 24u
#define ZX_INFO_TIMER 25u
#define ZX_INFO_STREAM 26u
#define ZX_INFO_HANDLE_TABLE 27u
#define ZX_INFO_MSI 28u
#define ZX_INFO_GUEST_STATS 29u
#define ZX_INFO_TASK_RUNTIME_V1 30u
#define ZX_INFO_TASK_RUNTIME 0x1000001eu
#define ZX_INFO_KMEM_STATS_EXTENDED 31u
#define ZX_INFO_VCPU 32u
#define ZX_INFO_KMEM_STATS_COMPRESSION 33u
#define ZX_INFO_IOB 34u
#define ZX_INFO_IOB_REGIONS 35u
#define ZX_INFO_VMAR_MAPS 36u
#define ZX_INFO_POWER_DOMAINS 37u
#define ZX_INFO_MEMORY_STALL 38u
#define ZX_INFO_INTERRUPT 39u
#define ZX_INFO_CLOCK_MAPPED_SIZE 40u
#define ZX_TASK_RETCODE_SYSCALL_KILL (-1024L)
#define ZX_TASK_RETCODE_OOM_KILL (-1025L)
#define ZX_TASK_RETCODE_POLICY_KILL (-1026L)
#define ZX_TASK_RETCODE_VDSO_KILL (-1027L)
#define ZX_TASK_RETCODE_EXCEPTION_KILL (-1028L)
#define ZX_TASK_RETCODE_CRITICAL_PROCESS_KILL (-1029L)
#define ZX_INFO_INVALID_CPU 0xffffffffu
#define ZX_INFO_PROCESS_FLAG_STARTED 1u
#define ZX_INFO_PROCESS_FLAG_EXITED 2u
#define ZX_INFO_PROCESS_FLAG_DEBUGGER_ATTACHED 4u
#define ZX_INFO_MAPS_TYPE_NONE 0u
#define ZX_INFO_MAPS_TYPE_ASPACE 1u
#define ZX_INFO_MAPS_TYPE_VMAR 2u
#define ZX_INFO_MAPS_TYPE_MAPPING 3u
#define ZX_INFO_VMO_TYPE_PAGED 1u
#define ZX_INFO_VMO_TYPE_PHYSICAL 0u
#define ZX_INFO_VMO_RESIZABLE 2u
#define ZX_INFO_VMO_IS_COW_CLONE 4u
#define ZX_INFO_VMO_VIA_HANDLE 8u
#define ZX_INFO_VMO_VIA_MAPPING 16u
#define ZX_INFO_VMO_PAGER_BACKED 32u
#define ZX_INFO_VMO_CONTIGUOUS 64u
#define ZX_INFO_VMO_DISCARDABLE 128u
#define ZX_INFO_VMO_IMMUTABLE 0x100u
#define ZX_INFO_VMO_VIA_IOB_HANDLE 0x200u
#define ZX_INFO_VCPU_FLAG_KICKED 1u
#define ZX_INFO_CPU_STATS_FLAG_ONLINE 1u
#define ZX_PROP_NAME 3u
#define ZX_PROP_REGISTER_GS 2u
#define ZX_PROP_REGISTER_FS 4u
#define ZX_PROP_PROCESS_DEBUG_ADDR 5u
#define ZX_PROP_PROCESS_VDSO_BASE_ADDRESS 6u
#define ZX_PROP_PROCESS_BREAK_ON_LOAD 7u
#define ZX_PROP_PROCESS_HW_TRACE_CONTEXT_ID 8u
#define ZX_PROP_SOCKET_RX_THRESHOLD 12u
#define ZX_PROP_SOCKET_TX_THRESHOLD 13u
#define ZX_PROP_JOB_KILL_ON_OOM 15u
#define ZX_PROP_EXCEPTION_STATE 16u
#define ZX_PROP_VMO_CONTENT_SIZE 17u
#define ZX_PROP_EXCEPTION_STRATEGY 18u
#define ZX_PROP_STREAM_MODE_APPEND 19u
#define ZX_PROCESS_DEBUG_ADDR_BREAK_ON_SET 1uL
#define ZX_THREAD_STATE_NEW 0u
#define ZX_THREAD_STATE_RUNNING 1u
#define ZX_THREAD_STATE_SUSPENDED 2u
#define ZX_THREAD_STATE_BLOCKED 3u
#define ZX_THREAD_STATE_DYING 4u
#define ZX_THREAD_STATE_DEAD 5u
#define ZX_THREAD_STATE_BLOCKED_EXCEPTION 0x103u
#define ZX_THREAD_STATE_BLOCKED_SLEEPING 0x203u
#define ZX_THREAD_STATE_BLOCKED_FUTEX 0x303u
#define ZX_THREAD_STATE_BLOCKED_PORT 0x403u
#define ZX_THREAD_STATE_BLOCKED_CHANNEL 0x503u
#define ZX_THREAD_STATE_BLOCKED_WAIT_ONE 0x603u
#define ZX_THREAD_STATE_BLOCKED_WAIT_MANY 0x703u
#define ZX_THREAD_STATE_BLOCKED_INTERRUPT 0x803u
#define ZX_THREAD_STATE_BLOCKED_PAGER 0x903u
#define ZX_EXCEPTION_STATE_TRY_NEXT 0u
#define ZX_EXCEPTION_STATE_HANDLED 1u
#define ZX_EXCEPTION_STATE_THREAD_EXIT 2u
#define ZX_EXCEPTION_STRATEGY_FIRST_CHANCE 0u
#define ZX_EXCEPTION_STRATEGY_SECOND_CHANCE 1u
typedef uint32_t zx_object_info_topic_t;

struct zx_info_handle_basic {
  zx_koid_t koid;
  zx_rights_t rights;
  zx_obj_type_t type;
  zx_koid_t related_koid;
  uint32_t reserved;
  uint8_t padding1[4];
};

struct zx_info_handle_extended {
  zx_obj_type_t type;
  zx_handle_t handle_value;
  zx_rights_t rights;
  uint32_t reserved;
  zx_koid_t koid;
  zx_koid_t related_koid;
  zx_koid_t peer_owner_koid;
};

struct zx_info_handle_count {
  uint32_t handle_count;
};

struct zx_info_process_handle_stats {
  uint32_t handle_count[64];
};

struct zx_info_process_v1 {
  int64_t return_code;
  bool started;
  bool exited;
  bool debugger_attached;
  uint8_t padding1[5];
};

struct zx_info_process {
  int64_t return_code;
  zx_instant_mono_t start_time;
  uint32_t flags;
  uint8_t padding1[4];
};

typedef zx_info_process_t zx_info_process_v2_t;
typedef uint32_t zx_info_process_flags_t;

struct zx_info_job {
  int64_t return_code;
  bool exited;
  bool kill_on_oom;
  bool debugger_attached;
  uint8_t padding1[5];
};

struct zx_info_timer {
  uint32_t options;
  zx_clock_t clock_id;
  zx_time_t deadline;
  zx_duration_t slack;
};

struct zx_info_stream {
  uint32_t options;
  uint8_t padding1[4];
  zx_off_t seek;
  uint64_t content_size;
};

typedef uint32_t zx_thread_state_t;

struct zx_info_thread {
  uint32_t state;
  uint32_t wait_exception_channel_type;
  zx_cpu_set_t cpu_affinity_mask;
};

struct zx_info_thread_stats {
  zx_duration_t total_runtime;
  uint32_t last_scheduled_cpu;
  uint8_t padding1[4];
};

struct zx_info_task_stats {
  size_t mem_mapped_bytes;
  size_t mem_private_bytes;
  size_t mem_shared_bytes;
  size_t mem_scaled_shared_bytes;
  uint64_t mem_fractional_scaled_shared_bytes;
};

struct zx_info_task_stats_v1 {
  size_t mem_mapped_bytes;
  size_t mem_private_bytes;
  size_t mem_shared_bytes;
  size_t mem_scaled_shared_bytes;
};

struct zx_info_vmar {
  size_t base;
  size_t len;
};

struct zx_info_bti {
  uint64_t minimum_contiguity;
  uint64_t aspace_size;
  uint64_t pmo_count;
  uint64_t quarantine_count;
};

struct zx_info_socket {
  uint32_t options;
  uint8_t padding1[4];
  size_t rx_buf_max;
  size_t rx_buf_size;
  size_t rx_buf_available;
  size_t tx_buf_max;
  size_t tx_buf_size;
};

struct zx_info_maps_mapping {
  uint32_t mmu_flags;
  uint8_t padding1[4];
  zx_koid_t vmo_koid;
  uint64_t vmo_offset;
  uint64_t committed_bytes;
  uint64_t populated_bytes;
  uint64_t committed_private_bytes;
  uint64_t populated_private_bytes;
  uint64_t committed_scaled_bytes;
  uint64_t populated_scaled_bytes;
  uint64_t committed_fractional_scaled_bytes;
  uint64_t populated_fractional_scaled_bytes;
};

struct zx_info_maps_mapping_v2 {
  uint32_t mmu_flags;
  uint8_t padding1[4];
  zx_koid_t vmo_koid;
  uint64_t vmo_offset;
  uint64_t committed_pages;
  uint64_t populated_pages;
};

struct zx_info_maps_mapping_v1 {
  uint32_t mmu_flags;
  uint8_t padding1[4];
  zx_koid_t vmo_koid;
  uint64_t vmo_offset;
  uint64_t committed_pages;
};

typedef uint32_t zx_info_maps_type_t;

union zx_info_maps_details {
  zx_info_maps_mapping_t mapping;
};

struct zx_info_maps {
  char name[ZX_MAX_NAME_LEN];
  zx_vaddr_t base;
  size_t size;
  size_t depth;
  zx_info_maps_type_t type;
  uint8_t padding1[4];
  zx_info_maps_details_t u;
};

union zx_info_maps_details_v2 {
  zx_info_maps_mapping_v2_t mapping;
};

struct zx_info_maps_v2 {
  char name[ZX_MAX_NAME_LEN];
  zx_vaddr_t base;
  size_t size;
  size_t depth;
  zx_info_maps_type_t type;
  uint8_t padding1[4];
  zx_info_maps_details_v2_t u;
};

union zx_info_maps_details_v1 {
  zx_info_maps_mapping_v1_t mapping;
};

struct zx_info_maps_v1 {
  char name[ZX_MAX_NAME_LEN];
  zx_vaddr_t base;
  size_t size;
  size_t depth;
  zx_info_maps_type_t type;
  uint8_t padding1[4];
  zx_info_maps_details_v1_t u;
};

struct zx_info_vmo {
  zx_koid_t koid;
  char name[ZX_MAX_NAME_LEN];
  uint64_t size_bytes;
  zx_koid_t parent_koid;
  size_t num_children;
  size_t num_mappings;
  size_t share_count;
  uint32_t flags;
  uint8_t padding1[4];
  uint64_t committed_bytes;
  zx_rights_t handle_rights;
  uint32_t cache_policy;
  uint64_t metadata_bytes;
  uint64_t committed_change_events;
  uint64_t populated_bytes;
  uint64_t committed_private_bytes;
  uint64_t populated_private_bytes;
  uint64_t committed_scaled_bytes;
  uint64_t populated_scaled_bytes;
  uint64_t committed_fractional_scaled_bytes;
  uint64_t populated_fractional_scaled_bytes;
};

struct zx_info_vmo_v3 {
  zx_koid_t koid;
  char name[ZX_MAX_NAME_LEN];
  uint64_t size_bytes;
  zx_koid_t parent_koid;
  size_t num_children;
  size_t num_mappings;
  size_t share_count;
  uint32_t flags;
  uint8_t padding1[4];
  uint64_t committed_bytes;
  zx_rights_t handle_rights;
  uint32_t cache_policy;
  uint64_t metadata_bytes;
  uint64_t committed_change_events;
  uint64_t populated_bytes;
};

struct zx_info_vmo_v2 {
  zx_koid_t koid;
  char name[ZX_MAX_NAME_LEN];
  uint64_t size_bytes;
  zx_koid_t parent_koid;
  size_t num_children;
  size_t num_mappings;
  size_t share_count;
  uint32_t flags;
  uint8_t padding1[4];
  uint64_t committed_bytes;
  zx_rights_t handle_rights;
  uint32_t cache_policy;
  uint64_t metadata_bytes;
  uint64_t committed_change_events;
};

struct zx_info_vmo_v1 {
  zx_koid_t koid;
  char name[ZX_MAX_NAME_LEN];
  uint64_t size_bytes;
  zx_koid_t parent_koid;
  size_t num_children;
  size_t num_mappings;
  size_t share_count;
  uint32_t flags;
  uint8_t padding1[4];
  uint64_t committed_bytes;
  zx_rights_t handle_rights;
  uint32_t cache_policy;
};

struct zx_x86_64_info_guest_stats {
  uint32_t cpu_number;
  uint32_t flags;
  uint64_t vm_entries;
  uint64_t vm_exits;
  uint64_t interrupts;
  uint64_t interrupt_windows;
  uint64_t cpuid_instructions;
  uint64_t hlt_instructions;
  uint64_t control_register_accesses;
  uint64_t io_instructions;
  uint64_t rdmsr_instructions;
  uint64_t wrmsr_instructions;
  uint64_t ept_violations;
  uint64_t xsetbv_instructions;
  uint64_t pause_instructions;
  uint64_t vmcall_instructions;
};

struct zx_info_task_runtime {
  zx_duration_t cpu_time;
  zx_duration_t queue_time;
  zx_duration_t page_fault_time;
  zx_duration_t lock_contention_time;
};

struct zx_info_task_runtime_v1 {
  zx_duration_t cpu_time;
  zx_duration_t queue_time;
};

struct zx_info_cpu_stats {
  uint32_t cpu_number;
  uint32_t flags;
  zx_duration_t idle_time;
  zx_duration_t normalized_busy_time;
  uint64_t reschedules;
  uint64_t context_switches;
  uint64_t irq_preempts;
  uint64_t preempts;
  uint64_t yields;
  uint64_t ints;
  uint64_t timer_ints;
  uint64_t timers;
  uint64_t page_faults;
  uint64_t exceptions;
  uint64_t syscalls;
  uint64_t reschedule_ipis;
  uint64_t generic_ipis;
  uint64_t active_energy_consumption_nj;
  uint64_t idle_energy_consumption_nj;
};

struct zx_info_kmem_stats {
  uint64_t total_bytes;
  uint64_t free_bytes;
  uint64_t free_loaned_bytes;
  uint64_t wired_bytes;
  uint64_t total_heap_bytes;
  uint64_t free_heap_bytes;
  uint64_t vmo_bytes;
  uint64_t mmu_overhead_bytes;
  uint64_t ipc_bytes;
  uint64_t cache_bytes;
  uint64_t slab_bytes;
  uint64_t zram_bytes;
  uint64_t other_bytes;
  uint64_t vmo_reclaim_total_bytes;
  uint64_t vmo_reclaim_newest_bytes;
  uint64_t vmo_reclaim_oldest_bytes;
  uint64_t vmo_reclaim_disabled_bytes;
  uint64_t vmo_discardable_locked_bytes;
  uint64_t vmo_discardable_unlocked_bytes;
};

struct zx_info_kmem_stats_v1 {
  uint64_t total_bytes;
  uint64_t free_bytes;
  uint64_t wired_bytes;
  uint64_t total_heap_bytes;
  uint64_t free_heap_bytes;
  uint64_t vmo_bytes;
  uint64_t mmu_overhead_bytes;
  uint64_t ipc_bytes;
  uint64_t other_bytes;
};

struct zx_info_kmem_stats_extended {
  uint64_t total_bytes;
  uint64_t free_bytes;
  uint64_t wired_bytes;
  uint64_t total_heap_bytes;
  uint64_t free_heap_bytes;
  uint64_t vmo_bytes;
  uint64_t vmo_pager_total_bytes;
  uint64_t vmo_pager_newest_bytes;
  uint64_t vmo_pager_oldest_bytes;
  uint64_t vmo_discardable_locked_bytes;
  uint64_t vmo_discardable_unlocked_bytes;
  uint64_t mmu_overhead_bytes;
  uint64_t ipc_bytes;
  uint64_t other_bytes;
  uint64_t vmo_reclaim_disabled_bytes;
};

struct zx_info_kmem_stats_compression {
  uint64_t uncompressed_storage_bytes;
  uint64_t compressed_storage_bytes;
  uint64_t compressed_fragmentation_bytes;
  zx_duration_t compression_time;
  zx_duration_t decompression_time;
  uint64_t total_page_compression_attempts;
  uint64_t failed_page_compression_attempts;
  uint64_t total_page_decompressions;
  uint64_t compressed_page_evictions;
  uint64_t eager_page_compressions;
  uint64_t memory_pressure_page_compressions;
  uint64_t critical_memory_page_compressions;
  uint64_t pages_decompressed_unit_ns;
  uint64_t pages_decompressed_within_log_time[8];
};

struct zx_info_resource {
  uint32_t kind;
  uint32_t flags;
  uint64_t base;
  size_t size;
  char name[ZX_MAX_NAME_LEN];
};

struct zx_info_msi {
  uint64_t target_addr;
  uint32_t target_data;
  uint32_t base_irq_id;
  uint32_t num_irq;
  uint32_t interrupt_count;
};

struct zx_info_vcpu {
  uint32_t flags;
};

struct zx_info_iob {
  uint64_t options;
  uint32_t region_count;
  uint8_t padding1[4];
};

struct zx_info_memory_stall {
  zx_duration_t stall_time_some;
  zx_duration_t stall_time_full;
};

struct zx_info_interrupt {
  uint32_t options;
};

struct zx_iob_region_info {
  zx_iob_region_t region;
  zx_koid_t koid;
};

typedef zx_x86_64_info_guest_stats_t zx_info_guest_stats_t;

__END_CDECLS

#define __ZX_INFO_TOPIC(number, version) ((zx_object_info_topic_t)(version) << 28 | (number))
#define ZX_INFO_VMO_TYPE(flags) (ZX_INFO_VMO_TYPE_PAGED & (flags))
// A thread's state, without the reason for which it is blocked.
#define ZX_THREAD_STATE_BASIC(state) (0xFF & (state))

// These records have since lost fields, so their names go back to the versions of that year.
#if __ZIRCONIA_API_2021
#undef ZX_INFO_PROCESS
#define ZX_INFO_PROCESS ZX_INFO_PROCESS_V1
#define zx_info_process zx_info_process_v1
#define zx_info_process_t zx_info_process_v1_t

#undef ZX_INFO_PROCESS_MAPS
#define ZX_INFO_PROCESS_MAPS ZX_INFO_PROCESS_MAPS_V1
#define zx_info_maps zx_info_maps_v1
#define zx_info_maps_t zx_info_maps_v1_t
#define zx_info_maps_mapping zx_info_maps_mapping_v1
#define zx_info_maps_mapping_t zx_info_maps_mapping_v1_t

// That year, a page that snapshots shared was committed to only one of them.
#undef ZX_INFO_VMO
#define ZX_INFO_VMO ZX_INFO_VMO_V2
#undef ZX_INFO_PROCESS_VMOS
#define ZX_INFO_PROCESS_VMOS ZX_INFO_PROCESS_VMOS_V2
#define zx_info_vmo zx_info_vmo_v2
#define zx_info_vmo_t zx_info_vmo_v2_t
#endif

#endif  // ZIRCON_SYSCALLS_OBJECT_H_
