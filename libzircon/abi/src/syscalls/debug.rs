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

pub type zx_thread_state_single_step_t = u32;
pub type zx_thread_state_topic_t = u32;

pub const AARCH64_MAX_HW_BREAKPOINTS: u32 = 16;
pub const AARCH64_MAX_HW_WATCHPOINTS: u32 = 16;

pub const ZX_THREAD_STATE_GENERAL_REGS: u32 = 0;
pub const ZX_THREAD_STATE_FP_REGS: u32 = 1;
pub const ZX_THREAD_STATE_VECTOR_REGS: u32 = 2;
pub const ZX_THREAD_STATE_DEBUG_REGS: u32 = 4;
pub const ZX_THREAD_STATE_SINGLE_STEP: u32 = 5;
