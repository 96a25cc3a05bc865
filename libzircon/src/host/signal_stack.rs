//! The stack that the signal handlers run on, since the thread's own may be tiny or exhausted.

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

use rustix::mm::{MapFlags, MprotectFlags, ProtFlags};

use super::arch;
use super::thread::SignalsBlocked;
use super::tools::valgrind;

const SIZE: usize = 256 * 1024;
const GUARD: usize = 4096;

const DISABLED: libc::stack_t =
    libc::stack_t { ss_sp: ptr::null_mut(), ss_flags: libc::SS_DISABLE, ss_size: 0 };

/// The stacks of threads that have ended, for the next ones.
static SPARES: [AtomicPtr<c_void>; 8] = [const { AtomicPtr::new(ptr::null_mut()) }; 8];

thread_local! {
    static OWN: Cell<Option<libc::stack_t>> = const { Cell::new(None) };
}

/// Gives the calling thread a signal stack, unless the program has given it one.
pub fn provide() {
    // Valgrind loses track of a thread's stack when a handler has slept on another one.
    if !valgrind::is_present() {
        provide_without_fail();
    }
}

/// Like [`provide`], for a raw thread, whose own stack may have no room at all.
pub fn provide_without_fail() {
    if exchange(None).ss_flags & libc::SS_DISABLE != 0 {
        exchange(own());
    }
}

/// Frees the calling thread's stack, on which it must not be running.
pub fn release() {
    let Some(stack) = OWN.take() else { return };
    if exchange(None).ss_sp == stack.ss_sp {
        exchange(Some(DISABLED));
    }
    let keep = |spare: &AtomicPtr<c_void>| {
        spare
            .compare_exchange(ptr::null_mut(), stack.ss_sp, Ordering::Release, Ordering::Relaxed)
            .is_ok()
    };
    if !SPARES.iter().any(keep) {
        // SAFETY: nothing runs on the stack, and no signal will be delivered to it.
        let _ = unsafe { rustix::mm::munmap(stack.ss_sp, SIZE) };
    }
}

/// Runs a part of a handler that needs more room than a signal stack of the program's may have.
/// `current` is the stack that Linux knew of when it delivered the signal.
pub fn with_room<T>(current: libc::stack_t, work: impl FnOnce() -> T) -> T {
    let here = &raw const current as usize;
    let is_on = |stack: libc::stack_t| here.wrapping_sub(stack.ss_sp.addr()) < stack.ss_size;
    let Some(roomy) = is_on(current).then(own).flatten().filter(|&own| !is_on(own)) else {
        return work();
    };
    // Linux must learn of each move before the next signal, or would put that on top of this one.
    let quiet = SignalsBlocked::new();
    let moved = || {
        exchange(Some(roomy));
        drop(quiet);
        let result = work();
        let quiet = SignalsBlocked::new();
        (result, quiet)
    };
    // SAFETY: the stack is this thread's, and is not in use.
    let (result, _quiet) = unsafe { arch::stack::call_on(roomy.ss_sp.addr() + SIZE, moved) };
    exchange(Some(current));
    result
}

fn own() -> Option<libc::stack_t> {
    if OWN.get().is_none() {
        let mut spares = SPARES.iter().map(|spare| spare.swap(ptr::null_mut(), Ordering::Acquire));
        let base = spares.find(|base| !base.is_null()).or_else(map)?;
        OWN.set(Some(libc::stack_t { ss_sp: base, ss_flags: 0, ss_size: SIZE }));
    }
    OWN.get()
}

fn map() -> Option<*mut c_void> {
    let (access, flags) = (ProtFlags::READ | ProtFlags::WRITE, MapFlags::PRIVATE);
    // SAFETY: the kernel picks an unused address, and the guard is part of the new mapping.
    unsafe {
        let base = rustix::mm::mmap_anonymous(ptr::null_mut(), SIZE, access, flags).ok()?;
        let _ = rustix::mm::mprotect(base, GUARD, MprotectFlags::empty());
        Some(base)
    }
}

fn exchange(new: Option<libc::stack_t>) -> libc::stack_t {
    let mut old = DISABLED;
    let new = new.as_ref().map_or(ptr::null(), ptr::from_ref);
    // SAFETY: both records are valid for the call, and a stack that is set stays mapped.
    let _ = unsafe { arch::syscall(libc::SYS_sigaltstack, [new as usize, &raw mut old as usize]) };
    old
}
