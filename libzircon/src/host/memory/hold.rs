//! Holding up every thread of this process that writes to certain mappings.
//!
//! `userfaultfd` does it without a signal, so it works for a thread that blocks them all. Where
//! Linux refuses that, the mappings are made read-only and the writers wait in the fault handler.

use std::cell::Cell;
use std::ops::Range;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::sync::atomic::{AtomicU32, Ordering};

use rustix::mm::{Advice, MapFlags};

use super::mapping::{self, Access};
use crate::host::thread::SignalsBlocked;
use crate::host::{arch, futex};
use crate::prelude::*;

const UFFD_USER_MODE_ONLY: i32 = 1;
const UFFD_API: u64 = 0xaa;
const UFFDIO_API: usize = 0xc018_aa3f;
const UFFDIO_REGISTER: usize = 0xc020_aa00;
const UFFDIO_UNREGISTER: usize = 0x8010_aa01;
/// Faults on pages that are not committed, and on those that only lack a page-table entry.
const MISSING_AND_MINOR: u64 = 1 | 4;

static IN_FORCE: AtomicU32 = AtomicU32::new(0);
static RELEASED: AtomicU32 = AtomicU32::new(0);

/// Addresses whose writers are to be held up.
pub struct Target {
    pub range: Range<u64>,
    /// The access that all of it has. Without one, it is taken away, to be faulted back in.
    pub access: Option<Access>,
}

/// While this lives, its thread must neither allocate nor take a lock: a thread that is being held
/// up could have any of them.
pub struct Hold<'a> {
    targets: &'a [Target],
    trap: Option<OwnedFd>,
    _quiet: SignalsBlocked,
}

impl<'a> Hold<'a> {
    /// `is_wanted` is asked once no mapping can change any more.
    pub fn begin(targets: &'a [Target], is_wanted: impl FnOnce() -> bool) -> Result<Self> {
        let mut hold = Self { targets: &[], trap: None, _quiet: SignalsBlocked::new() };
        IN_FORCE.fetch_add(1, Ordering::SeqCst);
        require(is_wanted(), Status::CANCELED)?;
        hold.targets = targets;
        hold.trap = targets.iter().any(|target| target.access.is_some()).then(open_trap).flatten();
        for Target { range, access } in targets {
            let len = range.end - range.start;
            let mut request = [range.start, len, MISSING_AND_MINOR, 0];
            match (access, &hold.trap) {
                (None, _) => mapping::map_now(range.start, len, MapFlags::FIXED, None).map(drop)?,
                (_, Some(trap))
                    if ioctl(trap, UFFDIO_REGISTER, &mut request)
                        && mapping::advise(range.clone(), Advice::LinuxDontNeed).is_ok() => {}
                (Some(access), _) => mapping::protect_now(range.clone(), *access - Access::WRITE)?,
            }
        }
        Ok(hold)
    }
}

impl Drop for Hold<'_> {
    fn drop(&mut self) {
        for Target { range, access } in self.targets {
            let Some(access) = *access else { continue };
            let _ = mapping::protect_now(range.clone(), access);
            // Closing would not do: a `fork` may have copied the descriptor.
            if let Some(trap) = &self.trap {
                ioctl(trap, UFFDIO_UNREGISTER, &mut [range.start, range.end - range.start, 0, 0]);
            }
        }
        RELEASED.fetch_add(1, Ordering::SeqCst);
        IN_FORCE.fetch_sub(1, Ordering::SeqCst);
        futex::wake_all(&IN_FORCE);
    }
}

#[inline]
pub(super) fn await_release() {
    while let holds @ 1.. = IN_FORCE.load(Ordering::SeqCst) {
        let _ = futex::wait(&IN_FORCE, holds, ZX_TIME_INFINITE);
    }
}

/// After a fault, waits out any hold, and says whether one may have been the cause.
pub fn outlast() -> bool {
    thread_local! {
        static SEEN: Cell<u32> = const { Cell::new(0) };
    }
    await_release();
    let released = RELEASED.load(Ordering::SeqCst);
    released != 0 && SEEN.replace(released) != released
}

/// Forgets the parent's holds in the child of a `fork`, and says whether there were any.
pub fn forget_inherited() -> bool {
    IN_FORCE.swap(0, Ordering::SeqCst) != 0
}

fn open_trap() -> Option<OwnedFd> {
    if arch::is_under_valgrind() {
        return None;
    }
    // Trapping the kernel's own accesses takes a privilege. Without it, they fail with `EFAULT`.
    let trap = [0, UFFD_USER_MODE_ONLY].into_iter().find_map(|mode| {
        // SAFETY: the call takes no pointers, and its result is a new descriptor.
        unsafe {
            let fd = arch::syscall(libc::SYS_userfaultfd, [(libc::O_CLOEXEC | mode) as usize]);
            fd.ok().map(|fd| OwnedFd::from_raw_fd(fd as i32))
        }
    })?;
    ioctl(&trap, UFFDIO_API, &mut [UFFD_API, 0, 0, 0]).then_some(trap)
}

fn ioctl(trap: &OwnedFd, request: usize, words: &mut [u64; 4]) -> bool {
    let arguments = [trap.as_raw_fd() as usize, request, words.as_mut_ptr().expose_provenance()];
    // SAFETY: each request takes a record of at most four words.
    unsafe { arch::syscall(libc::SYS_ioctl, arguments) }.is_ok()
}
