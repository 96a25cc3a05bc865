//! Starting the program, and collecting it and the orphans that it leaves.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitCode, ExitStatus};
use std::sync::{Arc, Condvar, Mutex, OnceLock};
use std::time::Duration;
use std::{io, iter, thread};

use rustix::io::retry_on_intr;
use rustix::process::{self, DumpableBehavior, Pid, WaitOptions};

use crate::relay::Relay;
use crate::signals;

#[derive(Clone)]
pub struct Program {
    pub pid: i32,
    progress: Arc<Progress>,
}

#[derive(Default)]
struct Progress {
    status: OnceLock<ExitStatus>,
    has_no_children: Mutex<bool>,
    changed: Condvar,
}

/// Whether this process becomes the parent of any descendant that loses its own.
#[derive(PartialEq)]
pub enum Orphans {
    Adopted,
    Left,
}

impl Program {
    /// Starts `command` by `fork`. The caller must be the only thread that does not block signals,
    /// and from now on nobody else may wait for a child.
    pub fn start(
        mut command: Command,
        orphans: Orphans,
        on_end: impl FnOnce() + Send + 'static,
    ) -> io::Result<Self> {
        let mut relay = Relay::prepare(&mut command)?;
        // No sooner. Under `zirconia run`, starting the witness has started the server of the binds,
        // which lasts as long as this process does and so must not be waited for.
        if orphans == Orphans::Adopted {
            process::set_child_subreaper(Some(process::getpid()))?;
        }
        let pid = Pid::from_child(&command.spawn()?);
        relay.connect(pid)?;
        let progress = Arc::new(Progress::default());
        let program = Self { pid: pid.as_raw_nonzero().get(), progress: progress.clone() };
        thread::Builder::new().spawn(move || {
            let mut endings = iter::from_fn(collect_child);
            let (_, status) = endings.find(|&(child, _)| child == pid).expect("it is a child");
            drop(relay);
            progress.status.get_or_init(|| status);
            on_end();
            endings.for_each(drop);
            *progress.has_no_children.lock().expect("no holder panics") = true;
            progress.changed.notify_all();
        })?;
        Ok(program)
    }

    /// `None` while it runs.
    pub fn status(&self) -> Option<ExitStatus> {
        self.progress.status.get().copied()
    }

    pub fn wait(&self) -> ExitStatus {
        *self.progress.status.wait()
    }

    /// Says whether the program and every adopted orphan have ended, or do so within `patience`.
    pub fn await_all(&self, patience: Duration) -> bool {
        let Progress { has_no_children, changed, .. } = &*self.progress;
        let guard = has_no_children.lock().expect("no holder panics");
        *changed.wait_timeout_while(guard, patience, |it| !*it).expect("no holder panics").0
    }
}

/// Ends this process the way that the program ended: with its exit code, or by its signal.
pub fn end_like(status: ExitStatus) -> ExitCode {
    let Some(signal) = status.signal() else { return (status.code().unwrap_or(1) as u8).into() };
    // A second core dump could replace the one that matters.
    let _ = process::set_dumpable_behavior(DumpableBehavior::NotDumpable);
    signals::take_default_action(signal);
    (128 + signal as u8).into()
}

/// `None` once there are no children.
fn collect_child() -> Option<(Pid, ExitStatus)> {
    let (child, status) = retry_on_intr(|| process::wait(WaitOptions::empty())).ok()??;
    Some((child, ExitStatus::from_raw(status.as_raw())))
}
