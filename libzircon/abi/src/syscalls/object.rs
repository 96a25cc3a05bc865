//! `<zircon/syscalls/object.h>`: info topics and properties.

use crate::*;

pub type zx_object_info_topic_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_handle_basic_t {
    pub koid: zx_koid_t,
    pub rights: zx_rights_t,
    pub r#type: zx_obj_type_t,
    pub related_koid: zx_koid_t,
    pub reserved: u32,
    pub padding1: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_handle_extended_t {
    pub r#type: zx_obj_type_t,
    pub handle_value: zx_handle_t,
    pub rights: zx_rights_t,
    pub reserved: u32,
    pub koid: zx_koid_t,
    pub related_koid: zx_koid_t,
    pub peer_owner_koid: zx_koid_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_handle_count_t {
    pub handle_count: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct zx_info_process_handle_stats_t {
    pub handle_count: [u32; 64],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_process_v1_t {
    pub return_code: i64,
    pub started: bool,
    pub exited: bool,
    pub debugger_attached: bool,
    pub padding1: [u8; 5],
}

pub type zx_info_process_v2_t = zx_info_process_t;

pub type zx_info_process_flags_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_process_t {
    pub return_code: i64,
    pub start_time: zx_instant_mono_t,
    pub flags: u32,
    pub padding1: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_job_t {
    pub return_code: i64,
    pub exited: bool,
    pub kill_on_oom: bool,
    pub debugger_attached: bool,
    pub padding1: [u8; 5],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_timer_t {
    pub options: u32,
    pub clock_id: zx_clock_t,
    pub deadline: zx_time_t,
    pub slack: zx_duration_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_stream_t {
    pub options: u32,
    pub padding1: [u8; 4],
    pub seek: zx_off_t,
    pub content_size: u64,
}

pub type zx_thread_state_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_thread_t {
    pub state: u32,
    pub wait_exception_channel_type: u32,
    pub cpu_affinity_mask: zx_cpu_set_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_thread_stats_t {
    pub total_runtime: zx_duration_t,
    pub last_scheduled_cpu: u32,
    pub padding1: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_task_stats_t {
    pub mem_mapped_bytes: usize,
    pub mem_private_bytes: usize,
    pub mem_shared_bytes: usize,
    pub mem_scaled_shared_bytes: usize,
    pub mem_fractional_scaled_shared_bytes: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_task_stats_v1_t {
    pub mem_mapped_bytes: usize,
    pub mem_private_bytes: usize,
    pub mem_shared_bytes: usize,
    pub mem_scaled_shared_bytes: usize,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_vmar_t {
    pub base: usize,
    pub len: usize,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_bti_t {
    pub minimum_contiguity: u64,
    pub aspace_size: u64,
    pub pmo_count: u64,
    pub quarantine_count: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_socket_t {
    pub options: u32,
    pub padding1: [u8; 4],
    pub rx_buf_max: usize,
    pub rx_buf_size: usize,
    pub rx_buf_available: usize,
    pub tx_buf_max: usize,
    pub tx_buf_size: usize,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_maps_mapping_t {
    pub mmu_flags: u32,
    pub padding1: [u8; 4],
    pub vmo_koid: zx_koid_t,
    pub vmo_offset: u64,
    pub committed_bytes: u64,
    pub populated_bytes: u64,
    pub committed_private_bytes: u64,
    pub populated_private_bytes: u64,
    pub committed_scaled_bytes: u64,
    pub populated_scaled_bytes: u64,
    pub committed_fractional_scaled_bytes: u64,
    pub populated_fractional_scaled_bytes: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_maps_mapping_v2_t {
    pub mmu_flags: u32,
    pub padding1: [u8; 4],
    pub vmo_koid: zx_koid_t,
    pub vmo_offset: u64,
    pub committed_pages: u64,
    pub populated_pages: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_maps_mapping_v1_t {
    pub mmu_flags: u32,
    pub padding1: [u8; 4],
    pub vmo_koid: zx_koid_t,
    pub vmo_offset: u64,
    pub committed_pages: u64,
}

pub type zx_info_maps_type_t = u32;

#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_info_maps_details_t {
    pub mapping: zx_info_maps_mapping_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_info_maps_t {
    pub name: [c_char; ZX_MAX_NAME_LEN],
    pub base: zx_vaddr_t,
    pub size: usize,
    pub depth: usize,
    pub r#type: zx_info_maps_type_t,
    pub padding1: [u8; 4],
    pub u: zx_info_maps_details_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_info_maps_details_v2_t {
    pub mapping: zx_info_maps_mapping_v2_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_info_maps_v2_t {
    pub name: [c_char; ZX_MAX_NAME_LEN],
    pub base: zx_vaddr_t,
    pub size: usize,
    pub depth: usize,
    pub r#type: zx_info_maps_type_t,
    pub padding1: [u8; 4],
    pub u: zx_info_maps_details_v2_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_info_maps_details_v1_t {
    pub mapping: zx_info_maps_mapping_v1_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_info_maps_v1_t {
    pub name: [c_char; ZX_MAX_NAME_LEN],
    pub base: zx_vaddr_t,
    pub size: usize,
    pub depth: usize,
    pub r#type: zx_info_maps_type_t,
    pub padding1: [u8; 4],
    pub u: zx_info_maps_details_v1_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_vmo_t {
    pub koid: zx_koid_t,
    pub name: [c_char; ZX_MAX_NAME_LEN],
    pub size_bytes: u64,
    pub parent_koid: zx_koid_t,
    pub num_children: usize,
    pub num_mappings: usize,
    pub share_count: usize,
    pub flags: u32,
    pub padding1: [u8; 4],
    pub committed_bytes: u64,
    pub handle_rights: zx_rights_t,
    pub cache_policy: u32,
    pub metadata_bytes: u64,
    pub committed_change_events: u64,
    pub populated_bytes: u64,
    pub committed_private_bytes: u64,
    pub populated_private_bytes: u64,
    pub committed_scaled_bytes: u64,
    pub populated_scaled_bytes: u64,
    pub committed_fractional_scaled_bytes: u64,
    pub populated_fractional_scaled_bytes: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_vmo_v3_t {
    pub koid: zx_koid_t,
    pub name: [c_char; ZX_MAX_NAME_LEN],
    pub size_bytes: u64,
    pub parent_koid: zx_koid_t,
    pub num_children: usize,
    pub num_mappings: usize,
    pub share_count: usize,
    pub flags: u32,
    pub padding1: [u8; 4],
    pub committed_bytes: u64,
    pub handle_rights: zx_rights_t,
    pub cache_policy: u32,
    pub metadata_bytes: u64,
    pub committed_change_events: u64,
    pub populated_bytes: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_vmo_v2_t {
    pub koid: zx_koid_t,
    pub name: [c_char; ZX_MAX_NAME_LEN],
    pub size_bytes: u64,
    pub parent_koid: zx_koid_t,
    pub num_children: usize,
    pub num_mappings: usize,
    pub share_count: usize,
    pub flags: u32,
    pub padding1: [u8; 4],
    pub committed_bytes: u64,
    pub handle_rights: zx_rights_t,
    pub cache_policy: u32,
    pub metadata_bytes: u64,
    pub committed_change_events: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_vmo_v1_t {
    pub koid: zx_koid_t,
    pub name: [c_char; ZX_MAX_NAME_LEN],
    pub size_bytes: u64,
    pub parent_koid: zx_koid_t,
    pub num_children: usize,
    pub num_mappings: usize,
    pub share_count: usize,
    pub flags: u32,
    pub padding1: [u8; 4],
    pub committed_bytes: u64,
    pub handle_rights: zx_rights_t,
    pub cache_policy: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_64_info_guest_stats_t {
    pub cpu_number: u32,
    pub flags: u32,
    pub vm_entries: u64,
    pub vm_exits: u64,
    pub interrupts: u64,
    pub interrupt_windows: u64,
    pub cpuid_instructions: u64,
    pub hlt_instructions: u64,
    pub control_register_accesses: u64,
    pub io_instructions: u64,
    pub rdmsr_instructions: u64,
    pub wrmsr_instructions: u64,
    pub ept_violations: u64,
    pub xsetbv_instructions: u64,
    pub pause_instructions: u64,
    pub vmcall_instructions: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_task_runtime_t {
    pub cpu_time: zx_duration_t,
    pub queue_time: zx_duration_t,
    pub page_fault_time: zx_duration_t,
    pub lock_contention_time: zx_duration_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_task_runtime_v1_t {
    pub cpu_time: zx_duration_t,
    pub queue_time: zx_duration_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_cpu_stats_t {
    pub cpu_number: u32,
    pub flags: u32,
    pub idle_time: zx_duration_t,
    pub normalized_busy_time: zx_duration_t,
    pub reschedules: u64,
    pub context_switches: u64,
    pub irq_preempts: u64,
    pub preempts: u64,
    pub yields: u64,
    pub ints: u64,
    pub timer_ints: u64,
    pub timers: u64,
    pub page_faults: u64,
    pub exceptions: u64,
    pub syscalls: u64,
    pub reschedule_ipis: u64,
    pub generic_ipis: u64,
    pub active_energy_consumption_nj: u64,
    pub idle_energy_consumption_nj: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_kmem_stats_t {
    pub total_bytes: u64,
    pub free_bytes: u64,
    pub free_loaned_bytes: u64,
    pub wired_bytes: u64,
    pub total_heap_bytes: u64,
    pub free_heap_bytes: u64,
    pub vmo_bytes: u64,
    pub mmu_overhead_bytes: u64,
    pub ipc_bytes: u64,
    pub cache_bytes: u64,
    pub slab_bytes: u64,
    pub zram_bytes: u64,
    pub other_bytes: u64,
    pub vmo_reclaim_total_bytes: u64,
    pub vmo_reclaim_newest_bytes: u64,
    pub vmo_reclaim_oldest_bytes: u64,
    pub vmo_reclaim_disabled_bytes: u64,
    pub vmo_discardable_locked_bytes: u64,
    pub vmo_discardable_unlocked_bytes: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_kmem_stats_v1_t {
    pub total_bytes: u64,
    pub free_bytes: u64,
    pub wired_bytes: u64,
    pub total_heap_bytes: u64,
    pub free_heap_bytes: u64,
    pub vmo_bytes: u64,
    pub mmu_overhead_bytes: u64,
    pub ipc_bytes: u64,
    pub other_bytes: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_kmem_stats_extended_t {
    pub total_bytes: u64,
    pub free_bytes: u64,
    pub wired_bytes: u64,
    pub total_heap_bytes: u64,
    pub free_heap_bytes: u64,
    pub vmo_bytes: u64,
    pub vmo_pager_total_bytes: u64,
    pub vmo_pager_newest_bytes: u64,
    pub vmo_pager_oldest_bytes: u64,
    pub vmo_discardable_locked_bytes: u64,
    pub vmo_discardable_unlocked_bytes: u64,
    pub mmu_overhead_bytes: u64,
    pub ipc_bytes: u64,
    pub other_bytes: u64,
    pub vmo_reclaim_disabled_bytes: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_kmem_stats_compression_t {
    pub uncompressed_storage_bytes: u64,
    pub compressed_storage_bytes: u64,
    pub compressed_fragmentation_bytes: u64,
    pub compression_time: zx_duration_t,
    pub decompression_time: zx_duration_t,
    pub total_page_compression_attempts: u64,
    pub failed_page_compression_attempts: u64,
    pub total_page_decompressions: u64,
    pub compressed_page_evictions: u64,
    pub eager_page_compressions: u64,
    pub memory_pressure_page_compressions: u64,
    pub critical_memory_page_compressions: u64,
    pub pages_decompressed_unit_ns: u64,
    pub pages_decompressed_within_log_time: [u64; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_resource_t {
    pub kind: u32,
    pub flags: u32,
    pub base: u64,
    pub size: usize,
    pub name: [c_char; ZX_MAX_NAME_LEN],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_msi_t {
    pub target_addr: u64,
    pub target_data: u32,
    pub base_irq_id: u32,
    pub num_irq: u32,
    pub interrupt_count: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_vcpu_t {
    pub flags: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_iob_t {
    pub options: u64,
    pub region_count: u32,
    pub padding1: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_memory_stall_t {
    pub stall_time_some: zx_duration_t,
    pub stall_time_full: zx_duration_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_info_interrupt_t {
    pub options: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_iob_region_info_t {
    pub region: zx_iob_region_t,
    pub koid: zx_koid_t,
}

pub type zx_info_guest_stats_t = zx_x86_64_info_guest_stats_t;

pub const ZX_INFO_NONE: u32 = 0;
pub const ZX_INFO_HANDLE_VALID: u32 = 1;
pub const ZX_INFO_HANDLE_BASIC: u32 = 2;
pub const ZX_INFO_PROCESS_V1: u32 = 3;
pub const ZX_INFO_PROCESS_V2: u32 = 0x1000_0003;
pub const ZX_INFO_PROCESS: u32 = 0x1000_0003;
pub const ZX_INFO_PROCESS_THREADS: u32 = 4;
pub const ZX_INFO_VMAR: u32 = 7;
pub const ZX_INFO_JOB_CHILDREN: u32 = 8;
pub const ZX_INFO_JOB_PROCESSES: u32 = 9;
pub const ZX_INFO_THREAD: u32 = 10;
pub const ZX_INFO_THREAD_EXCEPTION_REPORT_V1: u32 = 11;
pub const ZX_INFO_THREAD_EXCEPTION_REPORT: u32 = 0x1000_000b;
pub const ZX_INFO_TASK_STATS_V1: u32 = 12;
pub const ZX_INFO_TASK_STATS: u32 = 0x1000_000c;
pub const ZX_INFO_PROCESS_MAPS_V1: u32 = 13;
pub const ZX_INFO_PROCESS_MAPS_V2: u32 = 0x1000_000d;
pub const ZX_INFO_PROCESS_MAPS: u32 = 0x2000_000d;
pub const ZX_INFO_PROCESS_VMOS_V1: u32 = 14;
pub const ZX_INFO_PROCESS_VMOS_V2: u32 = 0x1000_000e;
pub const ZX_INFO_PROCESS_VMOS_V3: u32 = 0x2000_000e;
pub const ZX_INFO_PROCESS_VMOS: u32 = 0x3000_000e;
pub const ZX_INFO_THREAD_STATS: u32 = 15;
pub const ZX_INFO_CPU_STATS: u32 = 16;
pub const ZX_INFO_KMEM_STATS: u32 = 0x1000_0011;
pub const ZX_INFO_KMEM_STATS_V1: u32 = 17;
pub const ZX_INFO_RESOURCE: u32 = 18;
pub const ZX_INFO_HANDLE_COUNT: u32 = 19;
pub const ZX_INFO_BTI: u32 = 20;
pub const ZX_INFO_PROCESS_HANDLE_STATS: u32 = 21;
pub const ZX_INFO_SOCKET: u32 = 22;
pub const ZX_INFO_VMO_V1: u32 = 23;
pub const ZX_INFO_VMO_V2: u32 = 0x1000_0017;
pub const ZX_INFO_VMO_V3: u32 = 0x2000_0017;
pub const ZX_INFO_VMO: u32 = 0x3000_0017;
pub const ZX_INFO_JOB: u32 = 24;
pub const ZX_INFO_TIMER: u32 = 25;
pub const ZX_INFO_STREAM: u32 = 26;
pub const ZX_INFO_HANDLE_TABLE: u32 = 27;
pub const ZX_INFO_MSI: u32 = 28;
pub const ZX_INFO_GUEST_STATS: u32 = 29;
pub const ZX_INFO_TASK_RUNTIME_V1: u32 = 30;
pub const ZX_INFO_TASK_RUNTIME: u32 = 0x1000_001e;
pub const ZX_INFO_KMEM_STATS_EXTENDED: u32 = 31;
pub const ZX_INFO_VCPU: u32 = 32;
pub const ZX_INFO_KMEM_STATS_COMPRESSION: u32 = 33;
pub const ZX_INFO_IOB: u32 = 34;
pub const ZX_INFO_IOB_REGIONS: u32 = 35;
pub const ZX_INFO_VMAR_MAPS: u32 = 36;
pub const ZX_INFO_POWER_DOMAINS: u32 = 37;
pub const ZX_INFO_MEMORY_STALL: u32 = 38;
pub const ZX_INFO_INTERRUPT: u32 = 39;
pub const ZX_INFO_CLOCK_MAPPED_SIZE: u32 = 40;

pub const ZX_TASK_RETCODE_SYSCALL_KILL: i64 = -1024;
pub const ZX_TASK_RETCODE_OOM_KILL: i64 = -1025;
pub const ZX_TASK_RETCODE_POLICY_KILL: i64 = -1026;
pub const ZX_TASK_RETCODE_VDSO_KILL: i64 = -1027;
pub const ZX_TASK_RETCODE_EXCEPTION_KILL: i64 = -1028;
pub const ZX_TASK_RETCODE_CRITICAL_PROCESS_KILL: i64 = -1029;

pub const ZX_INFO_INVALID_CPU: u32 = 0xffff_ffff;
pub const ZX_INFO_PROCESS_FLAG_STARTED: u32 = 1;
pub const ZX_INFO_PROCESS_FLAG_EXITED: u32 = 2;
pub const ZX_INFO_PROCESS_FLAG_DEBUGGER_ATTACHED: u32 = 4;
pub const ZX_INFO_MAPS_TYPE_NONE: u32 = 0;
pub const ZX_INFO_MAPS_TYPE_ASPACE: u32 = 1;
pub const ZX_INFO_MAPS_TYPE_VMAR: u32 = 2;
pub const ZX_INFO_MAPS_TYPE_MAPPING: u32 = 3;
pub const ZX_INFO_VMO_TYPE_PAGED: u32 = 1;
pub const ZX_INFO_VMO_TYPE_PHYSICAL: u32 = 0;
pub const ZX_INFO_VMO_RESIZABLE: u32 = 2;
pub const ZX_INFO_VMO_IS_COW_CLONE: u32 = 4;
pub const ZX_INFO_VMO_VIA_HANDLE: u32 = 8;
pub const ZX_INFO_VMO_VIA_MAPPING: u32 = 16;
pub const ZX_INFO_VMO_PAGER_BACKED: u32 = 32;
pub const ZX_INFO_VMO_CONTIGUOUS: u32 = 64;
pub const ZX_INFO_VMO_DISCARDABLE: u32 = 128;
pub const ZX_INFO_VMO_IMMUTABLE: u32 = 0x100;
pub const ZX_INFO_VMO_VIA_IOB_HANDLE: u32 = 0x200;
pub const ZX_INFO_VCPU_FLAG_KICKED: u32 = 1;
pub const ZX_INFO_CPU_STATS_FLAG_ONLINE: u32 = 1;

pub const ZX_PROP_NAME: u32 = 3;
pub const ZX_PROP_REGISTER_GS: u32 = 2;
pub const ZX_PROP_REGISTER_FS: u32 = 4;
pub const ZX_PROP_PROCESS_DEBUG_ADDR: u32 = 5;
pub const ZX_PROP_PROCESS_VDSO_BASE_ADDRESS: u32 = 6;
pub const ZX_PROP_PROCESS_BREAK_ON_LOAD: u32 = 7;
pub const ZX_PROP_PROCESS_HW_TRACE_CONTEXT_ID: u32 = 8;
pub const ZX_PROP_SOCKET_RX_THRESHOLD: u32 = 12;
pub const ZX_PROP_SOCKET_TX_THRESHOLD: u32 = 13;
pub const ZX_PROP_JOB_KILL_ON_OOM: u32 = 15;
pub const ZX_PROP_EXCEPTION_STATE: u32 = 16;
pub const ZX_PROP_VMO_CONTENT_SIZE: u32 = 17;
pub const ZX_PROP_EXCEPTION_STRATEGY: u32 = 18;
pub const ZX_PROP_STREAM_MODE_APPEND: u32 = 19;

pub const ZX_PROCESS_DEBUG_ADDR_BREAK_ON_SET: usize = 1;

pub const ZX_THREAD_STATE_NEW: u32 = 0;
pub const ZX_THREAD_STATE_RUNNING: u32 = 1;
pub const ZX_THREAD_STATE_SUSPENDED: u32 = 2;
pub const ZX_THREAD_STATE_BLOCKED: u32 = 3;
pub const ZX_THREAD_STATE_DYING: u32 = 4;
pub const ZX_THREAD_STATE_DEAD: u32 = 5;
pub const ZX_THREAD_STATE_BLOCKED_EXCEPTION: u32 = 0x103;
pub const ZX_THREAD_STATE_BLOCKED_SLEEPING: u32 = 0x203;
pub const ZX_THREAD_STATE_BLOCKED_FUTEX: u32 = 0x303;
pub const ZX_THREAD_STATE_BLOCKED_PORT: u32 = 0x403;
pub const ZX_THREAD_STATE_BLOCKED_CHANNEL: u32 = 0x503;
pub const ZX_THREAD_STATE_BLOCKED_WAIT_ONE: u32 = 0x603;
pub const ZX_THREAD_STATE_BLOCKED_WAIT_MANY: u32 = 0x703;
pub const ZX_THREAD_STATE_BLOCKED_INTERRUPT: u32 = 0x803;
pub const ZX_THREAD_STATE_BLOCKED_PAGER: u32 = 0x903;

pub const ZX_EXCEPTION_STATE_TRY_NEXT: u32 = 0;
pub const ZX_EXCEPTION_STATE_HANDLED: u32 = 1;
pub const ZX_EXCEPTION_STATE_THREAD_EXIT: u32 = 2;
pub const ZX_EXCEPTION_STRATEGY_FIRST_CHANCE: u32 = 0;
pub const ZX_EXCEPTION_STRATEGY_SECOND_CHANCE: u32 = 1;
