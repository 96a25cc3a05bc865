//! The processes that a trial runs in.

use std::os::unix::process::CommandExt;
use std::panic::{self, AssertUnwindSafe};
use std::process::Command;
use std::{env, thread};

use rustix::io::Errno;
use rustix::process::{self as linux, Pid, Signal, WaitOptions};

use crate::host::{arch, clock, process as host};

const MARK: &str = "ZIRCONIA_TRIAL";

/// Far longer than any machine needs.
pub const PATIENCE_SECONDS: u32 = 120;

/// Runs the calling test again, in a process that is in no system and has only `body` to do.
pub fn alone(body: impl FnOnce()) {
    if env::var_os(MARK).is_some() {
        return body();
    }
    let leave_system = || {
        for fd in 3..1024 {
            // SAFETY: the call takes no pointers.
            let _ = unsafe { arch::syscall(libc::SYS_fcntl, [fd, libc::F_SETFD as usize, 1]) };
        }
        Ok(())
    };
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", "--nocapture", "--test-threads=1", thread::current().name().unwrap()]);
    // SAFETY: the closure only makes system calls.
    let output = unsafe { command.pre_exec(leave_system) }.env(MARK, "1").output().unwrap();
    eprint!("{}", String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{}", output.status);
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
}

/// Has a hang end the calling process with `SIGALRM`.
pub fn set_watchdog() {
    // SAFETY: the call has no preconditions.
    unsafe { libc::alarm(PATIENCE_SECONDS) };
}

/// Runs `body` in a child, which exits with 1 if it panics and does not outlast the watchdog.
pub fn fork(body: impl FnOnce()) -> Pid {
    try_fork(body).expect("no process to be had")
}

pub fn try_fork(body: impl FnOnce()) -> Option<Pid> {
    // SAFETY: the library's heap takes no lock, so a child may allocate.
    let pid = unsafe { libc::fork() };
    if pid == 0 {
        set_watchdog();
        host::exit(panic::catch_unwind(AssertUnwindSafe(body)).is_err().into());
    }
    Pid::from_raw(pid.max(0))
}

/// Reaps a child, or any if none is named. Gives its exit code, or its negated signal.
pub fn wait(child: Option<Pid>) -> Option<i32> {
    match rustix::io::retry_on_intr(|| linux::waitpid(child, WaitOptions::empty())) {
        Err(Errno::CHILD) => None,
        found => {
            let (_, status) = found.unwrap()?;
            status.exit_status().or(status.terminating_signal().map(|signal| -signal))
        }
    }
}

/// Kills a child that has not been reaped, and reaps it.
pub fn kill(child: Pid) {
    linux::kill_process(child, Signal::KILL).unwrap();
    assert_eq!(wait(Some(child)), Some(-libc::SIGKILL));
}

pub fn pause() {
    loop {
        thread::park();
    }
}

/// Polls until `condition` holds. It fails before the watchdog would, and says where.
#[track_caller]
pub fn until(mut condition: impl FnMut() -> bool) {
    let deadline = clock::monotonic() + i64::from(PATIENCE_SECONDS / 2) * clock::NANOS_PER_SECOND;
    let mut nap = 20_000;
    while !condition() {
        assert!(!clock::has_passed(deadline), "waited in vain");
        crate::host::thread::sleep_for(nap);
        nap = (nap + nap / 2).min(5_000_000);
    }
}
