//! What happens to a process without Linux telling anybody.

use std::cell::Cell;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, io, thread};

use rustix::process::{self as linux, Resource, Rlimit, Signal};

use super::calls::*;
use super::process::{PATIENCE_SECONDS, alone, fork, kill, pause, set_watchdog, until, wait};
use crate::arena::audit;
use crate::host::process::{HostId, Sighting};
use crate::host::step::{self, Step};
use crate::host::thread::{Tid, is_stopped, sleep_for};
use crate::object::system::System;
use crate::object::task::service;

fn warden() -> Tid {
    System::get().warden.holder() as Tid
}

/// Kills a child that holds the only handle to one end of a channel, and waits to hear of it.
fn kill_a_peer(meanwhile: impl FnOnce()) {
    let (ours, theirs) = channel();
    let peer = fork(pause);
    close(theirs);
    meanwhile();
    kill(peer);
    assert_eq!(wait_one(ours, ZX_CHANNEL_PEER_CLOSED, NEVER).0, ZX_OK);
}

#[test]
fn a_wake_up_survives_an_exec_that_ends_its_ringer() {
    static HAS_COMMITTED: AtomicBool = AtomicBool::new(false);
    thread_local!(static IS_RINGER: Cell<bool> = const { Cell::new(false) });
    fn stop_before_ringing(step: Step) {
        let is_ring = matches!(step, Step::Shared(_, by) if by.file().ends_with("doorbell.rs"));
        if is_ring && IS_RINGER.get() {
            HAS_COMMITTED.store(true, Ordering::SeqCst);
            pause();
        }
    }
    alone(|| {
        set_watchdog();
        step::watch(stop_before_ringing);
        let event = event();
        // The warden must be here, or the `exec` would bring on a new one.
        kill_a_peer(|| ());
        let waiter = thread::spawn(move || wait_one(event, ZX_EVENT_SIGNALED, NEVER).0);
        until(|| audit::sleepers() == 2);
        let child = fork(|| {
            thread::spawn(move || {
                IS_RINGER.set(true);
                raise(event, ZX_EVENT_SIGNALED);
            });
            until(|| HAS_COMMITTED.load(Ordering::SeqCst));
            panic!("{}", Command::new("sleep").arg("1000").exec());
        });
        assert_eq!(waiter.join().unwrap(), ZX_OK);
        kill(child);
    });
}

#[test]
fn deaths_are_noticed_while_the_warden_is_stopped_and_afterwards() {
    fn has_stopped(thread: io::Result<fs::DirEntry>) -> bool {
        is_stopped(thread.unwrap().file_name().to_str().unwrap().parse().unwrap())
    }
    let observe = || {
        // This process gets in line only with its first call.
        until(|| warden() != 0);
        let first = linux::getppid().unwrap();
        let signal = |signal: Signal| linux::kill_process(first, signal).unwrap();
        let stop_between_transactions = || {
            signal(Signal::STOP);
            until(|| fs::read_dir(format!("/proc/{first}/task")).unwrap().all(has_stopped));
            let is_between = audit::is_between_transactions();
            if !is_between {
                signal(Signal::CONT);
            }
            is_between
        };
        kill_a_peer(|| until(stop_between_transactions));
        assert!(is_stopped(warden()));
        kill_a_peer(|| ());
        signal(Signal::CONT);
        kill_a_peer(|| ());
    };
    alone(|| {
        let first = fork(|| {
            service::start().unwrap();
            assert_eq!(wait(Some(fork(observe))), Some(0));
        });
        // If the observer fails, nobody else would let the first process see that.
        thread::spawn(move || {
            sleep_for(i64::from(PATIENCE_SECONDS) * 1_000_000_000);
            linux::kill_process(first, Signal::CONT)
        });
        assert_eq!(wait(Some(first)), Some(0));
    });
}

#[test]
fn a_process_noted_without_descriptors_is_told_from_a_later_one_with_its_pid() {
    alone(|| {
        let (earlier, limit) = (fork(pause), linux::getrlimit(Resource::Nofile));
        linux::setrlimit(Resource::Nofile, Rlimit { current: Some(0), ..limit }).unwrap();
        let noted = HostId::of(earlier.as_raw_pid());
        linux::setrlimit(Resource::Nofile, limit).unwrap();
        assert!(noted != HostId::of(noted.pid) && noted.matches(HostId::of(noted.pid)));

        // Start times are in hundredths of a second. Linux cannot be made to reuse a pid, so the
        // note is moved to the later process instead.
        sleep_for(20_000_000);
        let (later, mut stale) = (fork(pause), noted);
        stale.pid = later.as_raw_pid();
        assert!(matches!(stale.find(), Sighting::Gone) && stale.has_ended());
        stale.kill().unwrap();
        linux::kill_process(later, Signal::TERM).unwrap();
        assert_eq!(wait(Some(later)), Some(-libc::SIGTERM));

        noted.kill().unwrap();
        assert_eq!(wait(Some(earlier)), Some(-libc::SIGKILL));
        assert!(noted.has_ended());
    });
}
