//! Orders to change a VMAR, and sending them to the process that it belongs to.
//!
//! Only a process itself can change its address space, so for one that is running, an order becomes
//! an errand for its agent.

use std::cell::Cell;

use super::{Access, Limits, MapRequest, MapSource, Placement, Space, Vmar};
use crate::object::handle_table::get;
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmo::{Halt, Step, Vmo, drive, drive_with_answers};
use crate::object::wait::{Outcome, WaitQueue};

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Order {
    pub vmar: Ref<Vmar>,
    /// Those of the handle to it.
    pub rights: Rights,
    pub change: Change,
}

#[repr(C, u32)]
#[derive(Clone, Copy)]
pub enum Change {
    Allocate(Placement, Limits),
    Map(MapRequest, Mapped),
    Unmap { address: u64, len: u64 },
    Protect { access: Access, address: u64, len: u64 },
    Destroy,
}

/// A [`MapSource`], in a form that the arena can hold.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Mapped {
    vmo: Ref<Vmo>,
    keeps_open: Option<Ref<Object>>,
    offset: u64,
    rights: Rights,
}

/// What an order has made: where it is and, for a VMAR, its handle.
#[derive(Clone, Copy, Default)]
pub struct Made {
    pub address: u64,
    pub handle: zx_handle_t,
}

/// A space's errands. Guarded by its lock.
#[repr(C)]
#[derive(Default)]
pub(super) struct Errands {
    queue: List<Errand>,
    is_any: Field<bool>,
    /// Keyed by the ids of their errands.
    senders: WaitQueue,
}

/// It holds references to the objects of its order.
#[repr(C)]
struct Errand {
    links: Links<Errand>,
    id: u64,
    order: Order,
    /// It is there for as long as its thread is waiting.
    sender: Ref<Process>,
}

impl Linked for Errand {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl From<MapSource> for Mapped {
    fn from(MapSource { vmo, offset, rights, keeps_open }: MapSource) -> Self {
        Self { vmo: Ref::to(vmo), keeps_open: keeps_open.map(Ref::to), offset, rights }
    }
}

/// Carries out the order that `find` comes up with. Nothing is made unless `publish` succeeds.
#[inline]
pub fn carry_out(
    find: impl Fn(&Txn) -> Result<Order>,
    publish: impl Fn(Made) -> Result<()>,
) -> Result<()> {
    let (answer, mut has_knocked) = (Cell::new(None), false);
    let step = |tx: &Txn| {
        if let Some(answer) = answer.get() {
            return Ok(publish(Made::from_answer(tx, answer)?)?);
        }
        let order = find(tx)?;
        let space = order.vmar.space();
        let Some(process) = space.running_elsewhere(tx)? else {
            return order.perform(tx, Process::current(tx), &publish);
        };
        if !has_knocked {
            // Waiting for a laggard gives its agent time to start, or finds out that it has gone.
            process.wake_service_thread(tx)?;
            space.fall_behind(tx)?;
            has_knocked = true;
            return Err(Halt::Again);
        }
        require(space.agent.get().is_some(), Status::NOT_SUPPORTED)?;
        publish(Made::default())?;
        space.send(tx, order)
    };
    drive_with_answers(step, |value| answer.set(Some(value)))
}

impl Made {
    /// A waiter is answered with one word. An address ends in a zero bit and a handle never does.
    fn to_answer(self) -> u64 {
        if self.handle == ZX_HANDLE_INVALID { self.address } else { self.handle.into() }
    }

    fn from_answer(tx: &Txn, answer: u64) -> Result<Self> {
        if answer.is_multiple_of(2) {
            return Ok(Self { address: answer, handle: ZX_HANDLE_INVALID });
        }
        let handle = answer as zx_handle_t;
        Process::current(tx).note_given(tx, handle)?;
        Ok(Self { address: get::<Vmar>(tx, handle, Rights::NONE)?.range().start, handle })
    }
}

impl Order {
    #[inline]
    fn perform(self, tx: &Txn, sender: &Process, publish: impl Fn(Made) -> Result<()>) -> Step<()> {
        let Self { vmar, rights, change } = self;
        match change {
            Change::Allocate(placement, limits) => vmar.allocate(tx, placement, limits, |made| {
                let handle = sender.add_handle(tx, made.new_handle(tx)?)?;
                publish(Made { address: made.range().start, handle })
            }),
            Change::Map(request, Mapped { vmo, keeps_open, offset, rights: vmo_rights }) => {
                let (vmo, keeps_open) = (vmo.get(), keeps_open.map(Ref::get));
                let source = MapSource { vmo, offset, rights: vmo_rights, keeps_open };
                vmar.map(tx, rights, request, source, |address| {
                    publish(Made { address, handle: ZX_HANDLE_INVALID })
                })
            }
            Change::Unmap { address, len } => vmar.unmap(tx, rights, address, len),
            Change::Protect { access, address, len } => {
                vmar.protect(tx, rights, access, (address, len))
            }
            Change::Destroy => vmar.destroy(tx),
        }
    }

    /// Retains, or releases, what the order refers to.
    fn hold(self, tx: &Txn, holding: bool) -> Result<()> {
        let count = if holding { Object::retain } else { Object::release };
        if let Change::Map(_, mapped) = self.change {
            let open = if holding { Object::add_handle } else { Object::drop_handle };
            mapped.keeps_open.map_or(Ok(()), |object| open(&object, tx))?;
            count(&mapped.vmo, tx)?;
        }
        count(&self.vmar, tx)
    }
}

impl Errands {
    pub fn may_have_any(&self) -> bool {
        self.is_any.peek()
    }

    /// Fails them all, as there is no agent any more.
    pub fn cancel(&self, tx: &Txn) -> Result<()> {
        let failed = Err(Status::BAD_STATE);
        self.queue.iter().try_for_each(|errand| self.conclude(tx, errand, failed))
    }

    fn conclude(&self, tx: &Txn, errand: &Errand, result: Result<u64>) -> Result<()> {
        if let Some(sender) = self.senders.iter().find(|sender| sender.key() == errand.id) {
            match result {
                Ok(answer) => sender.answer(tx, answer),
                Err(status) => sender.complete(tx, Outcome::Status(status)),
            }
        }
        self.queue.remove(tx, errand);
        self.is_any.set(tx, !self.queue.is_empty());
        errand.order.hold(tx, false).map(|()| tx.free(errand))
    }
}

impl Space {
    fn send(&self, tx: &Txn, order: Order) -> Step<()> {
        let (id, sender, errands) =
            (System::new_koids(1), Ref::to(Process::current(tx)), &self.errands);
        order.hold(tx, true)?;
        errands
            .queue
            .push_back(tx, tx.alloc(Errand { links: Links::default(), id, order, sender })?);
        errands.is_any.set(tx, true);
        self.wake_agent(tx);
        Err(Halt::Blocked(errands.senders.enqueue(
            tx,
            self.root().lock_ref(),
            id,
            Signals::NONE,
        )?))
    }

    /// Runs the errands of the caller's own space. Each is concluded in a transaction of its own, as
    /// that takes locks and so cannot follow what Linux has been told. If this process dies in
    /// between, the change dies with it.
    pub(super) fn run_errands(&self) {
        let errands = &self.errands;
        while let Ok(Some(errand)) = transact(|tx| self.lock(tx).map(|()| errands.queue.first())) {
            let made = Cell::new(Made::default());
            let result = drive(|tx| {
                self.lock(tx)?;
                let is_awaited = errands.senders.iter().any(|sender| sender.key() == errand.id);
                require(is_awaited, Status::CANCELED)?;
                errand.order.perform(tx, &errand.sender, |new| {
                    made.set(new);
                    Ok(())
                })
            });
            let answer = result.map(|()| made.get().to_answer());
            let _ =
                transact(|tx| self.lock(tx).and_then(|()| errands.conclude(tx, errand, answer)));
        }
    }
}
