//! Describing another system, for `zirconia ps` and `zirconia handles`.
//!
//! This reads a [`Replica`], and not the caller's own arena, so it runs in no transaction. Any link
//! may be stale. A walk therefore checks the link that leads back, and stops where that is wrong.

mod objects;
mod waits;

use std::collections::BTreeSet;
use std::os::fd::BorrowedFd;

use super::handle_table::{Entry, HandleTable, Key, Slot};
use super::prelude::*;
use super::system::System;
use super::task::{Job, ProcessStage, Thread};
use super::wait::Outcome;
use crate::arena::{Far, Replica, Tagged, field};
use crate::prelude::survey::{self as facts, Fact};

// SAFETY: it is `repr(C, u32)`.
#[allow(unsafe_code)]
unsafe impl Tagged for ProcessStage {}

// SAFETY: it is `repr(C, u32)`.
#[allow(unsafe_code)]
unsafe impl Tagged for Outcome {}

struct Survey<'a, 'b> {
    tell: &'b mut dyn FnMut(Fact),
    /// The offsets of the objects that have been mentioned, and those yet to be described.
    mentioned: BTreeSet<u32>,
    undescribed: Vec<Far<'a, Object>>,
}

/// Tells what there is in the system whose memory is `file`. `SHOULD_WAIT` means that some of it
/// changed too fast to be seen.
pub fn take(file: BorrowedFd<'_>, tell: &mut dyn FnMut(Fact)) -> Result<()> {
    let replica = Replica::of(file)?;
    let mut survey = Survey { tell, mentioned: BTreeSet::new(), undescribed: Vec::new() };
    let root = field!(replica.root(), System.root_job).target();
    let mut jobs: Vec<_> = root.into_iter().map(|root| (root, None)).collect();
    while let Some((job, parent)) = jobs.pop() {
        if job.expect(field!(job, Job.parent).follow() == parent) {
            survey.job(job, parent);
            let children = field!(job, Job.jobs).nodes(|it| field!(it, Job.siblings));
            jobs.extend(children.into_iter().rev().map(|child| (child, Some(job))));
        }
    }
    while let Some(object) = survey.undescribed.pop() {
        survey.describe(object);
    }
    require(!replica.is_torn(), Status::SHOULD_WAIT)
}

impl<'a> Survey<'a, '_> {
    /// The koid of `object`, which will be described.
    fn mention<T>(&mut self, object: Far<'a, T>) -> zx_koid_t {
        if self.mentioned.insert(object.offset()) {
            self.undescribed.push(object.cast());
        }
        field!(object.cast(), Object.koid).read()
    }

    fn job(&mut self, job: Far<'a, Job>, parent: Option<Far<'a, Job>>) {
        let koid = self.mention(job);
        let parent = parent.map_or(ZX_KOID_INVALID, |parent| self.mention(parent));
        (self.tell)(Fact::Job(facts::Job { koid, parent }));
        for process in field!(job, Job.processes).nodes(|it| field!(it, Process.of_job)) {
            if job.expect(field!(process, Process.job).follow() == job) {
                self.process(process, koid);
            }
        }
    }

    fn process(&mut self, process: Far<'a, Process>, job: zx_koid_t) {
        let (koid, stage) = (self.mention(process), field!(process, Process.stage));
        let is_ending =
            stage.is_like(ProcessStage::Closing(0)) || stage.is_like(ProcessStage::Dead);
        let pid = if is_ending || stage.is_like(ProcessStage::New) {
            0
        } else if stage.is_like(ProcessStage::Launching) {
            field!(process, Process.spawned_pid).read().into_inner()
        } else {
            stage.payload::<i32>().read()
        };
        (self.tell)(Fact::Process(facts::Process { koid, job, pid, is_ending }));
        for thread in field!(process, Process.threads).nodes(|it| field!(it, Thread.siblings)) {
            if process.expect(field!(thread, Thread.process).follow() == process) {
                self.thread(thread, process);
            }
        }
        self.handles(field!(process, Process.handles), koid);
    }

    fn handles(&mut self, table: Far<'a, HandleTable>, process: zx_koid_t) {
        let directory = field!(table, HandleTable.directory).follow();
        let slots = directory.elements().map_while(Far::target).flat_map(Far::<[_; _]>::elements);
        for slot in slots.take(field!(table, HandleTable.high_water).get() as usize) {
            let (key, entry) = (field!(slot, Slot.key).value(), field!(slot, Slot.entry).value());
            let Some(object) = field!(entry, Entry.object).follow() else { continue };
            // Otherwise it is being made or closed, and is as good as absent.
            if field!(key, Key.lock).follow() == Some(field!(object, Object.lock).follow())
                && field!(object, Object.handles).get() > 0
            {
                let (value, rights) = (field!(key, Key.value), field!(entry, Entry.word));
                let (value, rights, object) = (value.read(), rights.read(), self.mention(object));
                (self.tell)(Fact::Handle(facts::Handle { process, value, rights, object }));
            }
        }
    }
}
