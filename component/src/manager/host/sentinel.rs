//! A process that outlives the manager just long enough to end what that had started.

#![allow(unsafe_code)]

use std::io::{self, PipeWriter, Read};

use rustix::process::{Pid, WaitOptions, setsid, waitpid};
use zx::prelude::*;

/// It acts when this is dropped, or when the manager dies in any way at all.
pub struct Sentinel {
    lifeline: Option<PipeWriter>,
    pid: Option<Pid>,
}

impl Sentinel {
    /// The process must have no thread but this one and the kernel's.
    pub fn post(job: &zx::Job) -> io::Result<Self> {
        let (mut watched, lifeline) = io::pipe()?;
        // SAFETY: no other thread of ours can hold a lock, and the child never returns.
        match unsafe { libc::fork() } {
            -1 => Err(io::Error::last_os_error()),
            0 => {
                drop(lifeline);
                // Whatever is sent to the manager's group must miss it. Nothing here can be retried.
                let _ = setsid();
                let _ = watched.read_to_end(&mut Vec::new());
                let _ = job.kill();
                let _ = job.wait_handle(zx::Signals::TASK_TERMINATED, zx::Time::after(5.seconds()));
                // SAFETY: the manager's buffers and exit handlers are not the child's to run.
                unsafe { libc::_exit(0) }
            }
            pid => Ok(Self { lifeline: Some(lifeline), pid: Pid::from_raw(pid) }),
        }
    }
}

impl Drop for Sentinel {
    fn drop(&mut self) {
        self.lifeline = None;
        // If someone else has collected it, it is gone all the same.
        let _ = waitpid(self.pid, WaitOptions::empty());
    }
}
