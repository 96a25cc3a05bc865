//! Death at every step.
//!
//! A script's calls are first run whole, with a `SIGKILL` after each in turn, to learn what a
//! survivor may see. Then its process is killed before each step in turn: each store to the arena or
//! to a journal, each use of a lock or a doorbell, each user copy, and each change to the system's
//! file. The survivor must see what it did before that call or after it, and nothing may be left.
//!
//! At `SOAK=1` a seeded sample of the steps is tried, and from [`STRIDE`] on all of them.

// Scripts wrap each call in `done`, whatever it returns.
#![allow(clippy::unit_arg)]

mod fuse;
mod ipc;
mod memory;
mod stage;
mod tasks;
mod trial;

use stage::Script;
use trial::{Outcome, Plan, UNLIMITED};

use super::process::alone;
use super::setting;

const STRIDE: usize = 32;

/// Recovery is much the same after any script, so it is tried this many times as sparsely, except
/// after those that leave most to do.
const RECOVERY_THINNING: usize = 8;
const HARD_RECOVERIES: [&str; 4] = ["teardown", "long_journals", "mappings", "spawns"];

/// The scripts that have shown a fault at only a few steps, and so are always tried at all.
const ONCE_FAULTY: [&str; 1] = ["supplies"];

/// The scripts whose calls are meant to leave something behind.
const LASTING: [&str; 1] = ["debuglog"];

/// A script, and what is seen after each number of its calls.
struct Rehearsed {
    name: &'static str,
    script: Script,
    references: Vec<Outcome>,
}

impl Rehearsed {
    fn new(name: &'static str, script: Script) -> Self {
        let mut this = Self { name, script, references: Vec::new() };
        for calls in 0.. {
            let plan = Plan { steps: UNLIMITED, calls, undertaker: None, contends: false };
            let outcome = this.run(plan);
            assert_eq!(outcome.remains, this.remains().unwrap_or(&outcome.remains), "{name} leaks");
            let is_past_the_end = outcome.calls < calls;
            this.references.push(outcome);
            if is_past_the_end {
                break;
            }
        }
        this
    }

    fn whole(&self) -> &Outcome {
        self.references.last().unwrap()
    }

    /// What must be left at the end: the same as if the victim had done nothing.
    fn remains(&self) -> Option<&str> {
        let idle = self.references.first().filter(|_| !LASTING.contains(&self.name));
        idle.map(|idle| idle.remains.as_str())
    }

    fn run(&self, plan: Plan) -> Outcome {
        trial::run(self.script, plan, self.remains())
            .unwrap_or_else(|ending| panic!("{}, {plan:?}: ended with {ending}", self.name))
    }

    fn check(&self, steps: usize, undertaker: Option<usize>, contends: bool) -> Outcome {
        let plan = Plan { steps, calls: UNLIMITED, undertaker, contends };
        let outcome = self.run(plan);
        let (name, calls) = (self.name, outcome.calls);
        let [none, all] = [&self.references[calls], &self.references[calls + 1]];
        let agrees = |part: fn(&Outcome) -> String, what: &str| {
            let [found, none, all] = [&outcome, none, all].map(part);
            assert!(
                found == none || found == all,
                "{name}, {plan:?}, after {calls} calls: {what}\n\
                 found:\n{found}\nbefore the call:\n{none}\nafter it:\n{all}"
            );
        };
        if outcome.is_overwriting {
            agrees(|outcome| stage::without_bytes(&outcome.seen), "it is half done");
        } else if !outcome.is_lax {
            agrees(|outcome| outcome.seen.clone(), "it is half done");
        }
        agrees(|outcome| outcome.remains.clone(), "something has leaked");
        outcome
    }
}

/// One step in each `stride`, out of `count`.
fn sample(count: usize, stride: usize) -> impl Iterator<Item = usize> {
    let seed = (setting("SEED") as usize).wrapping_mul(count);
    let pick =
        move |start: usize| start + ((start ^ seed).wrapping_mul(0x9e37_79b9) >> 16) % stride;
    (0..count).step_by(stride).map(pick).filter(move |&step| step < count)
}

/// Runs each script, or only that which `SCRIPT` names.
fn campaign(scripts: &[(&'static str, Script)]) {
    alone(|| {
        fuse::install();
        let stride = STRIDE.div_ceil(setting("SOAK") as usize);
        let is_wanted = |name: &str| std::env::var("SCRIPT").ok().is_none_or(|only| only == name);
        for &(name, script) in scripts.iter().filter(|(name, _)| is_wanted(name)) {
            let script = Rehearsed::new(name, script);
            let Outcome { calls, steps: [steps, _], deepest_step, .. } = *script.whole();
            let first = sample(steps, if ONCE_FAULTY.contains(&name) { 1 } else { stride })
                .inspect(|&step| _ = script.check(step, None, step % 2 == 0))
                .count();

            // The second death is tried where the first leaves most to undo.
            let contends = setting("SEED") % 2 == 1;
            let recovery = script.check(deepest_step, Some(UNLIMITED), contends).steps[1];
            let thinning = if HARD_RECOVERIES.contains(&name) { 1 } else { RECOVERY_THINNING };
            let second = sample(recovery, stride * thinning)
                .map(|at| script.check(deepest_step, Some(at), contends));
            eprintln!(
                "{name}: {calls} calls, {first} deaths in {steps} steps, \
                 {} second deaths in {recovery} steps of recovery",
                second.count()
            );
        }
    });
}

macro_rules! campaigns {
    ($($module:ident: $($script:ident),*;)*) => {$(
        #[test]
        fn $module() {
            campaign(&[$((stringify!($script), $module::$script)),*]);
        }
    )*};
}

campaigns! {
    ipc: signals, handles, channels, channel_calls, teardown, long_journals, spare_spans, ports,
        sockets, long_socket_writes, fifos, counters_and_clocks, timers, debuglog, interrupts;
    memory: vmos, snapshots, mappings, streams, pagers, supplies, io_buffers, devices;
    tasks: forks, execs, spawns, exits, threads, futexes, jobs, suspensions, exceptions;
}
