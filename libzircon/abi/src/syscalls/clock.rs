//! `<zircon/syscalls/clock.h>`: clock objects.

use crate::*;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_clock_create_args_v1_t {
    pub backstop_time: zx_time_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_clock_rate_t {
    pub synthetic_ticks: u32,
    pub reference_ticks: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_clock_transformation_t {
    pub reference_offset: zx_time_t,
    pub synthetic_offset: zx_time_t,
    pub rate: zx_clock_rate_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_clock_details_v1_t {
    pub options: u64,
    pub backstop_time: zx_time_t,
    pub reference_ticks_to_synthetic: zx_clock_transformation_t,
    pub reference_to_synthetic: zx_clock_transformation_t,
    pub error_bound: u64,
    pub query_ticks: zx_ticks_t,
    pub last_value_update_ticks: zx_ticks_t,
    pub last_rate_adjust_update_ticks: zx_ticks_t,
    pub last_error_bounds_update_ticks: zx_ticks_t,
    pub generation_counter: u32,
    pub padding1: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_clock_update_args_v1_t {
    pub rate_adjust: i32,
    pub padding1: [u8; 4],
    pub value: zx_time_t,
    pub error_bound: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_clock_update_args_v2_t {
    pub rate_adjust: i32,
    pub padding1: [u8; 4],
    pub synthetic_value: zx_time_t,
    pub reference_value: zx_time_t,
    pub error_bound: u64,
}

pub const ZX_CLOCK_ARGS_VERSION_SHIFT: u64 = 58;
pub const ZX_CLOCK_ARGS_VERSION_BITS: u64 = 6;
pub const ZX_CLOCK_ARGS_VERSION_MASK: u64 = 0xfc00_0000_0000_0000;
pub const ZX_CLOCK_OPT_MONOTONIC: u64 = 1;
pub const ZX_CLOCK_OPT_CONTINUOUS: u64 = 2;
pub const ZX_CLOCK_OPT_AUTO_START: u64 = 4;
pub const ZX_CLOCK_OPT_BOOT: u64 = 8;
pub const ZX_CLOCK_OPT_MAPPABLE: u64 = 16;
pub const ZX_CLOCK_OPTS_ALL: u64 = 31;
pub const ZX_CLOCK_UPDATE_OPTION_VALUE_VALID: u64 = 1;
pub const ZX_CLOCK_UPDATE_OPTION_RATE_ADJUST_VALID: u64 = 2;
pub const ZX_CLOCK_UPDATE_OPTION_ERROR_BOUND_VALID: u64 = 4;
pub const ZX_CLOCK_UPDATE_OPTION_REFERENCE_VALUE_VALID: u64 = 8;
pub const ZX_CLOCK_UPDATE_OPTION_SYNTHETIC_VALUE_VALID: u64 = 1;
pub const ZX_CLOCK_UPDATE_OPTION_BOTH_VALUES_VALID: u64 = 9;
pub const ZX_CLOCK_UPDATE_OPTIONS_ALL: u64 = 15;
pub const ZX_CLOCK_UPDATE_MIN_RATE_ADJUST: i32 = -1000;
pub const ZX_CLOCK_UPDATE_MAX_RATE_ADJUST: i32 = 1000;
pub const ZX_CLOCK_UNKNOWN_ERROR: u64 = 0xffff_ffff_ffff_ffff;
