//! The handles that a process starts with.

use crate::object::clock::utc::UtcReference;
use crate::object::prelude::*;
use crate::object::resource::{self, Resource};

/// The values of handles in the process's own table. Guarded by the process's lock.
#[repr(C)]
#[derive(Default)]
pub struct Startup {
    own_handle: Field<zx_handle_t>,
    default_job: Field<zx_handle_t>,
    pub(in crate::object) utc: Field<UtcReference>,
    /// Those that `zx_take_startup_handle` has yet to give out.
    untaken: List<Labelled>,
    /// A bit for each of [`resource::ROOTS`] that will be made if it is asked for.
    promised_resources: Field<u8>,
}

#[repr(C)]
struct Labelled {
    links: Links<Labelled>,
    id: u32,
    value: zx_handle_t,
}

impl Linked for Labelled {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Startup {
    pub(super) fn clear(&self, tx: &Txn) {
        while let Some(entry) = self.untaken.pop_front(tx) {
            tx.free(entry);
        }
    }

    fn push(&self, tx: &Txn, id: u32, value: zx_handle_t) -> Result<()> {
        self.untaken.push_back(tx, tx.alloc(Labelled { links: Links::default(), id, value })?);
        Ok(())
    }
}

impl Process {
    pub fn add_startup_handle(&self, tx: &Txn, id: u32, handle: Handle) -> Result<()> {
        let value = self.add_lasting_handle(tx, handle)?;
        if id == PA_CLOCK_UTC {
            let earlier = self.swap_utc_clock(tx, value)?;
            return if earlier == ZX_HANDLE_INVALID {
                Ok(())
            } else {
                self.close_handle(tx, earlier)
            };
        }
        if id != PA_JOB_DEFAULT {
            return self.startup.push(tx, id, value);
        }
        // The last job wins, as an action overrides a flag.
        let earlier = self.startup.default_job.get();
        self.startup.default_job.set(tx, value);
        if earlier == ZX_HANDLE_INVALID { Ok(()) } else { self.close_handle(tx, earlier) }
    }

    pub fn take_startup_handle(&self, tx: &Txn, id: u32) -> Result<zx_handle_t> {
        self.lock(tx)?;
        let Some(entry) = self.startup.untaken.iter().find(|entry| entry.id == id) else {
            return self.take_root_resource(tx, id);
        };
        self.startup.untaken.remove(tx, entry);
        tx.free(entry);
        Ok(entry.value)
    }

    pub(super) fn promise_root_resources(&self, tx: &Txn) {
        self.startup.promised_resources.set(tx, u8::MAX);
    }

    fn take_root_resource(&self, tx: &Txn, id: u32) -> Result<zx_handle_t> {
        let promised = &self.startup.promised_resources;
        let index = resource::ROOTS.iter().position(|&(label, ..)| label == id);
        let index =
            index.filter(|index| promised.get() & 1 << index != 0).ok_or(Status::NOT_FOUND)?;
        promised.update(tx, |bits| bits & !(1 << index));
        let (_, kind, name) = resource::ROOTS[index];
        self.add_lasting_handle(
            tx,
            Handle::with_default_rights(tx, Resource::create_root(tx, kind, name)?)?,
        )
    }

    /// The handle that `zx_process_self` lends out, made when it is first asked for.
    pub fn own_handle(&self, tx: &Txn) -> Result<zx_handle_t> {
        self.lend_handle(tx, &self.startup.own_handle, self)
    }

    pub fn default_job(&self, tx: &Txn) -> Result<zx_handle_t> {
        self.lock(tx).map(|()| self.startup.default_job.get())
    }

    /// Equips a process that no `fdio_spawn` prepared: the first, or one that Linux calls started.
    pub(super) fn give_default_handles(&self, tx: &Txn) -> Result<()> {
        self.startup.utc.set(tx, UtcReference::Host);
        self.add_startup_handle(tx, PA_JOB_DEFAULT, Handle::with_default_rights(tx, self.job())?)
    }

    /// Completes a child whose handle table is a copy of `parent`'s. Both must be locked.
    pub(super) fn inherit_startup(&self, tx: &Txn, parent: &Self) -> Result<()> {
        let (ours, theirs) = (&self.startup, &parent.startup);
        self.take_over_handle(tx, theirs.own_handle.get(), &ours.own_handle, self)?;
        self.history.forked_from.set(tx, parent.koid());
        ours.promised_resources.set(tx, theirs.promised_resources.get());
        ours.utc.set(tx, theirs.utc.get());
        ours.default_job.set(tx, theirs.default_job.get());
        theirs.untaken.iter().try_for_each(|entry| ours.push(tx, entry.id, entry.value))
    }
}
