//! `<zircon/syscalls/log.h>`: debuglog records.

use crate::*;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_log_record_t {
    pub sequence: u64,
    pub padding1: [u8; 4],
    pub datalen: u16,
    pub severity: u8,
    pub flags: u8,
    pub timestamp: zx_time_t,
    pub pid: zx_koid_t,
    pub tid: zx_koid_t,
    pub data: [c_char; 0],
}

/// cbindgen:int
pub const ZX_LOG_RECORD_MAX: usize = 256;
pub const ZX_LOG_RECORD_DATA_MAX: usize = 216;
/// cbindgen:int
pub const ZX_LOG_TRACE: u8 = 16;
/// cbindgen:int
pub const ZX_LOG_DEBUG: u8 = 32;
/// cbindgen:int
pub const ZX_LOG_INFO: u8 = 48;
/// cbindgen:int
pub const ZX_LOG_WARNING: u8 = 64;
/// cbindgen:int
pub const ZX_LOG_ERROR: u8 = 80;
/// cbindgen:int
pub const ZX_LOG_FATAL: u8 = 96;
/// cbindgen:int
pub const ZX_LOG_LOCAL: u8 = 16;
/// cbindgen:int
pub const ZX_LOG_FLAGS_MASK: u8 = 16;
/// cbindgen:int
pub const ZX_LOG_FLAG_READABLE: u32 = 0x4000_0000;
