//! `<zircon/syscalls/profile.h>`: scheduling profiles.

use crate::*;

pub const ZX_PRIORITY_LOWEST: i32 = 0;
pub const ZX_PRIORITY_LOW: i32 = 8;
pub const ZX_PRIORITY_DEFAULT: i32 = 16;
pub const ZX_PRIORITY_HIGH: i32 = 24;
pub const ZX_PRIORITY_HIGHEST: i32 = 31;

/// cbindgen:int
pub const ZX_PROFILE_INFO_FLAG_PRIORITY: u32 = 1;
/// cbindgen:int
pub const ZX_PROFILE_INFO_FLAG_CPU_MASK: u32 = 2;
/// cbindgen:int
pub const ZX_PROFILE_INFO_FLAG_DEADLINE: u32 = 4;
/// cbindgen:int
pub const ZX_PROFILE_INFO_FLAG_NO_INHERIT: u32 = 8;
/// cbindgen:int
pub const ZX_PROFILE_INFO_FLAG_MEMORY_PRIORITY: u32 = 16;
/// cbindgen:int
pub const ZX_PROFILE_INFO_FLAG_CRITICAL: u32 = 32;

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_profile_priority_t {
    pub priority: i32,
    pub padding2: [u8; 20],
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_profile_scheduling_t {
    pub fair: zx_profile_priority_t,
    pub deadline_params: zx_sched_deadline_params_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_profile_info_t {
    pub flags: u32,
    pub padding1: [u8; 4],
    pub scheduling: zx_profile_scheduling_t,
    pub cpu_affinity_mask: zx_cpu_set_t,
}
