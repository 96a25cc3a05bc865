//! `<zircon/syscalls-next.h>`: interfaces that upstream has not yet made stable.

use crate::*;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_vmo_dirty_range_t {
    pub offset: u64,
    pub length: u64,
    pub options: u64,
}

pub type zx_restricted_reason_t = u64;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_restricted_state_t {
    pub rdi: u64,
    pub rsi: u64,
    pub rbp: u64,
    pub rbx: u64,
    pub rdx: u64,
    pub rcx: u64,
    pub rax: u64,
    pub rsp: u64,
    pub r8: u64,
    pub r9: u64,
    pub r10: u64,
    pub r11: u64,
    pub r12: u64,
    pub r13: u64,
    pub r14: u64,
    pub r15: u64,
    pub ip: u64,
    pub flags: u64,
    pub fs_base: u64,
    pub gs_base: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_restricted_syscall_t {
    pub state: zx_restricted_state_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_restricted_exception_t {
    pub state: zx_restricted_state_t,
    pub exception: zx_exception_report_t,
}

pub type zx_iob_allocate_id_options_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_iob_region_shared_t {
    pub options: u32,
    pub shared_region: u32,
    pub padding: [u64; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct zx_iob_discipline_mediated_write_ring_buffer_t {
    pub tag: u64,
    pub reserved: [u64; 7],
}

pub type zx_system_suspend_option_t = u64;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_wake_source_report_header_t {
    pub report_time: zx_duration_t,
    pub suspend_start_time: zx_duration_t,
    pub total_wake_sources: u32,
    pub unreported_wake_report_entries: u32,
}

pub type zx_system_wake_report_entry_flag_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_wake_source_report_entry_t {
    pub koid: zx_koid_t,
    pub name: [c_char; ZX_MAX_NAME_LEN],
    pub initial_signal_time: zx_duration_t,
    pub last_signal_time: zx_duration_t,
    pub last_ack_time: zx_duration_t,
    pub signal_count: u32,
    pub flags: u32,
}

pub const ZX_VMO_DIRTY_RANGE_IS_ZERO: u64 = 1;

pub const ZX_RESTRICTED_REASON_SYSCALL: zx_restricted_reason_t = 0;
pub const ZX_RESTRICTED_REASON_EXCEPTION: zx_restricted_reason_t = 1;
pub const ZX_RESTRICTED_REASON_KICK: zx_restricted_reason_t = 2;
pub const ZX_RESTRICTED_REASON_EXCEPTION_LOST: zx_restricted_reason_t = 3;

pub const ZX_INTERRUPT_WAKE_VECTOR: u32 = 32;

pub const ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR: zx_iob_discipline_type_t = 1;
pub const ZX_IOB_DISCIPLINE_TYPE_MEDIATED_WRITE_RING_BUFFER: zx_iob_discipline_type_t = 2;
pub const ZX_IOB_REGION_TYPE_SHARED: u32 = 1;
pub const ZX_IOB_SHARED_REGION_UPDATED: u32 = 8;

pub const ZX_SYSTEM_SUSPEND_OPTION_DISCARD: u64 = 1;
pub const ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY: u64 = 2;
pub const ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED: u32 = 1;
pub const ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED: u32 = 2;
pub const ZX_SYSTEM_BARRIER_DATA_MEMORY: u32 = 0;
pub const ZX_SYSTEM_BARRIER_INSTRUCTION_STREAM: u32 = 1;

unsafe extern "C" {
    pub fn zx_iob_allocate_id(
        handle: zx_handle_t,
        options: zx_iob_allocate_id_options_t,
        region_index: u32,
        blob: *const c_void,
        blob_size: usize,
        id: *mut u32,
    ) -> zx_status_t;
    pub fn zx_iob_create_shared_region(
        options: u64,
        size: u64,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_pager_query_dirty_ranges(
        pager: zx_handle_t,
        pager_vmo: zx_handle_t,
        offset: u64,
        length: u64,
        buffer: *mut c_void,
        buffer_size: usize,
        actual: *mut usize,
        avail: *mut usize,
    ) -> zx_status_t;
    pub fn zx_process_create_shared(
        shared_proc: zx_handle_t,
        options: u32,
        name: *const c_char,
        name_size: usize,
        proc_handle: *mut zx_handle_t,
        restricted_vmar_handle: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_restricted_bind_state(
        options: u32,
        out: *mut zx_handle_t,
        report: *mut zx_exception_report_t,
    ) -> zx_status_t;
    pub fn zx_restricted_enter(
        options: u32,
        vector_table_ptr: usize,
        context: usize,
    ) -> zx_status_t;
    pub fn zx_restricted_kick(thread: zx_handle_t, options: u32) -> zx_status_t;
    pub fn zx_restricted_unbind_state(options: u32) -> zx_status_t;
    pub fn zx_syscall_next_1(arg: i32) -> zx_status_t;
    pub fn zx_system_suspend_enter(
        resource: zx_handle_t,
        resume_deadline: zx_instant_boot_t,
        options: zx_system_suspend_option_t,
        out_header: *mut zx_wake_source_report_header_t,
        out_entries: *mut zx_wake_source_report_entry_t,
        num_entries: u32,
        actual_entries: *mut u32,
    ) -> zx_status_t;
}
