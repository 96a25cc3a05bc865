//! The link between one VMO and its pager: which pages are there, and which have been asked for.

use std::ops::Range;

use super::Pager;
use super::dirty::State;
use crate::object::port::{Packet, Port};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmo::range_map::{RangeMap, overlap};
use crate::object::vmo::{ALL, Appetite, Halt, PAGE, Pages, Step, Vmo};
use crate::object::wait::{Outcome, WaitQueue, Waiter};

/// Guarded by its VMO's lock.
#[repr(C)]
pub struct Source {
    of_pager: Links<Source>,
    pub(super) vmo: Ref<Vmo>,
    /// Until it is detached. Changing this takes the pager's lock too.
    pager: Link<Pager>,
    pager_koid: zx_koid_t,
    /// The source holds a reference to it.
    port: Ref<Port>,
    key: u64,
    /// The packet that says `ZX_PAGER_VMO_COMPLETE`. It is made early, as a teardown cannot allocate.
    farewell: Link<Packet>,
    pub(super) traps_dirty: bool,
    pub(super) is_modified: Field<bool>,
    /// A page that has no state has not been supplied.
    pub(super) states: RangeMap<State>,
    requests: List<Request>,
    /// Keyed by the ids of their requests.
    waiters: WaitQueue,
}

/// Something that the pager has been asked, and has yet to do all of.
#[repr(C)]
struct Request {
    links: Links<Request>,
    id: zx_koid_t,
    command: u16,
    /// It moves up as the pages are dealt with.
    start: Field<u64>,
    end: u64,
}

impl Linked for Source {
    fn links(&self) -> &Links<Self> {
        &self.of_pager
    }
}

impl Linked for Request {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Request {
    fn range(&self) -> Range<u64> {
        self.start.get()..self.end
    }
}

/// Makes a `zx_packet_page_request_t`, which can be withdrawn by its `id`.
fn packet(tx: &Txn, key: u64, id: u64, command: u16, range: Range<u64>) -> Result<&'static Packet> {
    let payload = [command.into(), range.start, range.end - range.start, 0];
    Packet::from_kernel(tx, id, key, ZX_PKT_TYPE_PAGE_REQUEST, payload)
}

impl Source {
    pub(super) fn create(
        tx: &Txn,
        pager: &Pager,
        vmo: &Vmo,
        (port, key): (&Port, u64),
        traps_dirty: bool,
    ) -> Result<&'static Self> {
        port.retain(tx)?;
        let farewell = packet(tx, key, vmo.koid(), ZX_PAGER_VMO_COMPLETE, 0..0)?;
        tx.alloc(Self {
            of_pager: Links::default(),
            vmo: Ref::to(vmo),
            pager: Field::new(Some(Ref::to(pager))),
            pager_koid: pager.koid(),
            port: Ref::to(port),
            key,
            farewell: Field::new(Some(Ref::to(farewell))),
            traps_dirty,
            is_modified: Field::new(false),
            states: RangeMap::default(),
            requests: List::default(),
            waiters: WaitQueue::default(),
        })
    }

    pub(super) fn is_of(&self, pager: &Pager) -> bool {
        self.pager_koid == pager.koid()
    }

    pub(super) fn pages(&self) -> &'static Pages {
        self.vmo.pages()
    }

    pub(super) fn check_attached(&self) -> Result<()> {
        require(self.pager.get().is_some(), Status::BAD_STATE)
    }

    /// Blocks the step until the first pages that `range` lacks have been supplied.
    pub fn require_supplied(&self, tx: &Txn, range: Range<u64>, appetite: Appetite) -> Step<()> {
        let Some(gap) = self.states.gaps(range).next() else { return Ok(()) };
        let end = if appetite == Appetite::OnePage { gap.start + PAGE } else { gap.end };
        self.ask(tx, ZX_PAGER_VMO_READ, gap.start..end)
    }

    /// Blocks the step on a request for the start of `range`. No page is asked for twice.
    pub(super) fn ask(&self, tx: &Txn, command: u16, mut range: Range<u64>) -> Step<()> {
        self.check_attached()?;
        let alike = || self.requests.iter().filter(|request| request.command == command);
        // A request whose threads were suspended or killed is made afresh, as on Zircon.
        let is_forsaken = |request: &&Request| self.waiters.iter().all(|it| it.key() != request.id);
        let mut forsaken =
            alike().filter(|it| it.range().contains(&range.start)).filter(is_forsaken);
        forsaken.try_for_each(|request| self.conclude(tx, request, Status::OK))?;
        let id = match alike().find(|request| request.range().contains(&range.start)) {
            Some(request) => request.id,
            None => {
                let later = alike().filter_map(|request| overlap(&request.range(), &range));
                range.end = later.map(|later| later.start).min().unwrap_or(range.end);
                let (id, start) = (System::new_koids(1), Field::new(range.start));
                let request =
                    Request { links: Links::default(), id, command, start, end: range.end };
                self.requests.push_back(tx, tx.alloc(request)?);
                self.port.send(tx, packet(tx, self.key, id, command, range)?)?;
                id
            }
        };
        Err(Halt::Blocked(self.waiters.enqueue(
            tx,
            self.vmo.lock_ref(),
            id,
            Waiter::RESTARTABLE,
        )?))
    }

    /// Fills the pages of `range` that are missing from `aux`, which then loses all of its own.
    pub fn supply(&self, tx: &Txn, range: Range<u64>, aux: &Pages, taken: Range<u64>) -> Step<()> {
        aux.check_unpinned(taken.clone())?;
        self.check_attached()?;
        self.pages().ensure_homes(tx, range.clone())?;
        for gap in self.states.gaps(range.clone()) {
            self.pages().fill(gap.clone(), aux, taken.start + (gap.start - range.start))?;
            self.states.set(tx, gap, State::Clean)?;
        }
        self.review(tx)?;
        // Not a decommit, which could not be undone with the rest.
        Ok(aux.erase(tx, taken)?)
    }

    /// Fails every request that overlaps `range`.
    pub fn fail(&self, tx: &Txn, range: Range<u64>, status: Status) -> Result<()> {
        self.check_attached()?;
        let mut failed = self.requests.iter().filter(|it| overlap(&it.range(), &range).is_some());
        failed.try_for_each(|request| self.conclude(tx, request, status))
    }

    /// Wakes the threads whose requests ask for nothing any more.
    pub(super) fn review(&self, tx: &Txn) -> Result<()> {
        let size = self.vmo.view_as_last_seen().size();
        for request in self.requests.iter() {
            let is_wanting = |state: Option<State>| match request.command {
                ZX_PAGER_VMO_READ => state.is_none(),
                _ => state.is_some_and(|state| state != State::Dirty),
            };
            let mut spans = self.states.spans(request.start.get()..request.end.min(size));
            match spans.find(|&(_, state)| is_wanting(state)) {
                Some((span, _)) => request.start.set(tx, span.start),
                None => self.conclude(tx, request, Status::OK)?,
            }
        }
        Ok(())
    }

    /// Ends all requests, says goodbye to the pager, and gives up the pages that it could restore.
    pub fn detach(&self, tx: &Txn) -> Result<()> {
        if self.pager.get().is_none() {
            return Ok(());
        }
        for (run, _) in self.states.runs(ALL).filter(|&(_, state)| state == State::Clean) {
            self.pages().erase(tx, run.clone())?;
            self.states.clear(tx, run)?;
        }
        self.say_farewell(tx)
    }

    /// Ends all requests, now and to come.
    pub(super) fn cut_off(&self, tx: &Txn) -> Result<()> {
        self.vmo.lock(tx)?;
        if let Some(pager) = self.pager.take(tx) {
            pager.lock(tx)?;
            pager.sources.remove(tx, self);
        }
        // Each thread looks again, as another may have been asking for more than it needs.
        self.requests.iter().try_for_each(|request| self.conclude(tx, request, Status::OK))
    }

    pub fn tear_down(&self, tx: &Txn) -> Result<()> {
        if self.pager.get().is_some() {
            self.say_farewell(tx)?;
        }
        self.farewell.take(tx).inspect(|packet| tx.free(*packet));
        while self.states.pop(tx).is_some() {}
        tx.free(self);
        self.port.release(tx)
    }

    fn say_farewell(&self, tx: &Txn) -> Result<()> {
        self.cut_off(tx)?;
        self.farewell.take(tx).map_or(Ok(()), |packet| self.port.send(tx, packet))
    }

    fn conclude(&self, tx: &Txn, request: &Request, status: Status) -> Result<()> {
        self.port.recall(tx, request.id)?;
        for waiter in self.waiters.iter().filter(|waiter| waiter.key() == request.id) {
            waiter.complete(tx, Outcome::Status(status));
        }
        self.requests.remove(tx, request);
        tx.free(request);
        Ok(())
    }
}
