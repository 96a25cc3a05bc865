//! A process's address space, from its first use to `exec` or the end.

use std::cell::Cell;
use std::ops::Range;

use super::errand::Errands;
use super::hold::HoldRequest;
use super::lag::Lag;
use super::mapping::OfStale;
use super::{Access, LastWish, Limits, Mapping, Vmar, fork};
use crate::arena::Context;
use crate::host::process::own_pid;
use crate::host::thread::{Tid, own_tid};
use crate::object::prelude::*;
use crate::object::vmo::file::KeptFiles;
use crate::object::vmo::{ALL, Extents, Halt, Step};

/// The addresses of a root VMAR, as on Zircon. The last page below 2^47 is out of bounds on both.
const ADDRESSES: Range<u64> = 0x20_0000..0x7fff_ffff_f000;

/// Where room is first looked for in a process that has not started. Linux puts nothing near it.
const QUIET_ADDRESS: u64 = 0x2000_0000_0000;

#[repr(C)]
pub struct Space {
    root: Ref<Vmar>,
    /// Until it has ended.
    process: Link<Process>,
    /// The value that `zx_vmar_root_self` has lent out, if any.
    pub(super) own_handle: Field<zx_handle_t>,
    pub(super) agent: Field<Option<Agent>>,
    /// The mappings that no longer show what their VMOs hold.
    pub(super) stale: List<Mapping, OfStale>,
    pub(super) lag: Lag,
    pub(super) hold: HoldRequest,
    pub(super) errands: Errands,
    /// Whether regions were made before the process started, and Linux has yet to hear of them.
    pub(super) is_only_planned: Field<bool>,
    pub files: KeptFiles,
}

/// The process's service thread, which changes its mappings when another process needs that.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Agent {
    pub pid: i32,
    pub tid: Tid,
    pub context: Ref<Context>,
}

impl Process {
    /// The address space, locked. It is made when it is first asked for.
    pub fn space(&self, tx: &Txn) -> Result<&'static Space> {
        self.lock(tx)?;
        if let Some(space) = self.space.target() {
            return space.lock(tx).map(|()| space);
        }
        require(!self.signals().contains(Signals::PROCESS_TERMINATED), Status::BAD_STATE)?;
        let limits = Limits { access: Access::all(), can_map_specific: true };
        let root = Vmar::create(tx, None, ADDRESSES, limits)?;
        root.cursor.set(tx, QUIET_ADDRESS);
        let space = tx.alloc(Space {
            root: Ref::to(root),
            process: Field::new(Some(Ref::to(self))),
            own_handle: Field::default(),
            agent: Field::new(None),
            stale: List::default(),
            lag: Lag::default(),
            hold: HoldRequest::default(),
            errands: Errands::default(),
            is_only_planned: Field::new(false),
            files: KeptFiles::default(),
        })?;
        root.space.point_to(tx, space);
        self.space.point_to(tx, space);
        Ok(space)
    }

    /// The handle that `zx_vmar_root_self` lends out.
    pub fn root_vmar_handle(&self, tx: &Txn) -> Result<zx_handle_t> {
        let space = self.space(tx)?;
        if space.own_handle.get() == ZX_HANDLE_INVALID {
            space.own_handle.set(tx, self.add_lasting_handle(tx, space.root.new_handle(tx)?)?);
        }
        Ok(space.own_handle.get())
    }

    /// Forgets the mappings of a program that is no longer running, but not those that are waiting
    /// for the first program.
    pub(in crate::object) fn drop_mappings(&self, tx: &Txn) -> Result<()> {
        if let Some(space) = self.space.target() {
            space.lock(tx)?;
            if !space.is_only_planned.get() {
                space.clear(tx)?;
            }
        }
        Extents::sweep(tx)
    }

    /// Destroys the root VMAR of a process that has ended.
    pub(in crate::object) fn drop_space(&self, tx: &Txn) -> Result<()> {
        let Some(space) = self.space.take(tx) else { return Ok(()) };
        space.clear(tx)?;
        space.process.set(tx, None);
        space.root.is_alive.set(tx, false);
        space.root.release(tx)
    }
}

impl Space {
    /// The calling process's, if it has one. It lasts as long as the process does.
    pub(super) fn own() -> Option<&'static Self> {
        let find = |tx: &Txn| {
            let process = Process::current(tx);
            process.lock(tx).map(|()| process.space.target())
        };
        transact(find).ok().flatten()
    }

    pub fn root(&self) -> &'static Vmar {
        self.root.get()
    }

    #[inline]
    pub fn lock(&self, tx: &Txn) -> Result<()> {
        self.root.lock(tx)
    }

    #[inline]
    pub(super) fn is_own(&self, tx: &Txn) -> bool {
        self.process.get() == Some(Ref::to(Process::current(tx)))
    }

    /// Locks the space, and returns its process if that is another one and has been started.
    #[inline]
    pub(super) fn running_elsewhere(&self, tx: &Txn) -> Result<Option<&'static Process>> {
        self.lock(tx)?;
        let Some(process) = self.process.target().filter(|_| !self.is_own(tx)) else {
            return Ok(None);
        };
        process.lock(tx).map(|()| (!process.is_new()).then_some(process))
    }

    /// Makes sure that the regions may be changed, and says whether Linux is to be told.
    ///
    /// Only a process itself can tell Linux. One that has not started has nothing but the records.
    #[inline]
    pub(super) fn begin_change(&self, tx: &Txn) -> Step<bool> {
        if !self.is_own(tx) {
            require(self.running_elsewhere(tx)?.is_none(), Status::NOT_SUPPORTED)?;
            self.is_only_planned.set(tx, true);
            return Ok(false);
        }
        if fork::is_in_the_way() {
            return Err(Halt::Later);
        }
        if self.is_only_planned.get() {
            self.place_regions(tx)?;
            return Err(Halt::Again);
        }
        Ok(true)
    }

    /// Waits for the caller's own space to have its agent.
    #[inline]
    pub fn require_agent(&self, tx: &Txn) -> Step<()> {
        if self.agent.get().is_some() {
            return Ok(());
        }
        Process::current(tx).wake_service_thread(tx)?;
        Err(Halt::Later)
    }

    pub fn wake_agent(&self, tx: &Txn) {
        self.agent.get().inspect(|agent| tx.ring(agent.context));
    }

    /// The mapping that `address` is in.
    pub fn mapping_at(&self, address: u64) -> Option<&'static Mapping> {
        self.root.mappings_in(address..address.saturating_add(1)).next().map(|(_, mapping)| mapping)
    }

    /// Forgets every region. Linux has done so already.
    pub(super) fn clear(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.root.release_regions(tx, ALL)?;
        self.root.remove_regions(tx, ALL, false);
        self.agent.set(tx, None);
        self.errands.cancel(tx)?;
        self.files.forget(tx);
        self.stop_lagging(tx)
    }
}

/// Does the service thread's part, each time that it wakes.
pub fn serve(context: &'static Context) {
    thread_local! {
        static SERVED: Cell<Option<&'static Space>> = const { Cell::new(None) };
    }
    if SERVED.get().is_none() {
        let agent = || Agent { pid: own_pid(), tid: own_tid(), context: Ref::to(context) };
        let enlist = |space: &&Space| {
            transact(|tx| space.lock(tx).map(|()| space.agent.set(tx, Some(agent())))).is_ok()
        };
        SERVED.set(Space::own().filter(enlist));
        if SERVED.get().is_some_and(|space| space.is_only_planned.peek()) {
            // If this fails, so will the process's own next change, which can report it.
            let _ = Space::realize();
        }
    }
    let Some(space) = SERVED.get() else { return };
    // Whoever asks for a hold has the space locked, so this comes before anything that waits.
    space.hold.honour(context);
    if space.lag.may_be_behind() {
        space.catch_up();
    }
    if space.errands.may_have_any() {
        space.run_errands();
    }
    LastWish::grant_bequeathed();
    if space.files.may_have_unwanted() {
        KeptFiles::close_unwanted(space);
    }
}
