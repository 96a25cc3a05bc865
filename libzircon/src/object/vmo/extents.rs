//! The positions in the system's file that hold pages: issuing, sharing and freeing them.
//!
//! No position is issued twice. So a new one needs no clearing, and a mapping that is out of date
//! can never show the pages of some other VMO.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::range_map::Counts;
use super::{OfBorrowers, Vmo};
use crate::arena::{Branches, Lock, Ordered, Tree};
use crate::host::memory::PAGE;
use crate::host::system_file::{self, EXTENTS};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmar::{Laggards, Moment};

/// There is one in a system. It starts as all zeros.
#[repr(C)]
pub struct Extents {
    lock: Lock,
    issued: AtomicU64,
    /// How many holders a position has besides the first. No run crosses the edge of a holding.
    pub(super) sharers: Counts,
    pub(super) borrowers: List<Vmo, OfBorrowers>,
    retired: Tree<Retired>,
    has_retired: Field<bool>,
}

/// A holding that its VMO has given up, but that some process may still have mapped.
#[repr(C)]
struct Retired {
    branches: Branches<Retired>,
    positions: Range<u64>,
    /// It can go once every process has caught up with this.
    moment: Moment,
}

impl Ordered for Retired {
    type Key = Moment;

    fn key(&self) -> Moment {
        self.moment
    }

    fn branches(&self) -> &Branches<Self> {
        &self.branches
    }
}

impl Extents {
    /// The first of `len` new positions. An undone transaction just leaves a gap.
    pub(super) fn issue(len: u64) -> Result<u64> {
        // A page is left between extents, to stop Linux when it searches for the end of the data.
        let advance = |issued: u64| {
            let end = issued.checked_add(len)?.checked_add(PAGE)?;
            (end <= EXTENTS.end - EXTENTS.start).then_some(end)
        };
        let issued = &System::get().extents.issued;
        let issued = issued.fetch_update(Ordering::Relaxed, Ordering::Relaxed, advance);
        issued.map(|issued| EXTENTS.start + issued).map_err(|_| Status::NO_MEMORY)
    }

    pub(super) fn locked(tx: &Txn) -> Result<&'static Self> {
        let extents = &System::get().extents;
        tx.lock(Ref::to(&extents.lock)).map(|()| extents)
    }

    /// Gives up a holding whose loss has been committed, and frees what nobody else holds.
    pub(super) fn release(&self, tx: &Txn, positions: Range<u64>) {
        self.sharers.lower(tx, positions, system_file::punch);
    }

    /// Has a holding released by a [`Self::sweep`] after this transaction and after `moment`.
    pub(super) fn retire(&self, tx: &Txn, positions: Range<u64>, moment: Moment) -> Result<()> {
        self.sharers.isolate(tx, positions.clone())?;
        let retired = tx.alloc(Retired { branches: Branches::default(), positions, moment })?;
        self.retired.insert(tx, retired);
        self.has_retired.set(tx, true);
        moment.settle_after_transaction();
        Ok(())
    }

    /// Releases the retired holdings that nobody maps any more. The transaction must retire none.
    pub fn sweep(tx: &Txn) -> Result<()> {
        if !System::get().extents.has_retired.peek() {
            return Ok(());
        }
        let (extents, laggards) = (Self::locked(tx)?, Laggards::locked(tx)?);
        for retired in extents.retired.iter().take_while(|old| laggards.have_seen(old.moment)) {
            extents.release(tx, retired.positions.clone());
            extents.retired.remove(tx, retired);
            tx.free(retired);
        }
        extents.has_retired.set(tx, !extents.retired.is_empty());
        Ok(())
    }
}
