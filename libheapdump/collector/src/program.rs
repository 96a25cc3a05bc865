//! Standing between a program and whoever started it, as nearly unnoticed as can be.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::mem::{self, MaybeUninit};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitCode, ExitStatus};
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread::{self, JoinHandle};
use std::{io, ptr};

use rustix::process::{self, DumpableBehavior, Pid, PidfdFlags};
use zx::sys::zx_handle_t;

/// With the real-time ones, the signals that are sent to a process to tell it something.
const PASSED_ON: [c_int; 8] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGALRM,
    libc::SIGWINCH,
];

static STOP_REQUESTS: AtomicU32 = AtomicU32::new(0);

/// How many times this process has been asked to end since it started a program.
pub fn stop_requests() -> u32 {
    STOP_REQUESTS.load(Ordering::Relaxed)
}

pub struct Program {
    pub pid: i32,
    waiter: JoinHandle<io::Result<ExitStatus>>,
}

impl Program {
    /// Starts `command` by `fork`, so that it has all of this process's handles but the `withheld`.
    /// The caller must be the only thread that does not block signals.
    pub fn start(
        mut command: Command,
        withheld: Vec<zx_handle_t>,
        on_end: impl FnOnce() + Send + 'static,
    ) -> io::Result<Self> {
        let signals = set_of(PASSED_ON.into_iter().chain(libc::SIGRTMIN()..=libc::SIGRTMAX()));
        let mut mask = set_of([]);
        // SAFETY: the sets are valid. After `fork`, the child's handles are its own to close.
        unsafe {
            libc::pthread_sigmask(libc::SIG_BLOCK, &signals, &mut mask);
            // If it is ignored, Linux throws the exit status away.
            let on_child = libc::signal(libc::SIGCHLD, libc::SIG_DFL);
            command.pre_exec(move || {
                withheld.iter().for_each(|&handle| _ = zx::sys::zx_handle_close(handle));
                libc::signal(libc::SIGCHLD, on_child);
                libc::pthread_sigmask(libc::SIG_SETMASK, &mask, ptr::null_mut());
                Ok(())
            });
        }
        let mut child = command.spawn()?;
        let pid = Pid::from_child(&child);
        let pidfd = process::pidfd_open(pid, PidfdFlags::empty())?;
        let pid = pid.as_raw_nonzero().get();
        thread::Builder::new().spawn(move || pass_on(&signals, pid, &pidfd))?;
        let waiter = thread::Builder::new().spawn(move || (child.wait(), on_end()).0)?;
        Ok(Self { pid, waiter })
    }

    pub fn wait(self) -> io::Result<ExitStatus> {
        self.waiter.join().expect("waiting does not panic")
    }
}

/// Ends this process the way that the program ended: with its exit code, or by its signal.
pub fn end_like(status: ExitStatus) -> ExitCode {
    let Some(signal) = status.signal() else { return (status.code().unwrap_or(1) as u8).into() };
    // A second core dump could replace the one that matters.
    let _ = process::set_dumpable_behavior(DumpableBehavior::NotDumpable);
    // SAFETY: the default action runs none of our code.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set_of([signal]), ptr::null_mut());
        libc::raise(signal);
    }
    (128 + signal as u8).into()
}

fn pass_on(signals: &libc::sigset_t, pid: i32, pidfd: &OwnedFd) {
    let leads_session = process::getsid(None) == Ok(process::getpid());
    loop {
        // SAFETY: zeros are a valid `siginfo_t`, and it is all integers.
        let (signal, code, sender) = unsafe {
            let mut info: libc::siginfo_t = mem::zeroed();
            (libc::sigwaitinfo(signals, &mut info), info.si_code, info.si_pid())
        };
        if matches!(signal, libc::SIGHUP | libc::SIGINT | libc::SIGQUIT | libc::SIGTERM) {
            STOP_REQUESTS.fetch_add(1, Ordering::Relaxed);
        }
        // A terminal signals the whole group, except that it hangs up on the leader alone.
        let has_it_too = match code {
            libc::SI_KERNEL => {
                signal != libc::SIGALRM && !(signal == libc::SIGHUP && leads_session)
            }
            _ => sender == pid,
        };
        if signal > 0 && !has_it_too {
            let no_info = ptr::null::<libc::siginfo_t>();
            // SAFETY: the call reads no memory.
            unsafe {
                libc::syscall(libc::SYS_pidfd_send_signal, pidfd.as_raw_fd(), signal, no_info, 0)
            };
        }
    }
}

fn set_of(signals: impl IntoIterator<Item = c_int>) -> libc::sigset_t {
    let mut set = MaybeUninit::zeroed();
    // SAFETY: zeros are an empty set.
    unsafe {
        signals.into_iter().for_each(|signal| _ = libc::sigaddset(set.as_mut_ptr(), signal));
        set.assume_init()
    }
}
