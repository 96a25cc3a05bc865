//! `<zircon/syscalls/exception.h>`: exception types and reports.

use crate::*;

pub type zx_excp_type_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_64_exc_data_t {
    pub vector: u64,
    pub err_code: u64,
    pub cr2: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_exception_header_t {
    pub size: u32,
    pub r#type: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_exception_info_t {
    pub pid: zx_koid_t,
    pub tid: zx_koid_t,
    pub r#type: u32,
    pub padding1: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_arm64_exc_data_t {
    pub esr: u32,
    pub padding1: [u8; 4],
    pub far: u64,
    pub padding2: [u8; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_riscv64_exc_data_t {
    pub cause: u64,
    pub tval: u64,
    pub padding1: [u8; 8],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_exception_arch_data_t {
    pub x86_64: zx_x86_64_exc_data_t,
    pub arm_64: zx_arm64_exc_data_t,
    pub riscv_64: zx_riscv64_exc_data_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_exception_arch_t {
    pub u: zx_exception_arch_data_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_exception_context_v1_t {
    pub arch: zx_exception_arch_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_exception_context_t {
    pub arch: zx_exception_arch_t,
    pub synth_code: u32,
    pub synth_data: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_exception_report_v1_t {
    pub header: zx_exception_header_t,
    pub context: zx_exception_context_v1_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_exception_report_t {
    pub header: zx_exception_header_t,
    pub context: zx_exception_context_t,
}

pub const ZX_EXCP_GENERAL: u32 = 8;
pub const ZX_EXCP_FATAL_PAGE_FAULT: u32 = 0x108;
pub const ZX_EXCP_UNDEFINED_INSTRUCTION: u32 = 0x208;
pub const ZX_EXCP_SW_BREAKPOINT: u32 = 0x308;
pub const ZX_EXCP_HW_BREAKPOINT: u32 = 0x408;
pub const ZX_EXCP_UNALIGNED_ACCESS: u32 = 0x508;
pub const ZX_EXCP_SYNTH: u32 = 0x8000;
pub const ZX_EXCP_THREAD_STARTING: u32 = 0x8008;
pub const ZX_EXCP_THREAD_EXITING: u32 = 0x8108;
pub const ZX_EXCP_POLICY_ERROR: u32 = 0x8208;
pub const ZX_EXCP_POLICY_CODE_BAD_HANDLE: u32 = 0;
pub const ZX_EXCP_POLICY_CODE_WRONG_OBJECT: u32 = 1;
pub const ZX_EXCP_POLICY_CODE_VMAR_WX: u32 = 2;
pub const ZX_EXCP_POLICY_CODE_NEW_ANY: u32 = 3;
pub const ZX_EXCP_POLICY_CODE_NEW_VMO: u32 = 4;
pub const ZX_EXCP_POLICY_CODE_NEW_CHANNEL: u32 = 5;
pub const ZX_EXCP_POLICY_CODE_NEW_EVENT: u32 = 6;
pub const ZX_EXCP_POLICY_CODE_NEW_EVENTPAIR: u32 = 7;
pub const ZX_EXCP_POLICY_CODE_NEW_PORT: u32 = 8;
pub const ZX_EXCP_POLICY_CODE_NEW_SOCKET: u32 = 9;
pub const ZX_EXCP_POLICY_CODE_NEW_FIFO: u32 = 10;
pub const ZX_EXCP_POLICY_CODE_NEW_TIMER: u32 = 11;
pub const ZX_EXCP_POLICY_CODE_NEW_PROCESS: u32 = 12;
pub const ZX_EXCP_POLICY_CODE_NEW_PROFILE: u32 = 13;
pub const ZX_EXCP_POLICY_CODE_NEW_PAGER: u32 = 14;
pub const ZX_EXCP_POLICY_CODE_AMBIENT_MARK_VMO_EXEC: u32 = 15;
pub const ZX_EXCP_POLICY_CODE_CHANNEL_FULL_WRITE: u32 = 16;
pub const ZX_EXCP_POLICY_CODE_PORT_TOO_MANY_PACKETS: u32 = 17;
pub const ZX_EXCP_POLICY_CODE_BAD_SYSCALL: u32 = 18;
pub const ZX_EXCP_POLICY_CODE_PORT_TOO_MANY_OBSERVERS: u32 = 19;
pub const ZX_EXCP_POLICY_CODE_HANDLE_LEAK: u32 = 20;
pub const ZX_EXCP_POLICY_CODE_NEW_IOB: u32 = 21;
pub const ZX_EXCP_POLICY_CODE_NEW_SAMPLER: u32 = 22;
pub const ZX_EXCP_PROCESS_STARTING: u32 = 0x8308;
pub const ZX_EXCP_USER: u32 = 0x8309;
pub const ZX_EXCP_USER_CODE_PROCESS_NAME_CHANGED: u32 = 1;
pub const ZX_EXCP_USER_CODE_USER0: u32 = 0xf000;
pub const ZX_EXCP_USER_CODE_USER1: u32 = 0xf001;
pub const ZX_EXCP_USER_CODE_USER2: u32 = 0xf002;

pub const ZX_EXCEPTION_CHANNEL_DEBUGGER: u32 = 1;
pub const ZX_EXCEPTION_TARGET_JOB_DEBUGGER: u32 = 1;
pub const ZX_EXCEPTION_CHANNEL_TYPE_NONE: u32 = 0;
pub const ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER: u32 = 1;
pub const ZX_EXCEPTION_CHANNEL_TYPE_THREAD: u32 = 2;
pub const ZX_EXCEPTION_CHANNEL_TYPE_PROCESS: u32 = 3;
pub const ZX_EXCEPTION_CHANNEL_TYPE_JOB: u32 = 4;
pub const ZX_EXCEPTION_CHANNEL_TYPE_JOB_DEBUGGER: u32 = 5;
pub const ZX_EXCEPTION_CHANNEL_JOB_DEBUGGER_MAX_COUNT: u32 = 32;
