//! Turning a fault in a user copy into a failure, and passing every other fault to the program.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{mem, ptr};

use super::sync::PrivateLock;
use super::thread::{change_signal_mask, signal_bit};
use super::{arch, process};

const SIGNALS: [c_int; 2] = [libc::SIGSEGV, libc::SIGBUS];

static INSTALLED: AtomicBool = AtomicBool::new(false);

/// What the program believes each of `SIGNALS` is set to do.
// SAFETY: an all-zero `sigaction` is the default action.
static PROGRAM: PrivateLock<[libc::sigaction; 2]> = PrivateLock::new(unsafe { mem::zeroed() });

unsafe extern "C" {
    /// glibc's `sigaction`, under the name that this library does not take over.
    #[link_name = "__sigaction"]
    pub fn host_sigaction(
        signal: c_int,
        new: *const libc::sigaction,
        old: *mut libc::sigaction,
    ) -> c_int;
}

#[inline]
pub fn ensure_handler() {
    if !INSTALLED.load(Ordering::Acquire) {
        install();
    }
}

/// Lets faults reach the handler on this thread. Linux kills a thread that has them blocked.
pub fn unblock() {
    change_signal_mask(libc::SIG_UNBLOCK, SIGNALS.map(signal_bit).iter().sum());
}

/// Reads, and optionally sets, the program's action for `signal`, if it is one that is caught here.
pub fn exchange_program_action(
    signal: c_int,
    new: Option<libc::sigaction>,
) -> Option<libc::sigaction> {
    let index = SIGNALS.iter().position(|&caught| caught == signal)?;
    PROGRAM.with(|program| {
        let mut old = program[index];
        if !INSTALLED.load(Ordering::Relaxed) {
            // SAFETY: both actions are valid for the call.
            unsafe {
                host_sigaction(signal, new.as_ref().map_or(ptr::null(), |new| new), &mut old)
            };
        } else if let Some(new) = new {
            program[index] = new;
            stand_in_for(signal, &new);
        }
        Some(old)
    })
}

#[cold]
fn install() {
    PROGRAM.with(|program| {
        if INSTALLED.load(Ordering::Relaxed) {
            return;
        }
        for (signal, action) in SIGNALS.into_iter().zip(program) {
            // SAFETY: `action` is writable.
            unsafe { host_sigaction(signal, ptr::null(), action) };
            stand_in_for(signal, action);
        }
        INSTALLED.store(true, Ordering::Release);
    });
}

/// Installs the handler with the program's own mask and flags, so that Linux still applies them.
fn stand_in_for(signal: c_int, program: &libc::sigaction) {
    let mut action = *program;
    action.sa_sigaction = on_fault as *const () as usize;
    action.sa_flags = (action.sa_flags | libc::SA_SIGINFO) & !libc::SA_RESETHAND;
    // SAFETY: `on_fault` has the signature that `SA_SIGINFO` calls for.
    unsafe { host_sigaction(signal, &action, ptr::null_mut()) };
}

unsafe extern "C" fn on_fault(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: Linux passes a valid `siginfo_t`.
    let is_fault = unsafe { (*info).si_code } > 0;
    // SAFETY: as above, and a valid `ucontext_t`.
    let (address, state) = unsafe { ((*info).si_addr().addr() as u64, &*context.cast()) };
    if is_fault && signal == libc::SIGSEGV && super::memory::fault::intercept(address, state) {
        return;
    }
    // SAFETY: Linux passes a valid `ucontext_t`, which nothing else uses meanwhile.
    if is_fault && arch::copy::abandon(unsafe { &mut *context.cast() }) {
        return;
    }

    let handler = PROGRAM.with(|program| {
        let action = &mut program[usize::from(signal != SIGNALS[0])];
        let handler = action.sa_sigaction;
        if action.sa_flags & libc::SA_RESETHAND != 0 {
            action.sa_sigaction = libc::SIG_DFL;
        }
        handler
    });
    match handler {
        libc::SIG_IGN if !is_fault => {}
        // Returning repeats the fault, which then ends the process where it really happened.
        libc::SIG_DFL | libc::SIG_IGN if is_fault => process::restore_default_action(signal),
        libc::SIG_DFL => process::die_of(signal),
        // SAFETY: the program installed this handler. One that takes only the signal ignores the
        // other two registers, which Linux fills in either way.
        _ => unsafe {
            type Handler = unsafe extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);
            mem::transmute::<usize, Handler>(handler)(signal, info, context);
        },
    }
}
