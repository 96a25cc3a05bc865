//! Telling a signal that was sent to the whole process group from one for this process alone.
//!
//! Linux does not say which it was. So the group has one more member, which blocks the signals: what
//! is pending there went to all. Linux serves a group newest first, so the witness has its signal
//! before this process does. It is a `cat` of an empty pipe, which ends when this process does, and
//! which nobody signals along with this process by name.

use std::ffi::c_int;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use rustix::io::retry_on_intr;
use rustix::process::{self, Pid, WaitOptions};

use crate::signals::Set;

pub struct Witness {
    process: Child,
    testimony: Testimony,
    /// What those before it had, and has yet to be asked about.
    handed_over: Set,
}

/// Its status in `/proc`.
#[derive(Clone)]
pub struct Testimony(Arc<File>);

impl Witness {
    /// It blocks what the calling thread does. Without one, every signal is passed on.
    pub fn start() -> Option<Self> {
        let mut command = Command::new("/bin/cat");
        command.env_clear().stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let process = command.spawn().ok()?;
        let status = File::open(format!("/proc/{}/status", process.id())).ok()?;
        Some(Self { process, testimony: Testimony(status.into()), handed_over: Set::EMPTY })
    }

    pub fn testimony(&self) -> Testimony {
        self.testimony.clone()
    }

    /// Whether the witness at `post` has had `signal` since that was last asked. A signal stays
    /// pending for good, so another witness then takes its place.
    pub fn has_had(post: &mut Option<Self>, signal: c_int) -> bool {
        let Some(witness) = post.take_if(|it| it.seen().contains(signal)) else { return false };
        *post =
            Self::start().map(|new| Self { handed_over: witness.seen().without(signal), ..new });
        true
    }

    /// Returns once it has ended, unless somebody has stopped it.
    pub fn dismiss(self) {
        let pid = Pid::from_child(&self.process);
        drop(self);
        let _ = retry_on_intr(|| process::waitpid(Some(pid), WaitOptions::UNTRACED));
    }

    fn seen(&self) -> Set {
        Set(self.handed_over.0 | self.testimony.read().0)
    }
}

impl Testimony {
    /// The pending signals. This allocates nothing, so the child of a `fork` may ask.
    pub fn read(&self) -> Set {
        let mut status = [0; 8192];
        let len = self.0.read_at(&mut status, 0).unwrap_or(0);
        let mut lines = status[..len].split(|&byte| byte == b'\n');
        let digits = lines.find_map(|line| str::from_utf8(line.strip_prefix(b"ShdPnd:\t")?).ok());
        Set(digits.and_then(|digits| u64::from_str_radix(digits, 16).ok()).unwrap_or(0))
    }
}
