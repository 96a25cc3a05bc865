//! Passing on the signals that were meant for the program, and have not reached it.

use std::ffi::c_int;
use std::os::fd::{AsFd, OwnedFd};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::{io, thread};

use rustix::process::{self, Pid, PidfdFlags};

use crate::signals::{self, Arrival, Set};
use crate::witness::{Testimony, Witness};

const STOPS: [c_int; 4] = [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];

/// With those and the real-time ones, the signals that are sent to a process to tell it something.
const NEWS: [c_int; 4] = [libc::SIGUSR1, libc::SIGUSR2, libc::SIGALRM, libc::SIGWINCH];

static STOP_REQUESTS: AtomicU32 = AtomicU32::new(0);

/// How many times this process has been asked to end since it started a program.
pub fn stop_requests() -> u32 {
    STOP_REQUESTS.load(Ordering::Relaxed)
}

/// A thread that takes the signals. Dropping this only dismisses its witness.
pub struct Relay {
    target: Sender<(Pid, OwnedFd)>,
    witness: Post,
}

#[derive(Clone, Default)]
struct Post(Arc<Mutex<Option<Witness>>>);

impl Relay {
    /// Takes the signals over, and has `command` start with them as they were.
    pub fn prepare(command: &mut Command) -> io::Result<Self> {
        let set = Set::of(STOPS.into_iter().chain(NEWS).chain(libc::SIGRTMIN()..=libc::SIGRTMAX()));
        let earlier = signals::take_over(set);
        let ((target, targets), (ready, readiness)) = (mpsc::channel(), mpsc::channel());
        let relay = Self { target, witness: Post::default() };
        let post = relay.witness.clone();
        thread::Builder::new().spawn(move || {
            let witness = Witness::start();
            let testimony = witness.as_ref().map(Witness::testimony);
            *post.lock() = witness;
            let _ = ready.send(testimony);
            if let Ok((pid, pidfd)) = targets.recv() {
                pass_on(set, pid, &pidfd, &post);
            }
        })?;
        // What the group gets before the program is in it would otherwise count as delivered.
        let testimony: Option<Testimony> = readiness.recv().ok().flatten();
        earlier.restore_in(command, move || testimony.as_ref().map_or(Set::EMPTY, Testimony::read));
        Ok(relay)
    }

    /// Nobody may have waited for the program yet, so that the pid is still its own.
    pub fn connect(&mut self, program: Pid) -> io::Result<()> {
        let _ = self.target.send((program, process::pidfd_open(program, PidfdFlags::empty())?));
        Ok(())
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        if let Some(witness) = self.witness.lock().take() {
            witness.dismiss();
        }
    }
}

impl Post {
    fn lock(&self) -> MutexGuard<'_, Option<Witness>> {
        self.0.lock().expect("no holder panics")
    }
}

fn pass_on(set: Set, program: Pid, pidfd: &OwnedFd, post: &Post) -> ! {
    loop {
        let arrival = signals::await_one(set);
        if STOPS.contains(&arrival.signal) {
            STOP_REQUESTS.fetch_add(1, Ordering::Relaxed);
        }
        let was_for_group = Witness::has_had(&mut post.lock(), arrival.signal) || is_typed(arrival);
        let is_in_group = process::getpgid(Some(program)) == Ok(process::getpgrp());
        let is_its_own = arrival.sender == Some(program);
        if !(is_its_own || (was_for_group && is_in_group)) {
            signals::send(pidfd.as_fd(), arrival.signal);
        }
    }
}

/// A terminal signals the whole group, except that it hangs up on the session's leader alone.
fn is_typed(Arrival { signal, is_from_linux, .. }: Arrival) -> bool {
    let leads_session = || process::getsid(None) == Ok(process::getpid());
    is_from_linux && signal != libc::SIGALRM && !(signal == libc::SIGHUP && leads_session())
}
