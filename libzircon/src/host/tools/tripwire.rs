//! Faults on withheld pages, without the `SIGSEGV` that gdb would stop at.
//!
//! Under gdb such a page is given its full access, and `userfaultfd` guards it instead. A thread that
//! touches it sleeps until the watcher here interrupts it, with a signal that gdb lets by, and then
//! deals with the fault as usual. Whenever that will not do, the page is withheld in the ordinary
//! way again.

use std::cell::Cell;
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd, IntoRawFd};
use std::sync::atomic::{AtomicI32, Ordering};

use rustix::io::{FdFlags, retry_on_intr};

use super::gdb;
use crate::host::memory::fault::Fault;
use crate::host::memory::mapping::{self, Access};
use crate::host::memory::{PAGE, userfault};
use crate::host::thread::{self, Singleton, Tid};
use crate::host::{descriptors, fault};

const NONE: i32 = -1;
const OPENING: i32 = -2;

static TRAP: AtomicI32 = AtomicI32::new(NONE);

thread_local! {
    /// The page on which this thread is about to crash.
    static HOPELESS: Cell<Option<u64>> = const { Cell::new(None) };
}

/// Gets ready, if the program is under gdb and Linux allows. It starts a thread.
pub fn prepare() {
    static WATCHER: Singleton = Singleton::new();
    let claim = || TRAP.compare_exchange(NONE, OPENING, Ordering::Relaxed, Ordering::Relaxed);
    if !gdb::is_present() || claim().is_err() {
        return;
    }
    let trap = userfault::open(userfault::USER_MODE_ONLY, userfault::THREAD_IDS)
        .and_then(|trap| descriptors::copy_high(trap.as_fd()).ok())
        .filter(|trap| rustix::io::fcntl_setfd(trap, FdFlags::CLOEXEC).is_ok());
    if let Some(trap) = trap {
        TRAP.store(trap.into_raw_fd(), Ordering::Release);
        if WATCHER.start(c"zx-tripwire", watch).is_err() {
            TRAP.store(OPENING, Ordering::Release);
        }
    }
}

/// Guards `range`, which has just been mapped with no access or, if it `is_readable`, without writing.
pub(super) fn arm(range: Range<u64>, is_readable: bool, wanted: Access) {
    let Some(trap) = trap() else { return };
    let is_guarded = if is_readable {
        userfault::register(trap, &range, userfault::PROTECTED)
            && userfault::write_protect(trap, &range)
    } else {
        userfault::register(trap, &range, userfault::MISSING)
    };
    if is_guarded {
        let _ = mapping::protect(range, wanted);
    }
}

/// Deals with a fault that the watcher has told this thread of. The news may be stale.
pub fn answer(address: u64, access: Access, resolve: impl FnOnce(Fault) -> bool) {
    let byte = address..address + 1;
    if mapping::first_denied(byte.clone(), access).is_some() && !resolve(Fault::new(byte, access)) {
        HOPELESS.set(Some(address / PAGE));
        disarm(address);
    }
}

/// Whether a `SIGSEGV` is only the end of a fault that could not be put right.
pub fn has_just_failed(address: u64) -> bool {
    HOPELESS.take() == Some(address / PAGE)
}

/// For the child of a `fork`, whose pages Linux leaves unguarded. Says whether there may be any.
pub fn forget_inherited() -> bool {
    gdb::look_again();
    let was_open = trap().is_some();
    // The descriptor goes at `exec`. By now its number may be the program's.
    TRAP.store(NONE, Ordering::Relaxed);
    was_open
}

fn trap() -> Option<BorrowedFd<'static>> {
    let fd = TRAP.load(Ordering::Acquire);
    // SAFETY: if the program has closed it, no other file knows the requests that are made of it.
    (fd >= 0).then(|| unsafe { BorrowedFd::borrow_raw(fd) })
}

fn watch() {
    const IS_WRITE: u8 = 1;
    let Some(trap) = trap() else { return };
    // Closing the last descriptor would leave every page unguarded.
    descriptors::use_private_table(Some(trap));
    let mut event = [0u8; 32];
    while retry_on_intr(|| rustix::io::read(trap, &mut event)) == Ok(event.len()) {
        let word = |index: usize| u64::from_ne_bytes(event.as_chunks().0[index]);
        let (address, tid) = (word(2), word(3) as Tid);
        let access = if event[8] & IS_WRITE == 0 { Access::READ } else { Access::WRITE };
        if thread::blocks_signal(tid, fault::INTERRUPT) {
            userfault::wake(trap, &disarm(address));
        } else {
            fault::interrupt_for_fault(tid, address, access);
        }
    }
}

fn disarm(address: u64) -> Range<u64> {
    let page = address - address % PAGE..address - address % PAGE + PAGE;
    let is_readable = mapping::first_denied(page.clone(), Access::READ).is_none();
    let _ =
        mapping::protect(page.clone(), if is_readable { Access::READ } else { Access::empty() });
    page
}
