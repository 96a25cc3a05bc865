//! `<zircon/syscalls/hypervisor.h>`: guests and their virtual processors.

pub type zx_guest_trap_t = u32;
pub type zx_vcpu_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_vcpu_state_t {
    pub rax: u64,
    pub rcx: u64,
    pub rdx: u64,
    pub rbx: u64,
    pub rsp: u64,
    pub rbp: u64,
    pub rsi: u64,
    pub rdi: u64,
    pub r8: u64,
    pub r9: u64,
    pub r10: u64,
    pub r11: u64,
    pub r12: u64,
    pub r13: u64,
    pub r14: u64,
    pub r15: u64,
    pub rflags: u64,
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_vcpu_io_value_t {
    pub u8: u8,
    pub u16: u16,
    pub u32: u32,
    pub data: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_vcpu_io_t {
    pub access_size: u8,
    pub padding1: [u8; 3],
    pub value: zx_vcpu_io_value_t,
}

pub const ZX_GUEST_TRAP_BELL: zx_guest_trap_t = 0;
pub const ZX_GUEST_TRAP_MEM: zx_guest_trap_t = 1;
pub const ZX_GUEST_TRAP_IO: zx_guest_trap_t = 2;

pub const ZX_VCPU_STATE: zx_vcpu_t = 0;
pub const ZX_VCPU_IO: zx_vcpu_t = 1;
