//! Keeping track of the processes that a program starts, even after their parents have ended.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{io, iter, mem, thread};

use rustix::process::{self, Pid, WaitOptions};

use crate::procfs;

/// How long those that outlive the program have to end. Some never will.
const GRACE: Duration = Duration::from_secs(5);

/// It hangs up when the last has ended.
pub struct Descendants(Receiver<()>);

/// Makes this process the parent of any descendant that loses its own.
pub fn adopt_orphans() -> io::Result<()> {
    Ok(process::set_child_subreaper(Some(process::getpid()))?)
}

pub fn includes(pid: i32) -> bool {
    let parent = |&pid: &i32| procfs::Status::of_process(pid)?.parent();
    iter::successors(Some(pid), parent).any(|ancestor| ancestor as u32 == std::process::id())
}

impl Descendants {
    /// Buries the orphans as they end. `program` is left for the caller to wait for.
    pub fn of(program: i32) -> Self {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            while let Some(ended) = next_to_end() {
                if ended.as_raw_nonzero().get() == program {
                    thread::sleep(Duration::from_millis(1));
                } else {
                    let _ = process::waitpid(Some(ended), WaitOptions::NOHANG);
                }
            }
            drop(sender);
        });
        Self(receiver)
    }

    /// Returns the orphans that would not end.
    pub fn wait(self) -> Vec<i32> {
        let _ = self.0.recv_timeout(GRACE);
        procfs::children_of(std::process::id() as i32)
    }
}

/// Leaves the zombie as it is. `None` once there are no children.
#[allow(unsafe_code)]
fn next_to_end() -> Option<Pid> {
    // SAFETY: zeros are a valid `siginfo_t`, and the call only writes to it.
    unsafe {
        let mut info: libc::siginfo_t = mem::zeroed();
        while libc::waitid(libc::P_ALL, 0, &mut info, libc::WEXITED | libc::WNOWAIT) != 0 {
            if io::Error::last_os_error().kind() != io::ErrorKind::Interrupted {
                return None;
            }
        }
        Pid::from_raw(info.si_pid())
    }
}
