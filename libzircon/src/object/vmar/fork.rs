//! What `fork` does to an address space: the child gets regions of its own, over the same VMOs.

use std::cell::Cell;
use std::sync::atomic::{AtomicI64, AtomicU32, Ordering};

use super::{Space, Vmar};
use crate::host::clock;
use crate::host::memory::hold;
use crate::host::tools::tripwire;
use crate::object::prelude::*;
use crate::object::vmo::{ALL, drive};

/// The longest that a `fork` keeps other threads from changing regions. It could be waiting for
/// one of them, if the program's allocator maps VMOs while it holds a lock.
const LONGEST_DELAY: zx_duration_t = 1_000_000_000;

/// The forks whose child has its records, and has yet to get the mappings that they describe.
static UNDER_WAY: AtomicU32 = AtomicU32::new(0);
static OVERDUE_AT: AtomicI64 = AtomicI64::new(0);

thread_local! {
    static IS_FORKING: Cell<bool> = const { Cell::new(false) };
    /// Whether the child that this thread is forking inherits any mappings.
    static HAS_MAPPINGS: Cell<bool> = const { Cell::new(false) };
    /// Whether it may have inherited some that were read-only for a snapshot, or had tripwires.
    static WAS_HELD: Cell<bool> = const { Cell::new(false) };
}

#[inline]
pub(super) fn is_in_the_way() -> bool {
    UNDER_WAY.load(Ordering::SeqCst) != 0
        && !IS_FORKING.get()
        && !clock::has_passed(OVERDUE_AT.load(Ordering::SeqCst))
}

pub fn before() {
    OVERDUE_AT.store(clock::monotonic() + LONGEST_DELAY, Ordering::SeqCst);
    UNDER_WAY.fetch_add(1, Ordering::SeqCst);
    IS_FORKING.set(true);
}

pub fn in_parent() {
    if IS_FORKING.replace(false) {
        UNDER_WAY.fetch_sub(1, Ordering::SeqCst);
    }
}

/// The first thing that the child does: the other threads, and what they were doing, are not its.
pub fn forget_parent() {
    IS_FORKING.set(false);
    UNDER_WAY.store(0, Ordering::SeqCst);
    WAS_HELD.set(hold::forget_inherited() | tripwire::forget_inherited());
}

/// Starts the agent of a child that has mappings, even if it never makes a call: others may have to
/// stop its writes.
pub fn in_child() {
    if !HAS_MAPPINGS.take() {
        return;
    }
    let Some(space) = Space::own() else { return };
    let _ = drive(|tx| {
        space.lock(tx)?;
        space.require_agent(tx)?;
        for (_, mapping) in space.root().mappings_in(ALL).filter(|_| WAS_HELD.get()) {
            mapping.vmo().lock_pages(tx)?;
            mapping.invalidate(tx, &ALL)?;
        }
        Ok(())
    });
    space.catch_up();
}

impl Process {
    /// Completes a child whose handle table is a copy of `parent`'s. Both must be locked.
    pub(in crate::object) fn inherit_space(&self, tx: &Txn, parent: &Self) -> Result<()> {
        HAS_MAPPINGS.set(false);
        let Some(theirs) = parent.space.target() else { return Ok(()) };
        theirs.lock(tx)?;
        let ours = self.space(tx)?;
        ours.is_only_planned.set(tx, theirs.is_only_planned.get());
        ours.own_handle.set(tx, theirs.own_handle.get());

        // The twins of the VMARs on the way down to the region at hand.
        let mut path: Vec<&Vmar> = vec![ours.root()];
        let mut twins: Vec<(zx_koid_t, &Vmar)> = vec![(theirs.root().koid(), ours.root())];
        for visit in theirs.root().walk(ALL) {
            path.truncate(visit.depth);
            let parent = path[visit.depth - 1];
            if let Some(vmar) = visit.region.vmar.target() {
                let twin = Vmar::create(tx, Some(parent), vmar.range(), vmar.limits)?;
                parent.children.insert(tx, &twin.region);
                path.push(twin);
                twins.push((vmar.koid(), twin));
            } else if let Some(mapping) = visit.region.mapping() {
                mapping.copy_into(tx, parent, visit.region.start)?;
                HAS_MAPPINGS.set(true);
            }
        }

        // A value that the program saved before `fork` still means a VMAR of its own.
        twins.sort_unstable_by_key(|&(koid, _)| koid);
        for held in self.handles.iter().filter(|held| held.object.object_type() == Vmar::TYPE) {
            if let Ok(index) = twins.binary_search_by_key(&held.object.koid(), |&(koid, _)| koid) {
                self.retarget_handle(tx, held, twins[index].1)?;
            }
        }
        Ok(())
    }
}
