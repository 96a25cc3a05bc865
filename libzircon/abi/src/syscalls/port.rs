//! `<zircon/syscalls/port.h>`: port packets.

use crate::*;

pub type zx_packet_type_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_packet_signal_t {
    pub trigger: zx_signals_t,
    pub observed: zx_signals_t,
    pub count: u64,
    pub timestamp: zx_time_t,
    pub reserved1: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_packet_guest_bell_t {
    pub addr: u64,
    pub reserved0: u64,
    pub reserved1: u64,
    pub reserved2: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_packet_guest_mem_t {
    pub addr: u64,
    pub cr3: u64,
    pub rip: u64,
    pub instruction_size: u8,
    pub default_operand_size: u8,
    pub reserved: [u8; 6],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_packet_interrupt_t {
    pub timestamp: zx_time_t,
    pub reserved0: u64,
    pub reserved1: u64,
    pub reserved2: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_packet_page_request_t {
    pub command: u16,
    pub flags: u16,
    pub reserved0: u32,
    pub offset: u64,
    pub length: u64,
    pub reserved1: u64,
}

pub const ZX_WAIT_ASYNC_ONCE: u32 = 0;
pub const ZX_WAIT_ASYNC_TIMESTAMP: u32 = 1;
pub const ZX_WAIT_ASYNC_EDGE: u32 = 2;
pub const ZX_WAIT_ASYNC_BOOT_TIMESTAMP: u32 = 4;

pub const ZX_PKT_TYPE_USER: u32 = 0;
pub const ZX_PKT_TYPE_SIGNAL_ONE: u32 = 1;
pub const ZX_PKT_TYPE_GUEST_BELL: u32 = 3;
pub const ZX_PKT_TYPE_GUEST_MEM: u32 = 4;
pub const ZX_PKT_TYPE_GUEST_IO: u32 = 5;
pub const ZX_PKT_TYPE_GUEST_VCPU: u32 = 6;
pub const ZX_PKT_TYPE_INTERRUPT: u32 = 7;
pub const ZX_PKT_TYPE_PAGE_REQUEST: u32 = 9;

pub const ZX_PKT_TYPE_MASK: u32 = 0xff;

pub const ZX_PORT_BIND_TO_INTERRUPT: u32 = 1;

pub const ZX_PKT_GUEST_VCPU_INTERRUPT: u32 = 0;
pub const ZX_PKT_GUEST_VCPU_STARTUP: u32 = 1;

pub const ZX_PAGER_VMO_READ: u16 = 0;
pub const ZX_PAGER_VMO_COMPLETE: u16 = 1;
pub const ZX_PAGER_VMO_DIRTY: u16 = 2;

#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_packet_user_t {
    pub u64: [u64; 4],
    pub u32: [u32; 8],
    pub u16: [u16; 16],
    pub c8: [u8; 32],
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_packet_guest_io_value_t {
    pub u8: u8,
    pub u16: u16,
    pub u32: u32,
    pub data: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_packet_guest_io_t {
    pub port: u16,
    pub access_size: u8,
    pub input: bool,
    pub value: zx_packet_guest_io_value_t,
    pub reserved0: u64,
    pub reserved1: u64,
    pub reserved2: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_packet_guest_vcpu_interrupt_t {
    pub mask: u64,
    pub vector: u8,
    pub padding1: [u8; 7],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_packet_guest_vcpu_startup_t {
    pub id: u64,
    pub entry: zx_gpaddr_t,
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_packet_guest_vcpu_request_t {
    pub interrupt: zx_packet_guest_vcpu_interrupt_t,
    pub startup: zx_packet_guest_vcpu_startup_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_packet_guest_vcpu_t {
    pub r#type: u32,
    pub padding1: [u8; 4],
    pub request: zx_packet_guest_vcpu_request_t,
    pub reserved: u64,
}

/// What a packet carries; its `type` says which member.
/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_packet_payload_t {
    pub user: zx_packet_user_t,
    pub signal: zx_packet_signal_t,
    pub guest_bell: zx_packet_guest_bell_t,
    pub guest_mem: zx_packet_guest_mem_t,
    pub guest_io: zx_packet_guest_io_t,
    pub guest_vcpu: zx_packet_guest_vcpu_t,
    pub interrupt: zx_packet_interrupt_t,
    pub page_request: zx_packet_page_request_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_port_packet_t {
    pub key: u64,
    pub r#type: zx_packet_type_t,
    pub status: zx_status_t,
    pub payload: zx_packet_payload_t,
}
