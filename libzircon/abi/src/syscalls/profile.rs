//! `<zircon/syscalls/profile.h>`: scheduling profiles.

pub const ZX_PRIORITY_LOWEST: i32 = 0;
pub const ZX_PRIORITY_LOW: i32 = 8;
pub const ZX_PRIORITY_DEFAULT: i32 = 16;
pub const ZX_PRIORITY_HIGH: i32 = 24;
pub const ZX_PRIORITY_HIGHEST: i32 = 31;

pub const ZX_PROFILE_INFO_FLAG_PRIORITY: u32 = 1;
pub const ZX_PROFILE_INFO_FLAG_CPU_MASK: u32 = 2;
pub const ZX_PROFILE_INFO_FLAG_DEADLINE: u32 = 4;
pub const ZX_PROFILE_INFO_FLAG_NO_INHERIT: u32 = 8;
pub const ZX_PROFILE_INFO_FLAG_MEMORY_PRIORITY: u32 = 16;
pub const ZX_PROFILE_INFO_FLAG_CRITICAL: u32 = 32;

#[repr(C)]
pub struct zx_profile_info_t([u64; 12]);
