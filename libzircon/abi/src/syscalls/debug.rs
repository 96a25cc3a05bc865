//! `<zircon/syscalls/debug.h>`: thread register sets.

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_64_thread_state_general_regs_t {
    pub rax: u64,
    pub rbx: u64,
    pub rcx: u64,
    pub rdx: u64,
    pub rsi: u64,
    pub rdi: u64,
    pub rbp: u64,
    pub rsp: u64,
    pub r8: u64,
    pub r9: u64,
    pub r10: u64,
    pub r11: u64,
    pub r12: u64,
    pub r13: u64,
    pub r14: u64,
    pub r15: u64,
    pub rip: u64,
    pub rflags: u64,
    pub fs_base: u64,
    pub gs_base: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_64_thread_state_debug_regs_t {
    pub dr: [u64; 4],
    pub dr6: u64,
    pub dr7: u64,
}

#[repr(C, align(16))]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_64_fp_register_t {
    pub low: u64,
    pub high: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_64_thread_state_fp_regs_t {
    pub fcw: u16,
    pub fsw: u16,
    pub ftw: u8,
    pub reserved: u8,
    pub fop: u16,
    pub fip: u64,
    pub fdp: u64,
    pub padding1: [u8; 8],
    pub st: [zx_x86_64_fp_register_t; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_64_vector_register_t {
    pub v: [u64; 8],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_64_thread_state_vector_regs_t {
    pub zmm: [zx_x86_64_vector_register_t; 32],
    pub opmask: [u64; 8],
    pub mxcsr: u32,
    pub padding1: [u8; 4],
}

pub type zx_thread_state_general_regs_t = zx_x86_64_thread_state_general_regs_t;
pub type zx_thread_state_fp_regs_t = zx_x86_64_thread_state_fp_regs_t;
pub type zx_thread_state_vector_regs_t = zx_x86_64_thread_state_vector_regs_t;
pub type zx_thread_state_debug_regs_t = zx_x86_64_thread_state_debug_regs_t;
pub type zx_thread_state_single_step_t = u32;
pub type zx_thread_state_topic_t = u32;

/// cbindgen:int
pub const AARCH64_MAX_HW_BREAKPOINTS: u32 = 16;
/// cbindgen:int
pub const AARCH64_MAX_HW_WATCHPOINTS: u32 = 16;

pub const ZX_THREAD_STATE_GENERAL_REGS: u32 = 0;
pub const ZX_THREAD_STATE_FP_REGS: u32 = 1;
pub const ZX_THREAD_STATE_VECTOR_REGS: u32 = 2;
pub const ZX_THREAD_STATE_DEBUG_REGS: u32 = 4;
pub const ZX_THREAD_STATE_SINGLE_STEP: u32 = 5;
