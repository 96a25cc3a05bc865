//! One trial: a new system, a death in it, and what a survivor finds afterwards.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::iter::from_fn;
use std::sync::atomic::Ordering::SeqCst;

use super::fuse::{self, Part, tally};
use super::stage::{Play, Script, Stage};
use crate::arena::{Ref, audit};
use crate::host::memory::extents;
use crate::host::system_file::{self, SPILL};
use crate::object::caller::{self, transact};
use crate::object::prelude::Object;
use crate::object::system::System;
use crate::object::task::{service, warden};
use crate::object::vmar::Laggards;
use crate::trials::process::{fork, until, wait};

pub const UNLIMITED: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The victim dies once it has taken this many steps, or made this many calls.
    pub steps: usize,
    pub calls: usize,
    /// If there is an undertaker, how many steps of the recovery it takes before it dies too.
    pub undertaker: Option<usize>,
    /// Whether the recovery begins with a thread that wants a lock, and not with the warden.
    pub contends: bool,
}

pub struct Outcome {
    /// How many steps the victim and the undertaker came to, and how many calls were finished.
    pub steps: [usize; 2],
    pub calls: usize,
    pub is_overwriting: bool,
    pub is_lax: bool,
    /// The step at which most was waiting to be undone.
    pub deepest_step: usize,
    /// All that the survivor could see, and every object's counts of handles and references.
    pub seen: String,
    /// What was left in the system once the survivor had closed everything.
    pub remains: String,
}

/// Runs a trial. Memory may be freed a little late, so it waits for the `remains` that are expected.
pub fn run(script: Script, plan: Plan, remains: Option<&str>) -> std::result::Result<Outcome, i32> {
    let tally = tally();
    tally
        .steps
        .iter()
        .chain(&tally.deepest)
        .chain([&tally.calls])
        .for_each(|it| it.store(0, SeqCst));
    tally.steps_allowed[Part::Victim as usize].store(plan.steps, SeqCst);
    tally.steps_allowed[Part::Undertaker as usize].store(plan.undertaker.unwrap_or(0), SeqCst);
    tally.calls_allowed.store(plan.calls, SeqCst);
    tally.is_overwriting.store(false, SeqCst);
    tally.is_lax.store(false, SeqCst);

    let (mut reader, mut writer) = io::pipe().unwrap();
    let survivor =
        fork(move || writer.write_all(survive(script, plan, remains).as_bytes()).unwrap());
    let mut report = String::new();
    reader.read_to_string(&mut report).unwrap();
    let (seen, remains) = match wait(Some(survivor)).unwrap() {
        0 => report.split_once('\0').unwrap(),
        failure => return Err(failure),
    };
    Ok(Outcome {
        steps: tally.steps.each_ref().map(|steps| steps.load(SeqCst)),
        calls: tally.calls.load(SeqCst),
        is_overwriting: tally.is_overwriting.load(SeqCst),
        is_lax: tally.is_lax.load(SeqCst),
        deepest_step: tally.deepest[1].load(SeqCst),
        seen: seen.into(),
        remains: remains.into(),
    })
}

fn survive(script: Script, plan: Plan, expected: Option<&str>) -> String {
    service::start().unwrap();
    // With no warden at work until the deaths are over, each trial takes the same steps.
    System::get().warden.hold();
    let mut stage = Stage::default();
    let play = script(&mut stage);
    until(|| audit::sleepers() == 1 + stage.watchers);

    let recover_early = || {
        audit::check_each_use();
        if plan.contends {
            stage.touch();
        }
    };
    if plan.undertaker.is_some() {
        outlive(|| {
            outlive(|| perform(&play, plan));
            fuse::light(Part::Undertaker);
            recover_early();
            warden::stand_in();
        });
    } else {
        outlive(|| perform(&play, plan));
    }
    recover_early();
    System::get().warden.release();
    until(|| transact(|tx| Ok(System::locked(tx)?.processes.iter().count())) == Ok(1));
    // Only a call that returns has waited for every mapping to follow.
    until(|| transact(|tx| Ok(Laggards::locked(tx)?.is_empty())) == Ok(true));
    fuse::at_rest(|| ());

    let probes = stage.run_probes();
    let objects = fuse::at_rest(|| format!("{:?}", census().0));
    let seen = format!("{probes:?}\n{objects}\n{}", stage.strike().join("\n"));
    // A living thread may keep a page of each journal.
    audit::release_spill(caller::transact(|tx| Ok(tx.context())).unwrap());
    let mut polls = 0..1000;
    let mut found = String::new();
    until(|| {
        found = fuse::at_rest(remains);
        expected.is_none_or(|expected| found == expected) || polls.next().is_none()
    });
    format!("{seen}\0{found}")
}

/// Runs `body` in a child whose own threads have settled, and reaps it and all its descendants.
fn outlive(body: impl FnOnce()) {
    rustix::process::set_child_subreaper(Some(rustix::process::getpid())).unwrap();
    let sleepers = audit::sleepers();
    fork(|| {
        caller::check_in();
        until(|| audit::sleepers() > sleepers);
        body();
        fuse::die();
    });
    for ending in from_fn(|| wait(None)) {
        assert!(ending == 0 || ending == -libc::SIGKILL, "a process ended with {ending}");
    }
}

fn perform(play: &Play, plan: Plan) {
    if plan.calls > 0 {
        fuse::light(Part::Victim);
        play();
    }
}

type Counts<T> = BTreeMap<T, usize>;

/// How many objects there are of each type with each count of handles and of references, and how
/// many blocks of each size. Taking it checks the arena.
fn census() -> (Counts<Vec<[u32; 3]>>, Counts<u32>) {
    let (mut objects, mut blocks) = (Counts::new(), Counts::new());
    let schedules: Vec<Ref<()>> =
        System::get().schedules.iter().map(|schedule| Ref::to(schedule).cast()).collect();
    for allocation in audit::allocations() {
        *blocks.entry(allocation.size).or_default() += 1;
        if allocation.has_lock && !schedules.contains(&allocation.value) {
            *objects.entry(allocation.value.cast::<Object>().counts()).or_default() += 1;
        }
    }
    (objects, blocks)
}

fn remains() -> String {
    let ((objects, blocks), pages) = (census(), system_file::committed_extent_bytes());
    let spill = extents::committed_bytes(SPILL);
    format!("objects {objects:?}\nblocks {blocks:?}\n{pages} bytes of VMOs, {spill} of journals")
}
