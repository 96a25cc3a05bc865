//! Living with `ulimit -f`, which Linux applies to the system's file as to any other.
//!
//! Growing or writing a file past the limit raises `SIGXFSZ`, and every position but the arena's is
//! far past it. A store to a mapping is not checked.

use std::cell::Cell;
use std::os::fd::BorrowedFd;
use std::{ptr, slice};

use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::mapping::{self, Access, Backing, Spot};
use super::{PAGE, transfer};
use crate::host::descriptors::Internal;
use crate::host::system_file::EXTENTS;
use crate::host::user::UserIn;
use crate::prelude::*;

const MOST_MAPPED: u64 = 1 << 20;

/// Whether the system's file cannot be written with a system call. The limit may change at any time.
pub fn applies() -> bool {
    is_low(getrlimit(Resource::Fsize).current)
}

/// Gives a new system's file its length. Only a hard limit can prevent that.
pub fn grow(file: BorrowedFd<'_>) -> rustix::io::Result<()> {
    let limit = getrlimit(Resource::Fsize);
    if !is_low(limit.current) {
        return rustix::fs::ftruncate(file, EXTENTS.end);
    }
    if is_low(limit.maximum) {
        return Err(Errno::FBIG);
    }
    setrlimit(Resource::Fsize, Rlimit { current: limit.maximum, ..limit })?;
    let grown = rustix::fs::ftruncate(file, EXTENTS.end);
    setrlimit(Resource::Fsize, limit).and(grown)
}

/// Writes to the system's file, whatever the limit is.
pub fn write(position: u64, from: UserIn<u8>, len: u64) -> Result<()> {
    if !applies() {
        return transfer::write(Internal::Memory.fd(), position, from, len);
    }
    (0..len).step_by(MOST_MAPPED as usize).try_for_each(|done| {
        store(position + done, from.skip(done as usize), MOST_MAPPED.min(len - done))
    })
}

fn store(position: u64, from: UserIn<u8>, len: u64) -> Result<()> {
    let (file, access, lead) =
        (Internal::Memory.fd(), Access::READ | Access::WRITE, position % PAGE);
    let backing = Backing { file, position: position - lead, access };
    let address = mapping::map(Spot::Anywhere, lead + len, Some(backing))?;
    let first = ptr::with_exposed_provenance::<Cell<u8>>((address + lead) as usize);
    // SAFETY: these bytes have just been mapped, and stay so until the copy is done.
    let stored = from.read_into(unsafe { slice::from_raw_parts(first, len as usize) });
    // `mapping::unmap` waits for snapshots, which a journal in the middle of one must not.
    // SAFETY: the mapping is this call's own.
    let _ = unsafe {
        rustix::mm::munmap(
            ptr::with_exposed_provenance_mut(address as usize),
            (lead + len) as usize,
        )
    };
    stored
}

fn is_low(limit: Option<u64>) -> bool {
    limit.is_some_and(|limit| limit < EXTENTS.end)
}
