//! The three descriptors that tie a process to its system.
//!
//! They sit just below 1024 or the process's limit, out of the program's way, and stay open across
//! `exec`: inheriting them is what makes a descendant part of the system.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::os::fd::{AsRawFd, BorrowedFd, IntoRawFd, OwnedFd, RawFd};
use std::sync::atomic::{AtomicI32, Ordering};

use rustix::io::{Errno, FdFlags};
use rustix::process::Resource;

use super::arch;
use super::tools::valgrind;

#[derive(Clone, Copy)]
pub enum Internal {
    /// The memfd that holds the arena and every VMO.
    Memory,
    /// The two ends of the pipe that wakes the warden.
    BellRead,
    BellWrite,
}

const COUNT: usize = 3;
const NONE: RawFd = -1;

static NUMBERS: [AtomicI32; COUNT] = [const { AtomicI32::new(NONE) }; COUNT];

thread_local! {
    /// The numbers in this thread's own descriptor table, if it has one.
    static PRIVATE: Cell<Option<[RawFd; COUNT]>> = const { Cell::new(None) };
}

impl Internal {
    /// The descriptor. The process must have joined a system.
    pub fn fd(self) -> BorrowedFd<'static> {
        // SAFETY: once set, the descriptor is never closed.
        unsafe { BorrowedFd::borrow_raw(numbers()[self as usize]) }
    }

    /// Takes on a descriptor that was inherited, or was made by [`copy_high`].
    pub(super) fn set(self, fd: RawFd) {
        NUMBERS[self as usize].store(fd, Ordering::Release);
    }
}

pub fn numbers() -> [RawFd; COUNT] {
    PRIVATE.get().unwrap_or_else(|| NUMBERS.each_ref().map(|fd| fd.load(Ordering::Acquire)))
}

pub fn has_private_table() -> bool {
    PRIVATE.get().is_some()
}

pub fn has_stderr() -> bool {
    rustix::io::fcntl_getfd(rustix::stdio::stderr()).is_ok()
}

pub fn is_internal(fd: RawFd) -> bool {
    fd != NONE && numbers().contains(&fd)
}

/// One more than the highest number that an internal descriptor may have. Going higher would make
/// Linux grow the descriptor table, and `fork` copy it.
pub(super) fn ceiling() -> RawFd {
    limit().min(1024)
}

/// One more than the highest number that any new descriptor may have.
pub(super) fn limit() -> RawFd {
    let limit = rustix::process::getrlimit(Resource::Nofile).current;
    limit.and_then(|limit| limit.try_into().ok()).unwrap_or(RawFd::MAX)
}

/// Copies `fd` to the highest free number below the ceiling.
pub(super) fn copy_high(fd: BorrowedFd<'_>) -> Result<OwnedFd, Errno> {
    let ceiling = ceiling();
    // Asking for a number that is taken would give one above the ceiling, and grow the table.
    // SAFETY: a closed descriptor only fails the call.
    let is_free =
        |&fd: &RawFd| rustix::io::fcntl_getfd(unsafe { BorrowedFd::borrow_raw(fd) }).is_err();
    let copy = (3..ceiling)
        .rev()
        .filter(is_free)
        .filter_map(|number| rustix::io::fcntl_dupfd_cloexec(fd, number).ok())
        .find(|copy| copy.as_raw_fd() < ceiling)
        .ok_or(Errno::MFILE)?;
    rustix::io::fcntl_setfd(&copy, FdFlags::empty())?;
    Ok(copy)
}

/// Moves the internal descriptor numbered `fd`, if there is one, so that the program can have that
/// number. The old number stays open, for the caller to replace.
pub fn vacate(fd: RawFd) -> Result<(), Errno> {
    for number in NUMBERS.iter().filter(|number| fd != NONE && number.load(Ordering::Acquire) == fd)
    {
        // SAFETY: internal descriptors are open.
        let copy = copy_high(unsafe { BorrowedFd::borrow_raw(fd) })?;
        number.store(copy.into_raw_fd(), Ordering::Release);
    }
    Ok(())
}

/// The parts of `range` that hold none of `kept`, which must be sorted.
pub fn gaps(
    range: RangeInclusive<u32>,
    kept: &[RawFd],
) -> impl Iterator<Item = RangeInclusive<u32>> {
    let (first, last) = (i64::from(*range.start()), i64::from(*range.end()));
    let kept = kept.iter().map(|&fd| i64::from(fd)).filter(move |fd| (first..=last).contains(fd));
    let starts = [first].into_iter().chain(kept.clone().map(|fd| fd + 1));
    let ends = kept.map(|fd| fd - 1).chain([last]);
    starts
        .zip(ends)
        .filter(|(start, end)| start <= end)
        .map(|(start, end)| start as u32..=end as u32)
}

/// # Safety
/// Nothing that shares the calling thread's descriptor table may still use these descriptors.
pub unsafe fn close_range(range: RangeInclusive<u32>, flags: u32) -> Result<(), Errno> {
    let arguments = [*range.start() as usize, *range.end() as usize, flags as usize];
    // SAFETY: the caller's promise.
    unsafe { arch::syscall(libc::SYS_close_range, arguments).map(drop) }
}

/// Gives the calling thread a table that holds only the internal descriptors and `extra`, so that
/// what it opens is out of the program's reach and not counted against it. Where Linux refuses, it
/// goes on sharing.
pub fn use_private_table(extra: Option<BorrowedFd<'_>>) {
    // Valgrind has descriptors of its own, which every thread needs.
    if valgrind::is_present() {
        return;
    }
    // SAFETY: the range is beyond every descriptor, so this only unshares the table.
    if unsafe { close_range(u32::MAX..=u32::MAX, libc::CLOSE_RANGE_UNSHARE) }.is_err() {
        return;
    }
    PRIVATE.set(Some(numbers()));
    let mut kept: Vec<RawFd> =
        numbers().into_iter().chain(extra.map(|fd| fd.as_raw_fd())).collect();
    kept.sort_unstable();
    for gap in gaps(0..=u32::MAX, &kept) {
        // SAFETY: these are this thread's own copies, which nothing uses.
        let _ = unsafe { close_range(gap, 0) };
    }
}

#[cfg(test)]
mod tests {
    use super::gaps;

    #[test]
    fn gaps_skip_exactly_the_kept_descriptors() {
        let list = |range, kept: &[i32]| gaps(range, kept).collect::<Vec<_>>();
        assert_eq!(list(3..=u32::MAX, &[-1, 7, 8, 20]), [3..=6, 9..=19, 21..=u32::MAX]);
        assert_eq!(list(7..=9, &[7, 9, 30]), [8..=8]);
        assert_eq!(list(7..=7, &[7]), []);
    }
}
