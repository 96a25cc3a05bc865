//! Pages that go from one VMO to another: snapshots and transfers.

use std::ops::Range;

use super::extents::Extents;
use super::pages::{ALL, Backing, Pages};
use super::range_map::{RangeMap, length, shifted};
use super::{Appetite, Halt, Step, Vmo};
use crate::host::memory::extents;
use crate::host::system_file;
use crate::object::prelude::*;
use crate::object::vmar::{self, Moment};

/// A writable mapping gets its own copy of this many shared bytes at once, so that it never faults:
/// Linux would fail a `read` into it with `EFAULT`. If there are more, each is copied when written.
const COPIED_WHEN_MAPPED: u64 = 16 << 20;

impl Vmo {
    /// Fills this new VMO with what `range` of `owner`'s pages holds at this instant.
    pub(super) fn capture(&self, tx: &Txn, owner: &Self, range: Range<u64>) -> Step<()> {
        let (ours, theirs, down) = (&self.pages, &owner.pages, range.start.wrapping_neg());
        match theirs.backing.get() {
            Backing::Pager(_) | Backing::File(_) => {
                ours.inherited.set(tx, 0..length(&range), ())?;
                return Ok(self.inherit_from(tx, owner, range.start)?);
            }
            Backing::Zeros | Backing::Origin(..) => theirs.check_unpinned(range.clone())?,
        }
        if theirs.mappings.iter().any(|mapping| mapping.can_write(&range)) {
            ours.copy_homes(tx, theirs, range.clone())?;
        } else {
            // An earlier attempt may have begun to copy.
            Pages::retire(tx, &ours.home, ALL, Moment::PAST)?;
            theirs.lend_homes(tx, range.clone())?;
        }
        for (run, shift) in theirs.borrowed.runs(range.clone()) {
            Extents::locked(tx)?.sharers.raise(tx, shifted(&run, shift))?;
            ours.borrowed.set(tx, shifted(&run, down), shift.wrapping_sub(down))?;
        }
        [owner, self].into_iter().try_for_each(|vmo| vmo.list_as_borrower(tx))?;
        // A clone of a clone goes straight to the origin, so that there are no chains.
        if let Backing::Origin(origin, shift) = theirs.backing.get() {
            for (run, ()) in theirs.inherited.runs(range.clone()) {
                ours.inherited.set(tx, shifted(&run, down), ())?;
            }
            self.inherit_from(tx, &origin, shift.saturating_add(range.start))?;
        }
        Ok(())
    }

    /// Moves whole pages from `source`, which may be this too. Nothing is copied.
    pub fn take_over(&self, tx: &Txn, to: u64, source: &Self, from: Range<u64>) -> Result<()> {
        self.pages().take_over(tx, to, source.pages(), from)?;
        self.owner().list_as_borrower(tx)
    }

    fn list_as_borrower(&self, tx: &Txn) -> Result<()> {
        if !self.has_borrowed.get() && !self.pages.borrowed.is_empty() {
            Extents::locked(tx)?.borrowers.push_back(tx, self);
            self.has_borrowed.set(tx, true);
        }
        Ok(())
    }

    fn inherit_from(&self, tx: &Txn, origin: &Self, offset: u64) -> Result<()> {
        origin.retain(tx)?;
        origin.pages.clones.push_back(tx, self);
        self.pages.backing.set(tx, Backing::Origin(Ref::to(origin), offset));
        Ok(())
    }
}

impl Pages {
    /// The parts of `range` whose pages are at home.
    pub(super) fn runs_at_home(
        &self,
        range: Range<u64>,
    ) -> impl Iterator<Item = (Range<u64>, u64)> {
        let own = self.borrowed.gaps(range).flat_map(|gap| self.inherited.gaps(gap));
        own.flat_map(|own| self.home.runs(own))
    }

    /// Makes pages that no mapping can write into borrowed ones. They stay where they are.
    fn lend_homes(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        self.runs_at_home(range).try_for_each(|(run, shift)| {
            self.home.clear(tx, run.clone())?;
            self.borrowed.set(tx, run, shift)
        })
    }

    /// Copies the pages that `theirs` has at home, while none of its mappings can change them.
    fn copy_homes(&self, tx: &Txn, theirs: &Self, range: Range<u64>) -> Step<()> {
        let down = range.start.wrapping_neg();
        let runs = || theirs.runs_at_home(range.clone()).map(|(run, _)| run);
        if runs().any(|run| self.home.gaps(shifted(&run, down)).next().is_some()) {
            runs().try_for_each(|run| self.issue_homes(tx, shifted(&run, down)))?;
            return Err(Halt::Again);
        }
        vmar::with_writers_held(tx, theirs, range.clone(), || {
            self.home.runs(ALL).try_for_each(|(run, shift)| {
                // An earlier attempt may have copied more.
                system_file::punch(shifted(&run, shift));
                let from = shifted(&run, range.start);
                let from = from.start.min(range.end)..from.end.min(range.end);
                theirs.copy_to(from, run.start.wrapping_add(shift))
            })
        })
    }

    /// Readies `range` to be mapped, so that as little as possible has to be faulted in.
    pub fn prepare_for_mapping(&self, tx: &Txn, range: Range<u64>, writable: bool) -> Step<()> {
        if writable {
            self.reclaim(tx, range.clone())?;
        }
        self.furnish(tx, range.clone())?;
        if !writable || self.origin().is_some_and(|(origin, _)| origin.file().is_none()) {
            return Ok(());
        }
        let inherited = self.inherited.runs(range.clone()).map(|(run, ())| length(&run));
        let borrowed = self.borrowed.runs(range.clone());
        let borrowed = borrowed.map(|(run, shift)| extents::committed_bytes(shifted(&run, shift)));
        if inherited.chain(borrowed).sum::<u64>() <= COPIED_WHEN_MAPPED {
            self.bring_home(tx, range)?;
        }
        Ok(())
    }

    /// Gives the zeros in `range` a place from which they can be mapped.
    pub fn furnish(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        for (own, _) in self.inherited.spans(range.clone()).filter(|(_, seen)| seen.is_none()) {
            self.borrowed.gaps(own).try_for_each(|gap| self.ensure_homes(tx, gap))?;
        }
        self.inherited_runs(range).try_for_each(|(origin, run)| origin.ensure_homes(tx, run))
    }

    fn take_over(&self, tx: &Txn, to: u64, source: &Self, from: Range<u64>) -> Result<()> {
        let (by, target) = (to.wrapping_sub(from.start), to..to + length(&from));
        source.check_unpinned(from.clone())?;
        self.check_unpinned(target.clone())?;
        let take = |map: &RangeMap<u64>| {
            let runs: Vec<(Range<u64>, u64)> = map.runs(from.clone()).collect();
            map.clear(tx, from.clone()).map(|()| runs)
        };
        let (homes, borrowed) = (take(&source.home)?, take(&source.borrowed)?);
        for (run, shift) in &borrowed {
            Extents::locked(tx)?.sharers.isolate(tx, shifted(run, *shift))?;
        }
        source.erase(tx, from)?;
        self.erase(tx, target)?;
        for (map, runs) in [(&self.home, homes), (&self.borrowed, borrowed)] {
            for (run, shift) in runs {
                map.set(tx, shifted(&run, by), shift.wrapping_sub(by))?;
            }
        }
        Ok(())
    }

    /// Copies `source`'s pages from `from` on to the homes of `range`, for a pager's supply.
    pub fn fill(&self, range: Range<u64>, source: &Self, from: u64) -> Result<()> {
        self.home.runs(range.clone()).try_for_each(|(run, shift)| {
            let taken = shifted(&run, from.wrapping_sub(range.start));
            source.copy_to(taken, run.start.wrapping_add(shift))
        })
    }

    /// Has the pager supply `range`, for the operations that only hint at future use.
    pub fn prefetch(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        self.make_readable(tx, range, Appetite::AllThatIsMissing)
    }
}
