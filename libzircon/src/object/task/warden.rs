//! Noticing that a process has died, and closing what it held.
//!
//! Every process that has company keeps a thread asleep on one robust mutex. The holder is the
//! warden, and watches all the processes of the system. When its own process dies or calls `exec`,
//! Linux hands the mutex to the next, so no process is special and none needs a helper.
//!
//! Linux tells nobody that the warden has been stopped, or that `exec` has ended a thread. Those two
//! are looked for in [rounds](super::rounds).

use std::cell::LazyCell;
use std::collections::HashMap;

use super::{launch, raw_process, service};
use crate::host::process::{self as host, HostId, Pidfd, Sighting};
use crate::host::tools;
use crate::host::usage::Runtime;
use crate::host::{clock, descriptors, thread};
use crate::object::caller;
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::timer::schedule;

/// How often a process is looked up in `/proc` when no pidfd can be had for it.
const POLL_INTERVAL: zx_duration_t = 10_000_000;

/// Makes sure that this process has a thread which is the warden, or is in line to be.
pub(super) fn stand_by() -> Result<()> {
    static STANDBY: thread::Singleton = thread::Singleton::new();
    if tools::has_sanitizer() {
        // The warden must not start it.
        service::launch()?;
    }
    STANDBY.start(c"zx-warden", serve)
}

struct Watch {
    host: HostId,
    pidfd: Option<Pidfd>,
}

fn serve() {
    // Where there is company, another process may ask for something at any time.
    let _ = service::launch();
    wait_in_line();

    let mut watches: HashMap<zx_koid_t, Watch> = HashMap::new();
    loop {
        // One may have died with a wake-up in hand, and the last warden in the middle of a burial.
        caller::reap_dead_threads();
        let mut ended = update(&mut watches);
        if ended.is_empty() {
            ended = await_news(&watches);
        }
        for (koid, watch) in ended.into_iter().filter_map(|koid| watches.remove_entry(&koid)) {
            bury(koid, &watch);
        }
    }
}

/// Returns as the warden. Until then, stands in for one that is stopped.
fn wait_in_line() {
    let (post, table) =
        (&System::get().warden, LazyCell::new(|| descriptors::use_private_table(None)));
    let context = LazyCell::new(caller::adopt_internal);
    let rounds = &System::get().rounds;
    rounds.note_arrival();
    while !post.hold_before(rounds.next_check()) {
        LazyCell::force(&table);
        if thread::is_stopped(post.holder() as thread::Tid) {
            LazyCell::force(&context);
            stand_in();
            rounds.complete();
        }
    }
    LazyCell::force(&context);
    LazyCell::force(&table);
}

/// Does all that is due of the warden's work. The warden may resume at any point of this, and other
/// threads may be standing in too: whoever comes second to a process finds it unlisted.
pub fn stand_in() {
    caller::reap_dead_threads();
    for (koid, host) in survey().into_iter().filter(|(_, host)| host.has_ended()) {
        bury(koid, &Watch { host, pidfd: None });
    }
    schedule::patrol();
    // The patrol has set alarms that the warden knows nothing of.
    host::ring_bell();
}

/// Kills the processes that are to be killed, and lists all but this one.
fn survey() -> Vec<(zx_koid_t, HostId)> {
    if raw_process::is_current() {
        raw_process::kill_orphans();
    }
    let _ = launch::signal_killed();
    let running: Result<Vec<(zx_koid_t, HostId)>> = transact(|tx| {
        let others = System::locked(tx)?
            .processes
            .iter()
            .filter(|process| process.koid() != Process::current(tx).koid());
        Ok(others.filter_map(|process| Some((process.koid(), process.host()?))).collect())
    });
    running.unwrap_or_default()
}

/// Starts watching new processes, and returns those that are gone already.
fn update(watches: &mut HashMap<zx_koid_t, Watch>) -> Vec<zx_koid_t> {
    let mut gone: Vec<zx_koid_t> = Vec::new();
    for (koid, host) in survey() {
        watches.entry(koid).or_insert_with(|| {
            let pidfd = match host.find() {
                Sighting::Pinned(pidfd) => Some(pidfd).filter(Pidfd::is_affordable),
                Sighting::Unpinned => None,
                Sighting::Gone => {
                    gone.push(koid);
                    None
                }
            };
            Watch { host, pidfd }
        });
    }
    gone
}

/// Sleeps until there is a new process, an ended one or an overdue timer, or until the next round.
/// Returns the ended.
fn await_news(watches: &HashMap<zx_koid_t, Watch>) -> Vec<zx_koid_t> {
    let pinned: Vec<(zx_koid_t, &Pidfd)> =
        watches.iter().filter_map(|(&koid, watch)| Some((koid, watch.pidfd.as_ref()?))).collect();
    let alarm = Some(schedule::patrol()).filter(|&alarm| alarm != ZX_TIME_INFINITE);
    let poll = (pinned.len() < watches.len()).then_some(POLL_INTERVAL);
    let round = (!watches.is_empty()).then(|| System::get().rounds.complete());
    let timeout = [alarm.map(|alarm| alarm - clock::monotonic()), poll, round];
    let timeout = timeout.into_iter().flatten().min();
    let exited = host::await_bell_or_exit(pinned.iter().map(|&(_, pidfd)| pidfd), timeout);
    let exited =
        pinned.iter().zip(exited).filter(|&(_, exited)| exited).map(|(&(koid, _), _)| koid);
    let polled =
        watches.iter().filter(|(_, watch)| watch.pidfd.is_none() && watch.host.has_ended());
    exited.chain(polled.map(|(&koid, _)| koid)).collect()
}

fn bury(koid: zx_koid_t, watch: &Watch) {
    let fate = watch.host.fate(watch.pidfd.as_ref());
    let runtime = Runtime::of_process(watch.host.pid);
    service::collect_zombie(koid);
    loop {
        caller::reap_dead_threads();
        let ended = transact(|tx| {
            let mut processes = System::locked(tx)?.processes.iter();
            let Some(process) = processes.find(|process| process.koid() == koid) else {
                return Ok(());
            };
            process.lock(tx)?;
            // A thread that wanted one of its locks may be undoing a dead one's work just now.
            require(!process.threads().any(|thread| thread.is_adopted()), Status::SHOULD_WAIT)?;
            process.runtime.update(tx, |last| last.max(runtime));
            process.end(tx, fate)
        });
        if ended.is_ok() {
            return;
        }
        thread::pause_briefly();
    }
}
