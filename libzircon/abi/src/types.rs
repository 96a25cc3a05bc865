//! `<zircon/types.h>`: handles, signals, and the options and records that many calls share.

use crate::*;

pub type zx_handle_t = u32;
pub type zx_status_t = i32;
pub type zx_clock_t = u32;
pub type zx_signals_t = u32;
pub type zx_koid_t = u64;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_wait_item_t {
    pub handle: zx_handle_t,
    pub waitfor: zx_signals_t,
    pub pending: zx_signals_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_vmo_lock_state_t {
    pub offset: u64,
    pub size: u64,
    pub discarded_offset: u64,
    pub discarded_size: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_pager_vmo_stats_t {
    pub modified: u32,
}

pub type zx_vm_option_t = u32;
pub type zx_vaddr_t = usize;
pub type zx_paddr_t = usize;
pub type zx_paddr32_t = u32;
pub type zx_gpaddr_t = usize;
pub type zx_off_t = u64;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_iovec_t {
    pub buffer: *mut c_void,
    pub capacity: usize,
}

pub type zx_stream_seek_origin_t = u32;
pub type zx_obj_type_t = u32;
pub type zx_system_event_type_t = u32;
pub type zx_system_memory_stall_type_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_handle_info_t {
    pub handle: zx_handle_t,
    pub r#type: zx_obj_type_t,
    pub rights: zx_rights_t,
    pub unused: u32,
}

pub type zx_handle_op_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_handle_disposition_t {
    pub operation: zx_handle_op_t,
    pub handle: zx_handle_t,
    pub r#type: zx_obj_type_t,
    pub rights: zx_rights_t,
    pub result: zx_status_t,
}

pub type zx_txid_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_channel_call_args_t {
    pub wr_bytes: *const c_void,
    pub wr_handles: *const zx_handle_t,
    pub rd_bytes: *mut c_void,
    pub rd_handles: *mut zx_handle_t,
    pub wr_num_bytes: u32,
    pub wr_num_handles: u32,
    pub rd_num_bytes: u32,
    pub rd_num_handles: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_channel_call_etc_args_t {
    pub wr_bytes: *const c_void,
    pub wr_handles: *mut zx_handle_disposition_t,
    pub rd_bytes: *mut c_void,
    pub rd_handles: *mut zx_handle_info_t,
    pub wr_num_bytes: u32,
    pub wr_num_handles: u32,
    pub rd_num_bytes: u32,
    pub rd_num_handles: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_channel_iovec_t {
    pub buffer: *const c_void,
    pub capacity: u32,
    pub reserved: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_cpu_set_t {
    pub mask: [u64; 8],
}

/// cbindgen:ignore
pub type zx_futex_t = i32;
pub type zx_futex_storage_t = i32;

pub const ZX_HANDLE_INVALID: zx_handle_t = 0;
pub const ZX_HANDLE_FIXED_BITS_MASK: zx_handle_t = 3;

pub const ZX_CLOCK_MONOTONIC: zx_clock_t = 0;
pub const ZX_CLOCK_BOOT: zx_clock_t = 1;
pub const ZX_CLOCK_THREAD: zx_clock_t = 2;

pub const __ZX_OBJECT_SIGNAL_ALL: zx_signals_t = 0xff_ffff;
pub const __ZX_OBJECT_READABLE: zx_signals_t = 1;
pub const __ZX_OBJECT_WRITABLE: zx_signals_t = 1 << 1;
pub const __ZX_OBJECT_PEER_CLOSED: zx_signals_t = 1 << 2;
pub const __ZX_OBJECT_SIGNALED: zx_signals_t = 1 << 3;
pub const __ZX_OBJECT_SIGNAL_4: zx_signals_t = 1 << 4;
pub const __ZX_OBJECT_SIGNAL_5: zx_signals_t = 1 << 5;
pub const __ZX_OBJECT_SIGNAL_6: zx_signals_t = 1 << 6;
pub const __ZX_OBJECT_SIGNAL_7: zx_signals_t = 1 << 7;
pub const __ZX_OBJECT_SIGNAL_8: zx_signals_t = 1 << 8;
pub const __ZX_OBJECT_SIGNAL_9: zx_signals_t = 1 << 9;
pub const __ZX_OBJECT_SIGNAL_10: zx_signals_t = 1 << 10;
pub const __ZX_OBJECT_SIGNAL_11: zx_signals_t = 1 << 11;
pub const __ZX_OBJECT_SIGNAL_12: zx_signals_t = 1 << 12;
pub const __ZX_OBJECT_SIGNAL_13: zx_signals_t = 1 << 13;
pub const __ZX_OBJECT_SIGNAL_14: zx_signals_t = 1 << 14;
pub const __ZX_OBJECT_SIGNAL_15: zx_signals_t = 1 << 15;
pub const __ZX_OBJECT_SIGNAL_16: zx_signals_t = 1 << 16;
pub const __ZX_OBJECT_SIGNAL_17: zx_signals_t = 1 << 17;
pub const __ZX_OBJECT_SIGNAL_18: zx_signals_t = 1 << 18;
pub const __ZX_OBJECT_SIGNAL_19: zx_signals_t = 1 << 19;
pub const __ZX_OBJECT_SIGNAL_20: zx_signals_t = 1 << 20;
pub const __ZX_OBJECT_SIGNAL_21: zx_signals_t = 1 << 21;
pub const __ZX_OBJECT_SIGNAL_22: zx_signals_t = 1 << 22;
pub const __ZX_OBJECT_HANDLE_CLOSED: zx_signals_t = 1 << 23;

pub const ZX_SIGNAL_NONE: zx_signals_t = 0x0;
pub const ZX_USER_SIGNAL_ALL: zx_signals_t = 0xff00_0000;
pub const ZX_USER_SIGNAL_0: zx_signals_t = 0x100_0000;
pub const ZX_USER_SIGNAL_1: zx_signals_t = 0x200_0000;
pub const ZX_USER_SIGNAL_2: zx_signals_t = 0x400_0000;
pub const ZX_USER_SIGNAL_3: zx_signals_t = 0x800_0000;
pub const ZX_USER_SIGNAL_4: zx_signals_t = 0x1000_0000;
pub const ZX_USER_SIGNAL_5: zx_signals_t = 0x2000_0000;
pub const ZX_USER_SIGNAL_6: zx_signals_t = 0x4000_0000;
pub const ZX_USER_SIGNAL_7: zx_signals_t = 0x8000_0000;
pub const ZX_SIGNAL_HANDLE_CLOSED: zx_signals_t = 0x80_0000;
pub const ZX_EVENT_SIGNALED: zx_signals_t = 0x8;
pub const ZX_EVENT_SIGNAL_MASK: zx_signals_t = 0xff00_0008;
pub const ZX_EVENTPAIR_SIGNALED: zx_signals_t = 0x8;
pub const ZX_EVENTPAIR_PEER_CLOSED: zx_signals_t = 0x4;
pub const ZX_EVENTPAIR_SIGNAL_MASK: zx_signals_t = 0xff00_000c;
pub const ZX_CHANNEL_READABLE: zx_signals_t = 0x1;
pub const ZX_CHANNEL_WRITABLE: zx_signals_t = 0x2;
pub const ZX_CHANNEL_PEER_CLOSED: zx_signals_t = 0x4;
pub const ZX_CLOCK_STARTED: zx_signals_t = 0x10;
pub const ZX_CLOCK_UPDATED: zx_signals_t = 0x20;
pub const ZX_SOCKET_READABLE: zx_signals_t = 0x1;
pub const ZX_SOCKET_WRITABLE: zx_signals_t = 0x2;
pub const ZX_SOCKET_PEER_CLOSED: zx_signals_t = 0x4;
pub const ZX_SOCKET_PEER_WRITE_DISABLED: zx_signals_t = 0x10;
pub const ZX_SOCKET_WRITE_DISABLED: zx_signals_t = 0x20;
pub const ZX_SOCKET_CONTROL_READABLE: zx_signals_t = 0x40;
pub const ZX_SOCKET_CONTROL_WRITABLE: zx_signals_t = 0x80;
pub const ZX_SOCKET_READ_THRESHOLD: zx_signals_t = 0x400;
pub const ZX_SOCKET_WRITE_THRESHOLD: zx_signals_t = 0x800;
pub const ZX_FIFO_READABLE: zx_signals_t = 0x1;
pub const ZX_FIFO_WRITABLE: zx_signals_t = 0x2;
pub const ZX_FIFO_PEER_CLOSED: zx_signals_t = 0x4;
pub const ZX_TASK_TERMINATED: zx_signals_t = 0x8;
pub const ZX_JOB_TERMINATED: zx_signals_t = 0x8;
pub const ZX_JOB_NO_JOBS: zx_signals_t = 0x10;
pub const ZX_JOB_NO_PROCESSES: zx_signals_t = 0x20;
pub const ZX_PROCESS_TERMINATED: zx_signals_t = 0x8;
pub const ZX_THREAD_TERMINATED: zx_signals_t = 0x8;
pub const ZX_THREAD_RUNNING: zx_signals_t = 0x10;
pub const ZX_THREAD_SUSPENDED: zx_signals_t = 0x20;
pub const ZX_LOG_READABLE: zx_signals_t = 0x1;
pub const ZX_LOG_WRITABLE: zx_signals_t = 0x2;
pub const ZX_TIMER_SIGNALED: zx_signals_t = 0x8;
pub const ZX_VMO_ZERO_CHILDREN: zx_signals_t = 0x8;
pub const ZX_IOB_PEER_CLOSED: zx_signals_t = 0x4;
pub const ZX_COUNTER_SIGNALED: zx_signals_t = 0x8;
pub const ZX_COUNTER_POSITIVE: zx_signals_t = 0x10;
pub const ZX_COUNTER_NON_POSITIVE: zx_signals_t = 0x20;
pub const ZX_VIRTUAL_INTERRUPT_UNTRIGGERED: zx_signals_t = 0x10;

pub const ZX_KOID_INVALID: zx_koid_t = 0;
pub const ZX_KOID_KERNEL: zx_koid_t = 1;
pub const ZX_KOID_FIRST: zx_koid_t = 1024;

pub const ZX_WAIT_MANY_MAX_ITEMS: usize = 64;

pub const ZX_VMO_RESIZABLE: u32 = 2;
pub const ZX_VMO_DISCARDABLE: u32 = 4;
pub const ZX_VMO_TRAP_DIRTY: u32 = 8;
pub const ZX_VMO_UNBOUNDED: u32 = 16;
pub const ZX_VMO_OP_COMMIT: u32 = 1;
pub const ZX_VMO_OP_DECOMMIT: u32 = 2;
pub const ZX_VMO_OP_LOCK: u32 = 3;
pub const ZX_VMO_OP_UNLOCK: u32 = 4;
pub const ZX_VMO_OP_CACHE_SYNC: u32 = 6;
pub const ZX_VMO_OP_CACHE_INVALIDATE: u32 = 7;
pub const ZX_VMO_OP_CACHE_CLEAN: u32 = 8;
pub const ZX_VMO_OP_CACHE_CLEAN_INVALIDATE: u32 = 9;
pub const ZX_VMO_OP_ZERO: u32 = 10;
pub const ZX_VMO_OP_TRY_LOCK: u32 = 11;
pub const ZX_VMO_OP_DONT_NEED: u32 = 12;
pub const ZX_VMO_OP_ALWAYS_NEED: u32 = 13;
pub const ZX_VMO_OP_PREFETCH: u32 = 14;

pub const ZX_VMAR_OP_COMMIT: u32 = 1;
pub const ZX_VMAR_OP_DECOMMIT: u32 = 2;
pub const ZX_VMAR_OP_MAP_RANGE: u32 = 3;
pub const ZX_VMAR_OP_ZERO: u32 = 10;
pub const ZX_VMAR_OP_DONT_NEED: u32 = 12;
pub const ZX_VMAR_OP_ALWAYS_NEED: u32 = 13;
pub const ZX_VMAR_OP_PREFETCH: u32 = 14;

pub const ZX_PAGER_OP_FAIL: u32 = 1;
pub const ZX_PAGER_OP_DIRTY: u32 = 2;
pub const ZX_PAGER_OP_WRITEBACK_BEGIN: u32 = 3;
pub const ZX_PAGER_OP_WRITEBACK_END: u32 = 4;
pub const ZX_PAGER_VMO_STATS_MODIFIED: u32 = 1;
pub const ZX_PAGER_RESET_VMO_STATS: u32 = 1;

pub const ZX_VMO_CHILD_SNAPSHOT: u32 = 1;
pub const ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE: u32 = 16;
pub const ZX_VMO_CHILD_RESIZABLE: u32 = 4;
pub const ZX_VMO_CHILD_SLICE: u32 = 8;
pub const ZX_VMO_CHILD_NO_WRITE: u32 = 32;
pub const ZX_VMO_CHILD_REFERENCE: u32 = 64;
pub const ZX_VMO_CHILD_SNAPSHOT_MODIFIED: u32 = 128;
pub const ZX_VMO_CHILD_COPY_ON_WRITE: u32 = ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE;
pub const ZX_VMO_CHILD_PRIVATE_PAGER_COPY: u32 = ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE;
pub const ZX_VMO_CLONE_COPY_ON_WRITE: u32 = ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE;

pub const ZX_VM_PERM_READ: zx_vm_option_t = 1;
pub const ZX_VM_PERM_WRITE: zx_vm_option_t = 2;
pub const ZX_VM_PERM_EXECUTE: zx_vm_option_t = 4;
pub const ZX_VM_COMPACT: zx_vm_option_t = 8;
pub const ZX_VM_SPECIFIC: zx_vm_option_t = 16;
pub const ZX_VM_SPECIFIC_OVERWRITE: zx_vm_option_t = 32;
pub const ZX_VM_CAN_MAP_SPECIFIC: zx_vm_option_t = 64;
pub const ZX_VM_CAN_MAP_READ: zx_vm_option_t = 128;
pub const ZX_VM_CAN_MAP_WRITE: zx_vm_option_t = 0x100;
pub const ZX_VM_CAN_MAP_EXECUTE: zx_vm_option_t = 0x200;
pub const ZX_VM_MAP_RANGE: zx_vm_option_t = 0x400;
pub const ZX_VM_REQUIRE_NON_RESIZABLE: zx_vm_option_t = 0x800;
pub const ZX_VM_ALLOW_FAULTS: zx_vm_option_t = 0x1000;
pub const ZX_VM_OFFSET_IS_UPPER_LIMIT: zx_vm_option_t = 0x2000;
pub const ZX_VM_PERM_READ_IF_XOM_UNSUPPORTED: zx_vm_option_t = 0x4000;
pub const ZX_VM_FAULT_BEYOND_STREAM_SIZE: zx_vm_option_t = 0x8000;
/// cbindgen:int
pub const ZX_VM_ALIGN_BASE: zx_vm_option_t = 24;
pub const ZX_VM_ALIGN_1KB: zx_vm_option_t = 0xa00_0000;
pub const ZX_VM_ALIGN_2KB: zx_vm_option_t = 0xb00_0000;
pub const ZX_VM_ALIGN_4KB: zx_vm_option_t = 0xc00_0000;
pub const ZX_VM_ALIGN_8KB: zx_vm_option_t = 0xd00_0000;
pub const ZX_VM_ALIGN_16KB: zx_vm_option_t = 0xe00_0000;
pub const ZX_VM_ALIGN_32KB: zx_vm_option_t = 0xf00_0000;
pub const ZX_VM_ALIGN_64KB: zx_vm_option_t = 0x1000_0000;
pub const ZX_VM_ALIGN_128KB: zx_vm_option_t = 0x1100_0000;
pub const ZX_VM_ALIGN_256KB: zx_vm_option_t = 0x1200_0000;
pub const ZX_VM_ALIGN_512KB: zx_vm_option_t = 0x1300_0000;
pub const ZX_VM_ALIGN_1MB: zx_vm_option_t = 0x1400_0000;
pub const ZX_VM_ALIGN_2MB: zx_vm_option_t = 0x1500_0000;
pub const ZX_VM_ALIGN_4MB: zx_vm_option_t = 0x1600_0000;
pub const ZX_VM_ALIGN_8MB: zx_vm_option_t = 0x1700_0000;
pub const ZX_VM_ALIGN_16MB: zx_vm_option_t = 0x1800_0000;
pub const ZX_VM_ALIGN_32MB: zx_vm_option_t = 0x1900_0000;
pub const ZX_VM_ALIGN_64MB: zx_vm_option_t = 0x1a00_0000;
pub const ZX_VM_ALIGN_128MB: zx_vm_option_t = 0x1b00_0000;
pub const ZX_VM_ALIGN_256MB: zx_vm_option_t = 0x1c00_0000;
pub const ZX_VM_ALIGN_512MB: zx_vm_option_t = 0x1d00_0000;
pub const ZX_VM_ALIGN_1GB: zx_vm_option_t = 0x1e00_0000;
pub const ZX_VM_ALIGN_2GB: zx_vm_option_t = 0x1f00_0000;
pub const ZX_VM_ALIGN_4GB: zx_vm_option_t = 0x2000_0000;

pub const ZX_MAX_NAME_LEN: usize = 32;

pub const ZX_CPRNG_DRAW_MAX_LEN: usize = 256;
pub const ZX_CPRNG_ADD_ENTROPY_MAX_LEN: usize = 256;

pub const ZX_INTERRUPT_REMAP_IRQ: u32 = 1;
pub const ZX_INTERRUPT_MODE_DEFAULT: u32 = 0;
pub const ZX_INTERRUPT_MODE_EDGE_LOW: u32 = 2;
pub const ZX_INTERRUPT_MODE_EDGE_HIGH: u32 = 4;
pub const ZX_INTERRUPT_MODE_LEVEL_LOW: u32 = 6;
pub const ZX_INTERRUPT_MODE_LEVEL_HIGH: u32 = 8;
pub const ZX_INTERRUPT_MODE_EDGE_BOTH: u32 = 10;
pub const ZX_INTERRUPT_MODE_MASK: u32 = 14;
pub const ZX_INTERRUPT_VIRTUAL: u32 = 16;
pub const ZX_INTERRUPT_TIMESTAMP_MONO: u32 = 64;
pub const ZX_INTERRUPT_BIND: u32 = 0;
pub const ZX_INTERRUPT_UNBIND: u32 = 1;
pub const ZX_INTERRUPT_SLOT_USER: u32 = 62;
pub const ZX_INTERRUPT_MAX_SLOTS: u32 = 62;

pub const ZX_MSI_MODE_MSI_X: u32 = 1;
pub const ZX_PCI_INTERRUPT_SLOT: u32 = 0;

pub const ZX_CHANNEL_READ_MAY_DISCARD: u32 = 1;
pub const ZX_CHANNEL_WRITE_USE_IOVEC: u32 = 2;
pub const ZX_CHANNEL_MAX_MSG_BYTES: u32 = 65536;
pub const ZX_CHANNEL_MAX_MSG_HANDLES: u32 = 64;
pub const ZX_CHANNEL_MAX_MSG_IOVECS: u32 = 8192;

pub const ZX_FIFO_MAX_SIZE_BYTES: usize = 4096;

pub const ZX_SOCKET_DISPOSITION_WRITE_DISABLED: u32 = 1;
pub const ZX_SOCKET_DISPOSITION_WRITE_ENABLED: u32 = 2;
pub const ZX_SOCKET_STREAM: u32 = 0;
pub const ZX_SOCKET_DATAGRAM: u32 = 1;
pub const ZX_SOCKET_CREATE_MASK: u32 = 1;
pub const ZX_SOCKET_PEEK: u32 = 8;
pub const ZX_SOCKET_HAS_CONTROL: u32 = 2;
pub const ZX_SOCKET_CONTROL: u32 = 4;
pub const ZX_SOCKET_SHUTDOWN_WRITE: u32 = 1;
pub const ZX_SOCKET_SHUTDOWN_READ: u32 = 2;
pub const ZX_SOCKET_SHUTDOWN_MASK: u32 = 3;

pub const ZX_STREAM_MODE_READ: u32 = 1;
pub const ZX_STREAM_MODE_WRITE: u32 = 2;
pub const ZX_STREAM_MODE_APPEND: u32 = 4;
pub const ZX_STREAM_CREATE_MASK: u32 = 7;
pub const ZX_STREAM_APPEND: u32 = 1;
pub const ZX_STREAM_SEEK_ORIGIN_START: zx_stream_seek_origin_t = 0;
pub const ZX_STREAM_SEEK_ORIGIN_CURRENT: zx_stream_seek_origin_t = 1;
pub const ZX_STREAM_SEEK_ORIGIN_END: zx_stream_seek_origin_t = 2;

pub const ZX_CACHE_POLICY_CACHED: u32 = 0;
pub const ZX_CACHE_POLICY_UNCACHED: u32 = 1;
pub const ZX_CACHE_POLICY_UNCACHED_DEVICE: u32 = 2;
pub const ZX_CACHE_POLICY_WRITE_COMBINING: u32 = 3;
pub const ZX_CACHE_POLICY_MASK: u32 = 3;
pub const ZX_CACHE_FLUSH_INSN: u32 = 1;
pub const ZX_CACHE_FLUSH_DATA: u32 = 2;
pub const ZX_CACHE_FLUSH_INVALIDATE: u32 = 4;

pub const ZX_TIMER_SLACK_CENTER: u32 = 0;
pub const ZX_TIMER_SLACK_EARLY: u32 = 1;
pub const ZX_TIMER_SLACK_LATE: u32 = 2;

pub const ZX_BTI_PERM_READ: u32 = 1;
pub const ZX_BTI_PERM_WRITE: u32 = 2;
pub const ZX_BTI_PERM_EXECUTE: u32 = 4;
pub const ZX_BTI_COMPRESS: u32 = 8;
pub const ZX_BTI_CONTIGUOUS: u32 = 16;

pub const ZX_JOB_CRITICAL_PROCESS_RETCODE_NONZERO: u32 = 1;

pub const ZX_OBJ_TYPE_NONE: zx_obj_type_t = 0;
pub const ZX_OBJ_TYPE_PROCESS: zx_obj_type_t = 1;
pub const ZX_OBJ_TYPE_THREAD: zx_obj_type_t = 2;
pub const ZX_OBJ_TYPE_VMO: zx_obj_type_t = 3;
pub const ZX_OBJ_TYPE_CHANNEL: zx_obj_type_t = 4;
pub const ZX_OBJ_TYPE_EVENT: zx_obj_type_t = 5;
pub const ZX_OBJ_TYPE_PORT: zx_obj_type_t = 6;
pub const ZX_OBJ_TYPE_INTERRUPT: zx_obj_type_t = 9;
pub const ZX_OBJ_TYPE_PCI_DEVICE: zx_obj_type_t = 11;
pub const ZX_OBJ_TYPE_DEBUGLOG: zx_obj_type_t = 12;
pub const ZX_OBJ_TYPE_SOCKET: zx_obj_type_t = 14;
pub const ZX_OBJ_TYPE_RESOURCE: zx_obj_type_t = 15;
pub const ZX_OBJ_TYPE_EVENTPAIR: zx_obj_type_t = 16;
pub const ZX_OBJ_TYPE_JOB: zx_obj_type_t = 17;
pub const ZX_OBJ_TYPE_VMAR: zx_obj_type_t = 18;
pub const ZX_OBJ_TYPE_FIFO: zx_obj_type_t = 19;
pub const ZX_OBJ_TYPE_GUEST: zx_obj_type_t = 20;
pub const ZX_OBJ_TYPE_VCPU: zx_obj_type_t = 21;
pub const ZX_OBJ_TYPE_TIMER: zx_obj_type_t = 22;
pub const ZX_OBJ_TYPE_IOMMU: zx_obj_type_t = 23;
pub const ZX_OBJ_TYPE_BTI: zx_obj_type_t = 24;
pub const ZX_OBJ_TYPE_PROFILE: zx_obj_type_t = 25;
pub const ZX_OBJ_TYPE_PMT: zx_obj_type_t = 26;
pub const ZX_OBJ_TYPE_SUSPEND_TOKEN: zx_obj_type_t = 27;
pub const ZX_OBJ_TYPE_PAGER: zx_obj_type_t = 28;
pub const ZX_OBJ_TYPE_EXCEPTION: zx_obj_type_t = 29;
pub const ZX_OBJ_TYPE_CLOCK: zx_obj_type_t = 30;
pub const ZX_OBJ_TYPE_STREAM: zx_obj_type_t = 31;
pub const ZX_OBJ_TYPE_MSI: zx_obj_type_t = 32;
pub const ZX_OBJ_TYPE_IOB: zx_obj_type_t = 33;
pub const ZX_OBJ_TYPE_COUNTER: zx_obj_type_t = 34;
pub const ZX_OBJ_TYPE_IOB_SHARED_REGION: zx_obj_type_t = 35;
pub const ZX_OBJ_TYPE_SAMPLER: zx_obj_type_t = 36;
pub const ZX_OBJ_TYPE_LOG: zx_obj_type_t = 12;
pub const ZX_OBJ_TYPE_MSI_ALLOCATION: zx_obj_type_t = 32;
pub const ZX_OBJ_TYPE_UPPER_BOUND: zx_obj_type_t = 64;

pub const ZX_SYSTEM_EVENT_OUT_OF_MEMORY: u32 = 1;
pub const ZX_SYSTEM_EVENT_MEMORY_PRESSURE_CRITICAL: u32 = 2;
pub const ZX_SYSTEM_EVENT_MEMORY_PRESSURE_WARNING: u32 = 3;
pub const ZX_SYSTEM_EVENT_MEMORY_PRESSURE_NORMAL: u32 = 4;
pub const ZX_SYSTEM_EVENT_IMMINENT_OUT_OF_MEMORY: u32 = 5;
pub const ZX_SYSTEM_MEMORY_STALL_SOME: u32 = 0;
pub const ZX_SYSTEM_MEMORY_STALL_FULL: u32 = 1;

pub const ZX_HANDLE_OP_MOVE: zx_handle_op_t = 0;
pub const ZX_HANDLE_OP_DUPLICATE: zx_handle_op_t = 1;

pub const ZX_VM_FLAG_PERM_READ: zx_vm_option_t = 1;
pub const ZX_VM_FLAG_PERM_WRITE: zx_vm_option_t = 2;
pub const ZX_VM_FLAG_PERM_EXECUTE: zx_vm_option_t = 4;
pub const ZX_VM_FLAG_COMPACT: zx_vm_option_t = 8;
pub const ZX_VM_FLAG_SPECIFIC: zx_vm_option_t = 16;
pub const ZX_VM_FLAG_SPECIFIC_OVERWRITE: zx_vm_option_t = 32;
pub const ZX_VM_FLAG_CAN_MAP_SPECIFIC: zx_vm_option_t = 64;
pub const ZX_VM_FLAG_CAN_MAP_READ: zx_vm_option_t = 128;
pub const ZX_VM_FLAG_CAN_MAP_WRITE: zx_vm_option_t = 0x100;
pub const ZX_VM_FLAG_CAN_MAP_EXECUTE: zx_vm_option_t = 0x200;
pub const ZX_VM_FLAG_MAP_RANGE: zx_vm_option_t = 0x400;
pub const ZX_VM_FLAG_REQUIRE_NON_RESIZABLE: zx_vm_option_t = 0x800;

/// cbindgen:int
pub const ZX_CPU_SET_MAX_CPUS: usize = 512;
/// cbindgen:int
pub const ZX_CPU_SET_BITS_PER_WORD: usize = 64;

pub const ZX_PROCESS_SHARED: u32 = 1;
