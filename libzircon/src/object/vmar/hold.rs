//! Stopping every writer to some pages, in every process, for as long as it takes to copy them.
//!
//! This is the one place where a transaction waits for other threads. It has to: a writer may be
//! held up with any lock in its hands, so the copier must have all of its own before the hold
//! begins. The wait is short, and if an agent is late the transaction gives up and starts again.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering, fence};

use super::{Access, Space};
use crate::arena::Context;
use crate::host::memory::hold::{Hold, Target};
use crate::host::{clock, system_file};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmo::{ALL, Extents, Halt, Pages, Step};

/// How long agents have for answering, and how often they look whether the asker has died.
const PATIENCE: zx_duration_t = 20_000_000;

/// The bytes of a target in the notes, and of all the notes. Linux allows fewer mappings by default.
const NOTE_SIZE: usize = 24;
const NOTES_SIZE: u64 = 1 << 30;

/// What another process asks of a space's agent. The asker has the space locked, so the agent reads
/// this without the lock, and believes it only if the ticket is still the same afterwards.
#[repr(C)]
pub(super) struct HoldRequest {
    /// Zero unless a hold is wanted. If the asker dies, its recovery sees to that.
    ticket: Field<u64>,
    asker: Link<Context>,
    target_count: Field<usize>,
    /// The position of the targets in the system's file. A block of the arena could be freed and
    /// used again under an agent that was slow.
    notes: u64,
    /// The ticket that is being honoured, or its complement if that failed, or else zero.
    answer: AtomicU64,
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
    spaces().for_each(|space| space.hold.clear_notes());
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
    pub fn new() -> Result<Self> {
        Ok(Self {
            ticket: Field::new(0),
            asker: Link::default(),
            target_count: Field::new(0),
            notes: Extents::issue(NOTES_SIZE)?,
            answer: AtomicU64::new(0),
        })
    }

    pub fn clear_notes(&self) {
        system_file::punch(self.notes..self.notes + NOTES_SIZE);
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
        let targets = self.read_notes();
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

    fn prepare(&self, tx: &Txn, targets: &[Target]) -> Result<()> {
        let words = targets.iter().flat_map(|Target { range, access }| {
            [range.start, range.end, access.map_or(0, |access| access.bits().into())]
        });
        self.asker.point_to(tx, tx.context());
        self.target_count.set(tx, targets.len());
        system_file::write(self.notes, &words.flat_map(u64::to_ne_bytes).collect::<Vec<u8>>())
    }

    fn read_notes(&self) -> Vec<Target> {
        let mut bytes = vec![0; self.target_count.peek() * NOTE_SIZE];
        // The range is inside the file, and reading a memfd has no other way to fail.
        let _ = system_file::read(self.notes, &mut bytes);
        let words: Vec<u64> = bytes.as_chunks().0.iter().copied().map(u64::from_ne_bytes).collect();
        let target = |&[start, end, access]: &[u64; 3]| Target {
            range: start..end,
            access: (access != 0).then(|| Access::from_bits_retain(access as u32)),
        };
        words.as_chunks().0.iter().map(target).collect()
    }
}
