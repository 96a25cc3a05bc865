//! `userfaultfd`: faults that put their thread to sleep instead of raising a signal.

use std::ops::Range;
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd};

use crate::host::arch;
use crate::host::tools::valgrind;

/// Leaves the kernel's own accesses to fail with `EFAULT`. Trapping them takes a privilege.
pub const USER_MODE_ONLY: i32 = 1;

/// Events name their thread.
pub const THREAD_IDS: u64 = 1 << 8;

/// Kinds of fault: on a page that is not committed, a write to one that is protected, and on one
/// that only lacks a page-table entry.
pub const MISSING: u64 = 1;
pub const PROTECTED: u64 = 2;
pub const MINOR: u64 = 4;

const UFFD_API: u64 = 0xaa;
const UFFDIO_API: usize = 0xc018_aa3f;
const UFFDIO_REGISTER: usize = 0xc020_aa00;
const UFFDIO_UNREGISTER: usize = 0x8010_aa01;
const UFFDIO_WAKE: usize = 0x8010_aa02;
const UFFDIO_WRITEPROTECT: usize = 0xc018_aa06;

pub fn open(mode: i32, features: u64) -> Option<OwnedFd> {
    // Valgrind runs one thread at a time, so one that slept in a fault would stop them all.
    if valgrind::is_present() {
        return None;
    }
    // SAFETY: the call takes no pointers, and its result is a new descriptor.
    let trap = unsafe {
        let fd = arch::syscall(libc::SYS_userfaultfd, [(libc::O_CLOEXEC | mode) as usize]);
        OwnedFd::from_raw_fd(fd.ok()? as i32)
    };
    ioctl(&trap, UFFDIO_API, [UFFD_API, features, 0, 0]).then_some(trap)
}

pub fn register(trap: BorrowedFd<'_>, range: &Range<u64>, kinds: u64) -> bool {
    on_range(trap, UFFDIO_REGISTER, range, kinds)
}

pub fn unregister(trap: BorrowedFd<'_>, range: &Range<u64>) {
    on_range(trap, UFFDIO_UNREGISTER, range, 0);
}

pub fn write_protect(trap: BorrowedFd<'_>, range: &Range<u64>) -> bool {
    on_range(trap, UFFDIO_WRITEPROTECT, range, 1)
}

/// Has the threads that sleep on `range` try again.
pub fn wake(trap: BorrowedFd<'_>, range: &Range<u64>) {
    on_range(trap, UFFDIO_WAKE, range, 0);
}

fn on_range(trap: BorrowedFd<'_>, request: usize, range: &Range<u64>, mode: u64) -> bool {
    ioctl(&trap, request, [range.start, range.end - range.start, mode, 0])
}

fn ioctl(trap: &impl AsRawFd, request: usize, mut words: [u64; 4]) -> bool {
    let arguments = [trap.as_raw_fd() as usize, request, words.as_mut_ptr().expose_provenance()];
    // SAFETY: each request takes a record of at most four words.
    unsafe { arch::syscall(libc::SYS_ioctl, arguments) }.is_ok()
}
