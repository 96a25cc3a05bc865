//! Facts about the machine, and its source of randomness.

use std::ffi::c_int;
use std::sync::OnceLock;

use rustix::fs::{Mode, OFlags};
use rustix::io::retry_on_intr;
use rustix::rand::GetRandomFlags;

use super::{preserving_errno, status_of};
use crate::prelude::*;

/// Bytes of physical memory.
pub struct Memory {
    pub total: u64,
    pub free: u64,
}

pub fn memory() -> Memory {
    let info = rustix::system::sysinfo();
    let unit = u64::from(info.mem_unit);
    Memory { total: info.totalram * unit, free: info.freeram * unit }
}

/// The processors that were online when this was first asked.
pub fn cpu_count() -> u32 {
    static COUNT: OnceLock<u32> = OnceLock::new();
    *COUNT.get_or_init(|| configuration(libc::_SC_NPROCESSORS_ONLN).unwrap_or(1))
}

pub fn page_size() -> u32 {
    configuration(libc::_SC_PAGESIZE).unwrap_or(4096)
}

pub fn cache_line_size() -> u32 {
    configuration(libc::_SC_LEVEL1_DCACHE_LINESIZE).unwrap_or(64)
}

pub fn fill_random(mut bytes: &mut [u8]) -> Result<()> {
    while !bytes.is_empty() {
        let filled =
            retry_on_intr(|| rustix::rand::getrandom(&mut *bytes, GetRandomFlags::empty()))
                .map_err(status_of)?;
        bytes = &mut bytes[filled..];
    }
    Ok(())
}

/// Stirs `bytes` into Linux's generator, which any user may do.
pub fn add_entropy(bytes: &[u8]) -> Result<()> {
    rustix::fs::open(c"/dev/urandom", OFlags::WRONLY | OFlags::CLOEXEC, Mode::empty())
        .and_then(|device| retry_on_intr(|| rustix::io::write(&device, bytes)))
        .map(drop)
        .map_err(status_of)
}

fn configuration(name: c_int) -> Option<u32> {
    // SAFETY: the call has no preconditions.
    let value = preserving_errno(|| unsafe { libc::sysconf(name) });
    u32::try_from(value).ok().filter(|&value| value > 0)
}
