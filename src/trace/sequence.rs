//! Pairs each call's records, and puts the calls in an order in which causes come before effects.
//!
//! A reader can return before the write that woke it does. So a call that acts is told where it
//! began, and what follows is held back until its result is known or it is overdue.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use trace_link::Record;

use super::call::{Call, Ending, Progress};
use super::signature::Manner;

/// How long a call that is meant to block may do so unmentioned, and how long any other may take.
const PATIENCE_WITH_WAITS: i64 = 250_000_000;
const PATIENCE: i64 = 2_000_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Point {
    Began,
    Overdue,
    Ended,
}

#[derive(Default)]
pub struct Sequence {
    /// The calls that each thread is in, by its pid and tid. A signal handler can make it several.
    open: BTreeMap<(i32, i32), Vec<Rc<Call>>>,
    /// The program that each process runs.
    images: BTreeMap<i32, u64>,
    events: VecDeque<(Point, Rc<Call>)>,
}

impl Sequence {
    /// Says whether the record made sense.
    pub fn add(&mut self, mut record: Record) -> bool {
        if self.images.get(&record.pid).is_some_and(|image| *image != record.image) {
            self.end_process(record.pid, record.time, "the process ran another program");
        }
        self.images.insert(record.pid, record.image);
        let thread = (record.pid, record.tid);
        let mut open = self.open.remove(&thread).unwrap_or_default();
        let same_frame = open.iter().position(|call| call.entry.frame == record.frame);
        let same_frame = same_frame.map(|index| open.remove(index));
        let made_sense = !record.is_return || same_frame.is_some();
        if record.is_return {
            if let Some(call) = same_frame {
                call.late_inputs.get_or_init(|| std::mem::take(&mut record.late_inputs));
                self.end(&call, Ending::Returned(record.into()));
            }
        } else {
            same_frame
                .inspect(|call| self.lose(call, record.time, "the thread went on without it"));
            open.iter().for_each(|call| self.mention(call, record.time));
            open.retain(|call| call.is_pending());
            let call = Rc::new(Call::new(record));
            self.events.push_back((Point::Began, call.clone()));
            match call.manner() {
                Manner::Exits => self.end(&call, Ending::Left),
                _ => open.push(call),
            }
        }
        if !open.is_empty() {
            self.open.insert(thread, open);
        }
        made_sense
    }

    /// Mentions the calls that have been pending too long. Every record until `now` must be in.
    pub fn notice_delays(&mut self, now: i64) {
        let is_late = |call: &&Rc<Call>| {
            let may_block = !matches!(call.manner(), Manner::Acts | Manner::Reads);
            now - call.entry.time > if may_block { PATIENCE_WITH_WAITS } else { PATIENCE }
        };
        let calls = self.open.values().flatten();
        let calls = calls.filter(|call| call.progress.get() == Progress::Nothing).filter(is_late);
        let mut late: Vec<Rc<Call>> = calls.cloned().collect();
        late.sort_by_key(|call| call.entry.time);
        late.iter().for_each(|call| self.mention(call, now));
    }

    pub fn end_process(&mut self, pid: i32, time: i64, reason: &'static str) {
        self.images.remove(&pid);
        while let Some((&thread, _)) = self.open.range((pid, i32::MIN)..=(pid, i32::MAX)).next() {
            let calls = self.open.remove(&thread).unwrap_or_default();
            calls.iter().rev().for_each(|call| self.lose(call, time, reason));
        }
    }

    pub fn end_all(&mut self, time: i64, reason: &'static str) {
        while let Some((&pid, _)) = self.images.first_key_value() {
            self.end_process(pid, time, reason);
        }
    }

    pub fn next(&mut self) -> Option<(Point, Rc<Call>)> {
        let (point, call) = self.events.front()?;
        let is_undecided = call.is_pending() && call.progress.get() == Progress::Nothing;
        let must_hold = *point == Point::Began && acts_first(call) && is_undecided;
        if must_hold { None } else { self.events.pop_front() }
    }

    fn mention(&mut self, call: &Rc<Call>, time: i64) {
        if call.manner() == Manner::Leaves {
            self.lose(call, time, "");
        } else if call.progress.get() == Progress::Nothing {
            call.progress.set(Progress::Overdue);
            if !acts_first(call) {
                self.events.push_back((Point::Overdue, call.clone()));
            }
        }
    }

    fn lose(&mut self, call: &Rc<Call>, time: i64, reason: &'static str) {
        if call.is_pending() {
            let is_expected = call.manner() == Manner::Leaves;
            let time = time.max(call.entry.time);
            self.end(call, if is_expected { Ending::Left } else { Ending::Lost(time, reason) });
        }
    }

    fn end(&mut self, call: &Rc<Call>, ending: Ending) {
        // One that was taken to have left may yet fail.
        if !matches!(call.ending.replace(ending), Ending::Pending) {
            call.progress.set(Progress::Overdue);
        }
        self.events.push_back((Point::Ended, call.clone()));
    }
}

pub fn acts_first(call: &Call) -> bool {
    !matches!(call.manner(), Manner::Reads | Manner::Waits)
}
