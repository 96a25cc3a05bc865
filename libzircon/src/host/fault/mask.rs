//! Keeping `SIGSEGV` and `SIGBUS` unblocked. Linux kills a thread that faults while they are
//! blocked, so a bad pointer could not become a status.
//!
//! They are left out of the masks that the program sets, and put back into those that it reads.

use std::cell::Cell;
use std::ffi::c_int;
use std::ptr;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{CAUTION, INSTALLED, MASK_IN_DOUBT, host_sigaction};
use crate::host::arch;
use crate::host::thread::{change_signal_mask, signal_bit};

const FAULTS: u64 = signal_bit(libc::SIGSEGV) | signal_bit(libc::SIGBUS);

/// glibc lets no program block its signals for cancellation and `setuid`.
const RESERVED: u64 = signal_bit(32) | signal_bit(33);

/// For each signal, the faults that the program has asked to be blocked during its handler.
static WANTED_IN_HANDLER: [AtomicU64; 65] = [const { AtomicU64::new(0) }; 65];

thread_local! {
    /// The faults that the program has asked to be blocked in this thread.
    static WANTED: Cell<u64> = const { Cell::new(0) };
    static MAY_BE_BLOCKED: Cell<bool> = const { Cell::new(false) };
}

/// Lets a user copy fault on this thread.
pub fn unblock() {
    change_signal_mask(libc::SIG_UNBLOCK, FAULTS);
}

/// Does what `pthread_sigmask` does. Until the first call there is no reason to differ.
///
/// # Safety
/// `new` must be null or valid.
pub unsafe fn change(
    how: c_int,
    new: *const libc::sigset_t,
    old: *mut libc::sigset_t,
) -> rustix::io::Result<()> {
    let withheld = if INSTALLED.load(Ordering::Relaxed) == 0 { 0 } else { FAULTS };
    // SAFETY: the caller's promise. Linux's mask is the first word of glibc's.
    let asked = unsafe { new.cast::<u64>().as_ref() }.copied();
    let given =
        asked.map(|set| if how == libc::SIG_UNBLOCK { set } else { set & !(withheld | RESERVED) });
    let given = given.as_ref().map_or(ptr::null(), ptr::from_ref);
    // SAFETY: Linux checks both pointers.
    unsafe {
        arch::syscall(libc::SYS_rt_sigprocmask, [how as usize, given as usize, old as usize, 8])
    }?;
    // Finding thread-local data may call `malloc`, and this may be a signal handler.
    if withheld == 0 {
        return Ok(());
    }
    // SAFETY: Linux has just written there.
    if let Some(old) = unsafe { old.cast::<u64>().as_mut() } {
        *old |= WANTED.get();
    }
    match (how, asked) {
        (_, None) => {}
        (libc::SIG_BLOCK, Some(set)) => WANTED.set(WANTED.get() | set & FAULTS),
        (libc::SIG_UNBLOCK, Some(set)) => WANTED.set(WANTED.get() & !set),
        (_, Some(set)) => WANTED.set(set & FAULTS),
    }
    Ok(())
}

/// Does what `sigaction` does, for a signal that the library does not catch.
pub fn exchange_action(signal: c_int, mut new: Option<libc::sigaction>) -> Option<libc::sigaction> {
    let wanted = new.as_mut().map(take_faults);
    // SAFETY: all zeros is an action, and both records are valid for the call.
    let mut old: libc::sigaction = unsafe { std::mem::zeroed() };
    // SAFETY: as above.
    if unsafe { host_sigaction(signal, new.as_ref().map_or(ptr::null(), ptr::from_ref), &mut old) }
        != 0
    {
        return None;
    }
    let record = &WANTED_IN_HANDLER[signal as usize];
    let before = wanted
        .map_or_else(|| record.load(Ordering::Relaxed), |it| record.swap(it, Ordering::Relaxed));
    *first_word(&mut old) |= before;
    Some(old)
}

/// Takes the faults out of an action's mask, and says which were there.
pub(super) fn take_faults(action: &mut libc::sigaction) -> u64 {
    let mask = first_word(action);
    std::mem::replace(mask, *mask & !FAULTS) & FAULTS
}

/// The program's own handler for a fault starts with that signal blocked, so that a second fault
/// ends the process. That holds until it makes a call.
pub(super) fn enter_fault_handler(signal: c_int) {
    if signal_bit(signal) & FAULTS != 0 {
        MAY_BE_BLOCKED.set(true);
        CAUTION.fetch_or(MASK_IN_DOUBT, Ordering::Relaxed);
    }
}

pub(super) fn unblock_if_in_doubt() {
    if MAY_BE_BLOCKED.replace(false) {
        unblock();
    }
}

fn first_word(action: &mut libc::sigaction) -> &mut u64 {
    // SAFETY: a `sigset_t` is an array of such words.
    unsafe { &mut *(&raw mut action.sa_mask).cast() }
}
