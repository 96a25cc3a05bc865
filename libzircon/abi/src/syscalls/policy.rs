//! `<zircon/syscalls/policy.h>`: job policy.

use crate::*;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_policy_basic_v1_t {
    pub condition: u32,
    pub policy: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_policy_basic_v2_t {
    pub condition: u32,
    pub action: u32,
    pub flags: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_policy_timer_slack_t {
    pub min_slack: zx_duration_t,
    pub default_mode: u32,
    pub padding1: [u8; 4],
}

pub type zx_policy_basic = zx_policy_basic_v1_t;
pub type zx_policy_basic_t = zx_policy_basic_v1_t;

pub const ZX_JOB_POL_RELATIVE: u32 = 0;
pub const ZX_JOB_POL_ABSOLUTE: u32 = 1;
pub const ZX_JOB_POL_BASIC_V1: u32 = 0;
pub const ZX_JOB_POL_BASIC_V2: u32 = 0x100_0000;
pub const ZX_JOB_POL_TIMER_SLACK: u32 = 1;
pub const ZX_JOB_POL_BASIC: u32 = 0;

pub const ZX_POL_BAD_HANDLE: u32 = 0;
pub const ZX_POL_WRONG_OBJECT: u32 = 1;
pub const ZX_POL_VMAR_WX: u32 = 2;
pub const ZX_POL_NEW_ANY: u32 = 3;
pub const ZX_POL_NEW_VMO: u32 = 4;
pub const ZX_POL_NEW_CHANNEL: u32 = 5;
pub const ZX_POL_NEW_EVENT: u32 = 6;
pub const ZX_POL_NEW_EVENTPAIR: u32 = 7;
pub const ZX_POL_NEW_PORT: u32 = 8;
pub const ZX_POL_NEW_SOCKET: u32 = 9;
pub const ZX_POL_NEW_FIFO: u32 = 10;
pub const ZX_POL_NEW_TIMER: u32 = 11;
pub const ZX_POL_NEW_PROCESS: u32 = 12;
pub const ZX_POL_NEW_PROFILE: u32 = 13;
pub const ZX_POL_NEW_PAGER: u32 = 14;
pub const ZX_POL_AMBIENT_MARK_VMO_EXEC: u32 = 15;
pub const ZX_POL_NEW_IOB: u32 = 16;
pub const ZX_POL_NEW_SAMPLER: u32 = 17;
pub const ZX_POL_ACTION_ALLOW: u32 = 0;
pub const ZX_POL_ACTION_DENY: u32 = 1;
pub const ZX_POL_ACTION_ALLOW_EXCEPTION: u32 = 2;
pub const ZX_POL_ACTION_DENY_EXCEPTION: u32 = 3;
pub const ZX_POL_ACTION_KILL: u32 = 4;
pub const ZX_POL_OVERRIDE_ALLOW: u32 = 0;
pub const ZX_POL_OVERRIDE_DENY: u32 = 1;
