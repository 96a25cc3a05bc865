//! Masks, actions and deliveries of signals.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{mem, ptr};

use rustix::process::Pid;

/// As Linux has it, with signal 1 in the lowest bit.
#[derive(Clone, Copy)]
pub struct Set(pub u64);

#[derive(Clone, Copy)]
pub struct Arrival {
    pub signal: c_int,
    pub is_from_linux: bool,
    pub sender: Option<Pid>,
}

/// What [`take_over`] has changed.
pub struct Earlier {
    mask: libc::sigset_t,
    on_child: libc::sighandler_t,
}

static WAS_SIGPIPE_IGNORED: AtomicBool = AtomicBool::new(false);

/// Rust's runtime ignores `SIGPIPE` before `main`, and keeps no record of what it found.
#[used]
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = {
    extern "C" fn on_load() {
        // SAFETY: all zeros is an action, and the call only writes to it.
        let action = unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(libc::SIGPIPE, ptr::null(), &mut action);
            action
        };
        WAS_SIGPIPE_IGNORED.store(action.sa_sigaction == libc::SIG_IGN, Ordering::Relaxed);
    }
    on_load
};

impl Set {
    pub const EMPTY: Self = Self(0);

    pub fn of(signals: impl IntoIterator<Item = c_int>) -> Self {
        Self(signals.into_iter().fold(0, |bits, signal| bits | 1 << (signal - 1)))
    }

    pub fn contains(self, signal: c_int) -> bool {
        self.0 & Self::of([signal]).0 != 0
    }

    pub fn without(self, signal: c_int) -> Self {
        Self(self.0 & !Self::of([signal]).0)
    }

    fn members(self) -> impl Iterator<Item = c_int> {
        (1..=64).filter(move |&signal| self.contains(signal))
    }

    fn for_glibc(self) -> libc::sigset_t {
        // SAFETY: zeros are an empty set.
        unsafe {
            let mut set = mem::zeroed();
            self.members().for_each(|signal| _ = libc::sigaddset(&mut set, signal));
            set
        }
    }
}

/// Has `command` ignore `SIGPIPE` if this process was started that way. Rust would reset it.
pub fn keep_sigpipe(command: &mut Command) -> &mut Command {
    if WAS_SIGPIPE_IGNORED.load(Ordering::Relaxed) {
        // SAFETY: the call is safe after `fork`, and installs no code.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGPIPE, libc::SIG_IGN);
                Ok(())
            });
        }
    }
    command
}

/// Blocks `set`, and has Linux keep the status of each child, as it does not if `SIGCHLD` is ignored.
pub fn take_over(set: Set) -> Earlier {
    let mut mask = Set::EMPTY.for_glibc();
    // SAFETY: the sets are valid, and the default action runs none of our code.
    unsafe {
        libc::pthread_sigmask(libc::SIG_BLOCK, &set.for_glibc(), &mut mask);
        Earlier { on_child: libc::signal(libc::SIGCHLD, libc::SIG_DFL), mask }
    }
}

impl Earlier {
    /// Has `command` start as this process did, and get the signals that it has `missed`. That runs
    /// after `fork`.
    pub fn restore_in(
        self,
        command: &mut Command,
        missed: impl Fn() -> Set + Send + Sync + 'static,
    ) {
        // SAFETY: the calls are safe after `fork`, and only put back what was there.
        unsafe {
            keep_sigpipe(command).pre_exec(move || {
                missed().members().for_each(|signal| _ = libc::raise(signal));
                libc::signal(libc::SIGCHLD, self.on_child);
                libc::pthread_sigmask(libc::SIG_SETMASK, &self.mask, ptr::null_mut());
                Ok(())
            });
        }
    }
}

/// Every thread must be blocking `set`.
pub fn await_one(set: Set) -> Arrival {
    // SAFETY: zeros are a valid `siginfo_t`, and it is all integers.
    let (info, sender) = unsafe {
        let mut info: libc::siginfo_t = mem::zeroed();
        while libc::sigwaitinfo(&set.for_glibc(), &mut info) < 0 {}
        (info, info.si_pid())
    };
    let (signal, is_from_linux) = (info.si_signo, info.si_code == libc::SI_KERNEL);
    Arrival { signal, is_from_linux, sender: Pid::from_raw(sender.max(0)) }
}

pub fn send(pidfd: BorrowedFd<'_>, signal: c_int) {
    let no_info = ptr::null::<libc::siginfo_t>();
    // SAFETY: the call reads no memory.
    unsafe { libc::syscall(libc::SYS_pidfd_send_signal, pidfd.as_raw_fd(), signal, no_info, 0) };
}

pub fn take_default_action(signal: c_int) {
    // SAFETY: the default action runs none of our code.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &Set::of([signal]).for_glibc(), ptr::null_mut());
        libc::raise(signal);
    }
}
