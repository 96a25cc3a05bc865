//! Running the program, and collecting records until it and the other traced processes have ended.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::os::fd::OwnedFd;
use std::process::{Command, ExitStatus};
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use program_wrapper::{Orphans, Program, end_like, stop_requests};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::process::{self, Pid, PidfdFlags, Resource, Rlimit};
use rustix::time::{ClockId, clock_gettime};
use trace_link::{Link, Record};

use super::output::WRITES;
use super::report::Report;
use super::sequence::Sequence;
use crate::console::say;

/// The library never wakes the tracer, which looks more often while there is something to find.
const SHORTEST_NAP: Duration = Duration::from_micros(500);
const LONGEST_NAP: Duration = Duration::from_millis(20);

/// How long the processes that outlive the program get to end, or to make their first call.
const GRACE: i64 = 1_000_000_000;

/// A pass this long may have kept the programs waiting for room, which is not their being blocked.
const STALL: i64 = 100_000_000;

/// How long a reader of the output may hold up a tracer that has been told to stop.
const READER_PATIENCE: Duration = Duration::from_secs(3);

pub struct Session {
    link: &'static Link,
    program: Program,
    sequence: Sequence,
    /// The traced processes that have not been seen to end.
    alive: BTreeMap<i32, Watch>,
    records: u64,
    damaged: u64,
}

enum Watch {
    Pidfd(OwnedFd),
    /// It ended before it could be watched.
    Gone,
    Impossible,
}

impl Session {
    pub fn start(link: &'static Link, command: Command) -> io::Result<Self> {
        let collector = thread::current();
        // Orphans stay in sight, even those that have yet to make a call.
        let program = Program::start(command, Orphans::Adopted, move || collector.unpark())?;
        let files = process::getrlimit(Resource::Nofile);
        let _ = process::setrlimit(Resource::Nofile, Rlimit { current: files.maximum, ..files });

        let watched = program.clone();
        thread::Builder::new().spawn(move || end_if_stuck(watched.wait()))?;
        let (sequence, alive) = Default::default();
        Ok(Self { link, program, sequence, alive, records: 0, damaged: 0 })
    }

    pub fn run(mut self, report: &mut Report) -> ExitStatus {
        let status = self.collect_until(report, |session| session.program.status());
        self.outlast_the_rest(report);
        self.link.close();
        self.collect(report);
        self.sequence.end_all(now(), "tracing stopped");
        self.tell(report);

        if self.damaged > 0 {
            say(&format!("{} records were damaged: a program wrote over them", self.damaged));
        }
        if self.records == 0 && io::stderr().is_terminal() {
            say(
                "the program made no Zircon calls: link it with libzircon, or trace `zirconia run`",
            );
        }
        status
    }

    fn outlast_the_rest(&mut self, report: &mut Report) {
        let (mut deadline, mut has_explained) = (now() + GRACE, false);
        let has_left_some = self.collect_until(report, |session| {
            if session.program.await_all(Duration::ZERO) {
                return Some(false);
            }
            if now() < deadline {
                return None;
            }
            let is_traced = |watch: &Watch| matches!(watch, Watch::Pidfd(_));
            if stop_requests() > 0 || !session.alive.values().any(is_traced) {
                return Some(true);
            }
            if !std::mem::replace(&mut has_explained, true) {
                let pids: Vec<String> = session.alive.keys().map(i32::to_string).collect();
                let pids = pids.join(", ");
                say(&format!("the program has ended; still tracing process {pids} (Ctrl-C stops)"));
            }
            deadline = now() + GRACE / 10;
            None
        });
        if has_left_some {
            say("the program has left processes running, which are no longer traced");
        }
    }

    fn collect_until<T>(
        &mut self,
        report: &mut Report,
        mut outcome: impl FnMut(&Self) -> Option<T>,
    ) -> T {
        let (mut nap, mut last_stall) = (SHORTEST_NAP, 0);
        loop {
            let (start, before) = (now(), self.records);
            self.collect(report);
            if start - last_stall > STALL {
                self.sequence.notice_delays(start);
            }
            self.tell(report);
            if now() - start > STALL {
                last_stall = now();
            }
            if let Some(outcome) = outcome(self) {
                return outcome;
            }
            nap = if self.records == before { LONGEST_NAP.min(nap * 2) } else { SHORTEST_NAP };
            thread::park_timeout(nap);
        }
    }

    fn collect(&mut self, report: &mut Report) {
        // In this order, all the records of a process are in before its end is.
        let ended = self.find_ended();
        for bytes in self.link.receive() {
            self.records += 1;
            let Some(record) = Record::decode(&bytes) else {
                self.damaged += 1;
                continue;
            };
            self.alive.entry(record.pid).or_insert_with(|| Watch::new(record.pid));
            report.note_names(&record);
            self.damaged += u64::from(!self.sequence.add(record));
        }
        for pid in ended {
            self.alive.remove(&pid);
            self.sequence.end_process(pid, now(), "the process ended");
        }
    }

    fn tell(&mut self, report: &mut Report) {
        while let Some((point, call)) = self.sequence.next() {
            report.tell(point, &call);
        }
        report.flush();
    }

    fn find_ended(&self) -> Vec<i32> {
        let (mut ended, mut pids, mut pidfds) = (Vec::new(), Vec::new(), Vec::new());
        for (&pid, watch) in &self.alive {
            match watch {
                Watch::Pidfd(pidfd) => {
                    pids.push(pid);
                    pidfds.push(PollFd::new(pidfd, PollFlags::IN));
                }
                Watch::Gone => ended.push(pid),
                Watch::Impossible => {}
            }
        }
        let _ = poll(&mut pidfds, Some(&Timespec::default()));
        let readable = pids.into_iter().zip(&pidfds).filter(|(_, it)| !it.revents().is_empty());
        ended.extend(readable.map(|(pid, _)| pid));
        ended
    }
}

impl Watch {
    fn new(pid: i32) -> Self {
        match Pid::from_raw(pid.max(0)).map(|pid| process::pidfd_open(pid, PidfdFlags::empty())) {
            Some(Ok(pidfd)) => Self::Pidfd(pidfd),
            Some(Err(Errno::SRCH)) => Self::Gone,
            _ => Self::Impossible,
        }
    }
}

/// On the clock that the records use.
pub fn now() -> i64 {
    let now = clock_gettime(ClockId::Monotonic);
    now.tv_sec * 1_000_000_000 + now.tv_nsec
}

/// The signals that ask the tracer to stop go to the program, so they cannot end a blocked write.
fn end_if_stuck(status: ExitStatus) {
    loop {
        let (was_asked, writes) = (stop_requests() > 0, WRITES.load(Ordering::Relaxed));
        thread::sleep(READER_PATIENCE);
        if was_asked && WRITES.load(Ordering::Relaxed) == writes {
            end_like(status);
            std::process::exit(status.code().unwrap_or(1));
        }
    }
}
