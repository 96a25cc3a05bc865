//! Stopping every writer to some pages, in every process, for as long as it takes to copy them.
//!
//! This is the one place where a transaction waits for other threads. It has to: a writer may be
//! held up with any lock in its hands, so the copier must have all of its own before the hold
//! begins. The wait is short, and if an agent is late the transaction gives up and starts again.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering, fence};

use super::{Access, Space};
use crate::arena::Context;
use crate::host::clock;
use crate::host::memory::hold::{Hold, Target};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmo::{ALL, Halt, Pages, Step};

/// How long agents have for answering, and how often they look whether the asker has died.
const PATIENCE: zx_duration_t = 20_000_000;

const TARGETS_PER_NOTE: usize = 8;

/// What another process asks of a space's agent. The asker has the space locked, so the agent reads
/// this without the lock, and believes it only if the ticket is still the same afterwards.
#[repr(C)]
#[derive(Default)]
pub(super) struct HoldRequest {
    /// Zero unless a hold is wanted. If the asker dies, its recovery sees to that.
    ticket: Field<u64>,
    asker: Link<Context>,
    target_count: Field<usize>,
    /// Enough for the most targets that there have been. They last as long as the space does, so
    /// that an agent which is slow reads nothing worse than stale ones.
    notes: Link<Note>,
    /// The ticket that is being honoured, or its complement if that failed, or else zero.
    answer: AtomicU64,
}

#[repr(C)]
struct Note {
    next: Option<Ref<Note>>,
    /// The start, the end and the access of each.
    targets: [Field<[u64; 3]>; TARGETS_PER_NOTE],
}

impl Note {
    fn chain(first: Option<Ref<Self>>) -> impl Iterator<Item = &'static Self> {
        std::iter::successors(first.map(Ref::get), |note| note.next.map(Ref::get))
    }
}

/// Runs `work` while nothing can write to `range` of `pages`. It must neither allocate nor lock.
pub fn with_writers_held(
    tx: &Txn,
    pages: &Pages,
    range: Range<u64>,
    work: impl FnOnce() -> Result<()>,
) -> Step<()> {
    let writers = || pages.mappings.iter().filter(|mapping| mapping.can_write(&range));
    let (mut own, mut others) = (Vec::new(), Vec::<(&Space, Vec<Target>)>::new());
    for mapping in writers() {
        let (space, target) = (mapping.space(), mapping.hold_target(&range));
        space.lock(tx)?;
        match others.iter_mut().find(|(other, _)| Ref::to(*other) == Ref::to(space)) {
            Some((_, targets)) => targets.push(target),
            None if space.is_own(tx) => own.push(target),
            None => others.push((space, vec![target])),
        }
    }
    // A thread that held up its own stack would never get any further.
    let stack = (&raw const own).addr() as u64;
    own.retain(|target: &Target| !target.range.contains(&stack));

    let (ticket, awake) = (System::new_koids(1), |space: &&Space| !space.lag.is_dormant());
    let spaces = || others.iter().map(|&(space, _)| space);
    others.iter().try_for_each(|(space, targets)| space.hold.prepare(tx, targets))?;
    spaces().for_each(|space| space.post(tx, ticket));
    let answered = |space: &Space| [ticket, !ticket].contains(&space.hold.answer());
    let late = await_agents(tx, || spaces().filter(awake), answered);
    let result = match late {
        Some(_) => Ok(()),
        None if spaces().any(|space| space.hold.answer() == !ticket) => Err(Status::NO_MEMORY),
        None => Hold::begin(&own, || true).and_then(|_hold| work()),
    };
    spaces().for_each(|space| space.post(tx, 0));
    await_agents(tx, || spaces().filter(awake), |space| !answered(space));
    result?;

    for mapping in writers().filter(|mapping| mapping.hold_target(&range).access.is_none()) {
        mapping.invalidate(tx, &ALL)?;
    }
    // Waiting for a laggard finds out whether it is stopped, or is gone.
    late.map_or(Ok(()), |space| space.fall_behind(tx).map_err(Halt::from).and(Err(Halt::Again)))
}

/// Waits a little for `done` to hold of each of `spaces`, and returns one of which it does not.
fn await_agents<'a, I: Iterator<Item = &'a Space>>(
    tx: &Txn,
    spaces: impl Fn() -> I,
    done: impl Fn(&Space) -> bool,
) -> Option<&'a Space> {
    let (bell, deadline) = (&tx.context().doorbell, clock::monotonic() + PATIENCE);
    loop {
        let ticket = bell.ticket();
        let late = spaces().find(|space| !done(space))?;
        let can_answer = late.agent.get().is_some_and(|agent| agent.context.is_alive());
        if !can_answer || bell.wait(ticket, deadline).is_err() {
            return Some(late);
        }
    }
}

impl Space {
    fn post(&self, tx: &Txn, ticket: u64) {
        fence(Ordering::SeqCst);
        self.hold.ticket.set(tx, ticket);
        self.agent.get().inspect(|agent| agent.context.doorbell.ring());
    }
}

impl HoldRequest {
    pub fn free_notes(&self, tx: &Txn) {
        self.notes().for_each(|note| tx.free(note));
    }

    /// If a hold is wanted, keeps it up until it no longer is. `own` is the agent's context.
    pub fn honour(&self, own: &Context) {
        let ticket = self.ticket.peek();
        fence(Ordering::SeqCst);
        let Some(asker) = self.asker.peek().filter(|_| ticket != 0) else { return };
        let is_wanted = || {
            fence(Ordering::SeqCst);
            self.ticket.peek() == ticket && asker.is_alive()
        };
        let answer = |answer: u64| {
            self.answer.store(answer, Ordering::SeqCst);
            asker.doorbell.ring();
        };
        let targets = self.read_notes(is_wanted);
        let hold = Hold::begin(&targets, is_wanted);
        answer(if hold.is_ok() { ticket } else { !ticket });
        while let (rings, true) = (own.doorbell.ticket(), is_wanted()) {
            let _ = own.doorbell.wait(rings, clock::monotonic() + PATIENCE);
        }
        drop(hold);
        answer(0);
    }

    fn answer(&self) -> u64 {
        self.answer.load(Ordering::SeqCst)
    }

    fn notes(&self) -> impl Iterator<Item = &'static Note> + use<> {
        Note::chain(self.notes.get())
    }

    /// New notes are committed before an agent is shown them, and then the heap is not left locked.
    fn prepare(&self, tx: &Txn, targets: &[Target]) -> Step<()> {
        let (present, needed) = (self.notes().count(), targets.len().div_ceil(TARGETS_PER_NOTE));
        if present < needed {
            for _ in present..needed {
                let note = Note { next: self.notes.get(), targets: Default::default() };
                self.notes.point_to(tx, tx.alloc(note)?);
            }
            return Err(Halt::Again);
        }
        let slots = self.notes().flat_map(|note| &note.targets);
        for (slot, Target { range, access }) in slots.zip(targets) {
            slot.set(tx, [range.start, range.end, access.map_or(0, |access| access.bits().into())]);
        }
        self.asker.point_to(tx, tx.context());
        self.target_count.set(tx, targets.len());
        Ok(())
    }

    fn read_notes(&self, is_wanted: impl Fn() -> bool) -> Vec<Target> {
        let target = |[start, end, access]: [u64; 3]| Target {
            range: start..end,
            access: (access != 0).then(|| Access::from_bits_retain(access as u32)),
        };
        // Once the asker has given up, the first note may be one that a later asker has not committed.
        let first = self.notes.peek().filter(|_| is_wanted());
        let slots = Note::chain(first).flat_map(|note| &note.targets);
        slots.take(self.target_count.peek()).map(|slot| target(slot.get())).collect()
    }
}
