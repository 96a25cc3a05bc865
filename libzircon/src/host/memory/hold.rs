//! Holding up every thread of this process that writes to certain mappings.
//!
//! `userfaultfd` does it without a signal, so it works for a thread that blocks them all. Where
//! Linux refuses that, the mappings are made read-only and the writers wait in the fault handler.

use std::cell::Cell;
use std::ops::Range;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::atomic::{AtomicU32, Ordering};

use rustix::mm::{Advice, MapFlags};

use super::mapping::{self, Access};
use super::userfault::{self, MINOR, MISSING};
use crate::host::futex;
use crate::host::thread::SignalsBlocked;
use crate::prelude::*;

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
            match (access, &hold.trap) {
                (None, _) => mapping::map_now(range.start, len, MapFlags::FIXED, None).map(drop)?,
                (_, Some(trap))
                    if userfault::register(trap.as_fd(), range, MISSING | MINOR)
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
                userfault::unregister(trap.as_fd(), range);
            }
        }
        RELEASED.fetch_add(1, Ordering::SeqCst);
        IN_FORCE.fetch_sub(1, Ordering::SeqCst);
        futex::wake_all(&IN_FORCE);
    }
}

#[inline]
pub(in crate::host) fn await_release() {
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
    userfault::open(0, 0).or_else(|| userfault::open(userfault::USER_MODE_ONLY, 0))
}
