//! Changing this process's address space.
//!
//! These functions overwrite and unmap whatever they are told to. The VMARs' records are what keeps
//! them to addresses that the program asked for, and clear of the memory of libc and of this library.

use std::ffi::c_void;
use std::ops::Range;
use std::os::fd::BorrowedFd;
use std::ptr;

use rustix::io::Errno;
use rustix::mm::{Advice, MapFlags, MprotectFlags, ProtFlags};

use super::{PAGE, extents, hold};
use crate::host::status_of;
use crate::prelude::*;

/// A core dump reads, and so commits, every page of a mapping. Those this long are left out.
const TOO_LONG_TO_DUMP: u64 = 256 << 20;

bitflags::bitflags! {
    /// The bits are the same in `ZX_VM_PERM_*` and in `PROT_*`.
    #[repr(transparent)]
    #[derive(Clone, Copy, PartialEq)]
    pub struct Access: u32 {
        const READ = ZX_VM_PERM_READ;
        const WRITE = ZX_VM_PERM_WRITE;
        const EXECUTE = ZX_VM_PERM_EXECUTE;
    }
}

#[derive(Clone, Copy)]
pub enum Spot {
    Anywhere,
    /// Here, or `ALREADY_EXISTS` if anything is in the way.
    Vacant(u64),
    /// Here, in place of something of ours.
    Over(u64),
}

#[derive(Clone, Copy)]
pub struct Backing<'a> {
    pub file: BorrowedFd<'a>,
    pub position: u64,
    pub access: Access,
}

/// Maps `backing`, or without one only reserves the addresses.
pub fn map(spot: Spot, len: u64, backing: Option<Backing<'_>>) -> Result<u64> {
    let (wanted, flags) = match spot {
        Spot::Anywhere => (0, MapFlags::empty()),
        Spot::Vacant(address) => (address, MapFlags::FIXED_NOREPLACE),
        Spot::Over(address) => (address, MapFlags::FIXED),
    };
    if matches!(spot, Spot::Over(_)) {
        hold::await_release();
    }
    let address = map_now(wanted, len, flags, backing)?;
    // Valgrind takes `FIXED_NOREPLACE` for a hint.
    if wanted != 0 && address != wanted {
        unmap(address..address + len);
        return Err(Status::ALREADY_EXISTS);
    }
    if backing.is_some() && len >= TOO_LONG_TO_DUMP {
        let _ = advise(address..address + len, Advice::LinuxDontDump);
    }
    Ok(address)
}

pub fn unmap(range: Range<u64>) {
    hold::await_release();
    // SAFETY: see the top of this file.
    let _ = unsafe { rustix::mm::munmap(pointer(range.start), len(&range)) };
}

pub fn protect(range: Range<u64>, access: Access) -> Result<()> {
    hold::await_release();
    protect_now(range, access)
}

/// Faults the pages in, as reading or writing them would.
pub fn populate(range: Range<u64>, access: Access) -> Result<()> {
    let writing = access.contains(Access::WRITE);
    let advice = if writing { Advice::LinuxPopulateWrite } else { Advice::LinuxPopulateRead };
    advise(range, advice).map_err(|_| Status::NO_MEMORY)
}

/// The first address of `range` at which `access` would fault, found without a signal.
pub fn first_denied(range: Range<u64>, access: Access) -> Option<u64> {
    let is_open = |pages: Range<u64>| populate(pages, access).is_ok();
    let first = range.start - range.start % PAGE;
    if is_open(first..range.end) {
        return None;
    }
    // A Linux that does not know the advice refuses it even for an empty range.
    let mut pages = is_open(0..0).then_some(first..range.end)?.step_by(PAGE as usize);
    pages.find(|&page| !is_open(page..page + 1)).map(|page| page.max(range.start))
}

/// Faults in those of `positions`, in the system's file, that are committed and shown at `address`.
pub fn populate_committed(address: u64, positions: Range<u64>) {
    let shift = address.wrapping_sub(positions.start);
    for data in extents::data_ranges(positions, extents::next_hole) {
        // It is only a hint, and fails where there is no access.
        let _ =
            populate(data.start.wrapping_add(shift)..data.end.wrapping_add(shift), Access::READ);
    }
}

pub(super) fn map_now(
    address: u64,
    len: u64,
    flags: MapFlags,
    backing: Option<Backing<'_>>,
) -> Result<u64> {
    let (address, len) = (pointer(address), len as usize);
    // SAFETY: see the top of this file.
    let mapped = unsafe {
        match backing {
            Some(Backing { file, position, access }) => {
                let access = ProtFlags::from_bits_retain(access.bits());
                rustix::mm::mmap(address, len, access, flags | MapFlags::SHARED, file, position)
            }
            None => {
                let flags = flags | MapFlags::PRIVATE | MapFlags::NORESERVE;
                rustix::mm::mmap_anonymous(address, len, ProtFlags::empty(), flags)
            }
        }
    };
    mapped.map(|address| address.expose_provenance() as u64).map_err(|errno| match errno {
        Errno::EXIST => Status::ALREADY_EXISTS,
        // The arguments are sound, so this is valgrind's way of saying that there is no room.
        Errno::INVAL => Status::NO_MEMORY,
        other => status_of(other),
    })
}

pub(super) fn protect_now(range: Range<u64>, access: Access) -> Result<()> {
    let access = MprotectFlags::from_bits_retain(access.bits());
    // SAFETY: see the top of this file.
    unsafe { rustix::mm::mprotect(pointer(range.start), len(&range), access) }.map_err(status_of)
}

pub(super) fn advise(range: Range<u64>, advice: Advice) -> rustix::io::Result<()> {
    // SAFETY: no advice changes the contents of a shared mapping.
    unsafe { rustix::mm::madvise(pointer(range.start), len(&range), advice) }
}

fn pointer(address: u64) -> *mut c_void {
    ptr::with_exposed_provenance_mut(address as usize)
}

fn len(range: &Range<u64>) -> usize {
    (range.end - range.start) as usize
}
