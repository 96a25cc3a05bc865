//! `<zircon/syscalls/types.h>`: records that system calls take and no other header declares.

use crate::*;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_sampler_config_t {
    pub period: zx_duration_mono_t,
    pub buffer_size: usize,
    pub iobuffer_discipline: u64,
}
