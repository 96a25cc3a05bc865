//! Ctrl-C, and the other signals that ask the manager to end.

#![allow(unsafe_code)]

use std::{mem, ptr, thread};

#[derive(Clone, Copy)]
pub struct Blocked(libc::sigset_t);

/// Threads that are started from here on leave these signals to [`await_termination_signal`].
pub fn block_termination_signals() -> Blocked {
    // SAFETY: zeros are valid for both structures, and each pointer is to a local or null.
    unsafe {
        let (mut set, mut hangup): (libc::sigset_t, libc::sigaction) = mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, libc::SIGINT);
        libc::sigaddset(&mut set, libc::SIGTERM);
        // `nohup` means it.
        libc::sigaction(libc::SIGHUP, ptr::null(), &mut hangup);
        if hangup.sa_sigaction != libc::SIG_IGN {
            libc::sigaddset(&mut set, libc::SIGHUP);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &set, ptr::null_mut());
        // A file that outgrows its limit is an error for the component that writes it.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        Blocked(set)
    }
}

/// Returns at the first of them. One that comes a while later ends the manager on the spot, whereas
/// one that comes at once is the same request: `timeout` signals both a process and its group.
pub fn await_termination_signal(Blocked(set): Blocked) {
    let next = move || {
        let mut signal = 0;
        // SAFETY: both pointers are to locals.
        unsafe { libc::sigwait(&set, &mut signal) };
        signal
    };
    next();
    let first = std::time::Instant::now();
    // Without this thread, there is only the orderly way out.
    let _ = thread::Builder::new().spawn(move || {
        loop {
            let signal = next();
            if first.elapsed().as_millis() > 100 {
                // SAFETY: this ends the process, and the sentinel then ends the components.
                unsafe { libc::_exit(128 + signal) }
            }
        }
    });
}
