//! Reaching a file of the host's from any process, without each of them holding a descriptor.
//!
//! The process that offers a file keeps one descriptor for it, which the others open through
//! `/proc`. That follows the file when it is renamed or deleted. Without it, there is the path.

use std::io::IoSlice;
use std::ops::{Range, RangeInclusive};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, IntoRawFd, OwnedFd, RawFd};
use std::sync::atomic::{AtomicI32, AtomicU32, AtomicU64, Ordering};

use rustix::fs::{FallocateFlags, FileType, Mode, OFlags, SeekFrom, Stat};
use rustix::io::{Errno, FdFlags, ReadWriteFlags};

use super::transfer::{self, ZEROS};
use crate::host::user::UserIn;
use crate::host::{descriptors, status_of};
use crate::prelude::*;

/// How many files a process keeps open because it uses them often.
const CACHED: usize = 8;
const MISSES_BEFORE_CACHING: u32 = 3;

/// The low bits of a slot's state count its users. The others are the key of its file, or zero.
const USER_BITS: u32 = 16;
const CHANGING: u64 = u64::MAX;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Identity {
    device: u64,
    inode: u64,
    pub is_writable: bool,
}

/// A file that a program has offered.
pub struct Offer {
    pub identity: Identity,
    pub path: Vec<u8>,
    /// Absent if the process is short of descriptors.
    pub kept: Option<OwnedFd>,
}

struct Slot {
    state: AtomicU64,
    fd: AtomicI32,
    misses: AtomicU32,
}

static CACHE: [Slot; CACHED] = [const {
    Slot { state: AtomicU64::new(0), fd: AtomicI32::new(-1), misses: AtomicU32::new(0) }
}; CACHED];

impl Offer {
    /// Fails unless `fd` is a regular file, is open for reading, and can be opened again.
    pub fn of(fd: RawFd) -> Result<Self> {
        require(fd >= 0, Status::BAD_HANDLE)?;
        // SAFETY: a descriptor that is not open only fails the calls.
        let fd = unsafe { BorrowedFd::borrow_raw(fd) };
        let stat = rustix::fs::fstat(fd).map_err(status_of)?;
        require(FileType::from_raw_mode(stat.st_mode).is_file(), Status::NOT_FILE)?;
        let flags = rustix::fs::fcntl_getfl(fd).map_err(status_of)?;
        require(!flags.intersects(OFlags::WRONLY | OFlags::PATH), Status::ACCESS_DENIED)?;
        let is_writable = flags.contains(OFlags::RDWR);
        let identity = Identity { device: stat.st_dev, inode: stat.st_ino, is_writable };

        let link = format!("/proc/self/fd/{}", fd.as_raw_fd());
        let reopened = identity.open(link.as_bytes())?;
        let path = rustix::fs::readlink(&link, Vec::new()).map_err(status_of)?.into_bytes();
        // The lower half of the numbers is left to the program, and so are the last few.
        let (limit, ceiling) = (descriptors::limit(), descriptors::ceiling());
        let kept = rustix::io::fcntl_dupfd_cloexec(&reopened, (limit / 2).min(ceiling)).ok();
        let kept = kept.filter(|kept| kept.as_raw_fd() < limit - limit / 4);
        if kept.is_none() {
            identity.open(&path).map_err(|_| Status::NO_RESOURCES)?;
        }
        Ok(Self { identity, path, kept })
    }
}

impl Identity {
    /// Opens `path` if it leads to this file.
    pub fn open(self, path: &[u8]) -> Result<OwnedFd> {
        // Looking first keeps clear of whatever else is there now: opening a device has effects.
        require(rustix::fs::stat(path).is_ok_and(|stat| self.is(&stat)), Status::IO)?;
        let mode = if self.is_writable { OFlags::RDWR } else { OFlags::RDONLY };
        let fd = rustix::fs::open(path, mode | OFlags::CLOEXEC | OFlags::NOCTTY, Mode::empty());
        let fd = fd.map_err(status_of)?;
        require(rustix::fs::fstat(&fd).is_ok_and(|stat| self.is(&stat)), Status::IO).map(|()| fd)
    }

    /// Closes the descriptor of an [`Offer`], unless the program has put its number to another use.
    pub fn close_kept(self, fd: RawFd) {
        // SAFETY: the descriptor is closed only if it is still the one that was kept.
        unsafe {
            if rustix::fs::fstat(BorrowedFd::borrow_raw(fd)).is_ok_and(|stat| self.is(&stat)) {
                drop(OwnedFd::from_raw_fd(fd));
            }
        }
    }

    fn is(self, stat: &Stat) -> bool {
        (stat.st_dev, stat.st_ino) == (self.device, self.inode)
    }
}

/// Lends out a descriptor for the file that `key` stands for, which `open` can open.
pub fn with_cached<T>(
    key: u64,
    open: impl FnOnce() -> Result<OwnedFd>,
    work: impl FnOnce(BorrowedFd<'_>) -> Result<T>,
) -> Result<T> {
    let enter = |state: u64| (state >> USER_BITS == key).then(|| state + 1);
    let entered =
        |slot: &&Slot| slot.state.fetch_update(Ordering::Acquire, Ordering::Relaxed, enter).is_ok();
    let Some(slot) = CACHE.iter().find(entered) else {
        let fd = open()?;
        let vacant = CACHE.iter().find(|slot| slot.state.load(Ordering::Relaxed) == 0);
        vacant.unwrap_or(&CACHE[key as usize % CACHED]).offer(key, fd.as_fd());
        return work(fd.as_fd());
    };
    // SAFETY: the descriptor stays open while the slot has a user.
    let result = work(unsafe { BorrowedFd::borrow_raw(slot.fd.load(Ordering::Relaxed)) });
    slot.state.fetch_sub(1, Ordering::Release);
    result
}

/// Closes this process's descriptor for `key`, if it has one that is not in use.
pub fn evict(key: u64) {
    if !descriptors::has_private_table() {
        CACHE.iter().for_each(|slot| slot.replace(key << USER_BITS, 0, None));
    }
}

/// Lets go of the cached descriptors among `numbers`, which the program is about to close.
#[inline]
pub fn disown(numbers: RangeInclusive<u32>) {
    for slot in &CACHE {
        let fd = slot.fd.load(Ordering::Relaxed);
        if u32::try_from(fd).is_ok_and(|fd| numbers.contains(&fd)) {
            slot.state.fetch_and((1 << USER_BITS) - 1, Ordering::AcqRel);
            slot.fd.store(-1, Ordering::Relaxed);
        }
    }
}

impl Slot {
    fn offer(&self, key: u64, fd: BorrowedFd<'_>) {
        let old = self.state.load(Ordering::Relaxed);
        // Files that fight over a slot must not pay for the change at every turn.
        let patience = if old == 0 { MISSES_BEFORE_CACHING } else { 8 * MISSES_BEFORE_CACHING };
        if self.misses.fetch_add(1, Ordering::Relaxed) >= patience {
            self.misses.store(0, Ordering::Relaxed);
            let copy = descriptors::copy_high(fd).ok();
            let copy = copy.filter(|copy| rustix::io::fcntl_setfd(copy, FdFlags::CLOEXEC).is_ok());
            if copy.is_some() {
                self.replace(old >> USER_BITS << USER_BITS, key << USER_BITS, copy);
            }
        }
    }

    fn replace(&self, old: u64, new: u64, fd: Option<OwnedFd>) {
        if self.state.compare_exchange(old, CHANGING, Ordering::Acquire, Ordering::Relaxed).is_ok()
        {
            let previous = self.fd.swap(fd.map_or(-1, OwnedFd::into_raw_fd), Ordering::Relaxed);
            self.state.store(new, Ordering::Release);
            // SAFETY: the slot owned the descriptor, and had no users.
            drop((previous >= 0).then(|| unsafe { OwnedFd::from_raw_fd(previous) }));
        }
    }
}

pub fn len(file: BorrowedFd<'_>) -> Result<u64> {
    rustix::fs::fstat(file).map(|stat| stat.st_size as u64).map_err(|_| Status::IO)
}

pub fn set_len(file: BorrowedFd<'_>, len: u64) -> Result<()> {
    rustix::io::retry_on_intr(|| rustix::fs::ftruncate(file, len)).map_err(transfer::status_of_io)
}

/// Zeros as much of `range` as is inside the file.
pub fn zero(file: BorrowedFd<'_>, range: Range<u64>) -> Result<()> {
    let (flags, end) = (FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE, len(file)?);
    let range = range.start.min(end)..range.end.min(end);
    rustix::fs::fallocate(file, flags, range.start, range.end - range.start).or_else(|_| {
        range.clone().step_by(ZEROS.len()).try_for_each(|position| {
            let len = (range.end - position).min(ZEROS.len() as u64);
            transfer::write(file, position, UserIn::new(ZEROS.as_ptr()), len)
        })
    })
}

/// Appends in one piece, whoever else is appending. Returns how much was taken, and where it ends.
pub fn append(file: BorrowedFd<'_>, bytes: &[u8]) -> Result<(u64, u64)> {
    const AT_OWN_POSITION: u64 = u64::MAX;
    let write = || {
        rustix::io::pwritev2(file, &[IoSlice::new(bytes)], AT_OWN_POSITION, ReadWriteFlags::APPEND)
    };
    let appended = rustix::io::retry_on_intr(write).and_then(|count| {
        Ok::<_, Errno>((count as u64, rustix::fs::seek(file, SeekFrom::Current(0))?))
    });
    appended.map_err(transfer::status_of_io)
}
