//! The memory system's first refusal of a fault.

use std::cell::Cell;
use std::ops::Range;
use std::sync::OnceLock;

use super::hold;
use super::mapping::Access;
use crate::host::arch;
use crate::host::tools::tripwire;

/// How often the same fault is put right before it is taken for something that cannot be.
const MOST_REPEATS: u32 = 64;

static RESOLVER: OnceLock<fn(Fault) -> bool> = OnceLock::new();

thread_local! {
    /// Where the user copy that has just been abandoned faulted.
    static COPY_FAULT: Cell<Option<(u64, Access)>> = const { Cell::new(None) };
}

/// An access that failed at `start`, and meant to go on to `end`.
#[derive(Clone, Copy)]
pub struct Fault {
    pub start: u64,
    pub end: u64,
    pub access: Access,
}

/// The faults that one operation has recovered from.
#[derive(Default)]
pub struct Retries {
    latest: u64,
    repeats: u32,
}

impl Fault {
    pub fn new(range: Range<u64>, access: Access) -> Self {
        Self { start: range.start, end: range.end, access }
    }
}

impl Retries {
    /// Tries to put `fault` right, and says whether to make the access again.
    pub fn recover(&mut self, fault: Fault) -> bool {
        self.repeats = if self.latest == fault.start { self.repeats + 1 } else { 0 };
        self.latest = fault.start;
        self.repeats < MOST_REPEATS && (hold::outlast() || resolve(fault))
    }

    /// Like `recover`, for the user copy of `len` bytes between `ends` that has just failed.
    #[cold]
    pub fn recover_copy(&mut self, [to, from]: [usize; 2], len: usize) -> bool {
        let Some((start, access)) = RESOLVER.get().and_then(|_| COPY_FAULT.take()) else {
            return false;
        };
        let first = if access == Access::WRITE { to } else { from };
        self.recover(Fault { start, end: first.saturating_add(len) as u64, access })
    }
}

/// Has `resolver` asked about every fault from now on. It says whether it has put the fault right.
pub fn set_resolver(resolver: fn(Fault) -> bool) {
    let _ = RESOLVER.set(resolver);
}

/// Tries once to put `fault` right.
pub fn resolve(fault: Fault) -> bool {
    RESOLVER.get().is_some_and(|resolve| resolve(fault))
}

/// Sees a `SIGSEGV` at `address` before anything else does. True means that the access can be made
/// again. It may block for as long as a pager takes.
pub fn intercept(address: u64, context: &libc::ucontext_t) -> bool {
    if hold::outlast() {
        return true;
    }
    let (Some(resolve), Some(access)) = (RESOLVER.get(), arch::faulting_access(context)) else {
        return false;
    };
    if arch::copy::is_running(context) {
        COPY_FAULT.set(Some((address, access)));
        return false;
    }
    !tripwire::has_just_failed(address)
        && resolve(Fault { start: address, end: address.saturating_add(1), access })
}
