//! Where each page of a VMO is.
//!
//! A page is found by asking three maps in turn:
//!
//! 1. `borrowed`: positions that snapshots may hold too, and that nobody writes.
//! 2. `inherited`: pages that are still seen in the VMO of a pager or a file.
//! 3. `home`: positions that are this VMO's alone. A hole there, or no home at all, is zeros.
//!
//! Writing a page first brings it home. Homes are long and straight, so that the mapping of a VMO is
//! usually one mapping to Linux as well.

use std::ops::Range;

use super::extents::Extents;
use super::file::HostFile;
use super::range_map::{Counts, RangeMap, length, shifted};
use super::{Halt, OfOrigin, Step, Vmo};
use crate::host::memory::PAGE;
use crate::host::system_file;
use crate::object::pager::Source;
use crate::object::prelude::*;
use crate::object::vmar::{Mapping, Moment, OfPages};

pub const ALL: Range<u64> = 0..u64::MAX;

/// The least and the most that is given a home at once, unless more is needed.
const HOME_SIZES: (u64, u64) = (1 << 20, 1 << 30);

/// The contents of a VMO, which its slices and references share. Guarded by that VMO's lock.
///
/// `home` and `borrowed` give what must be added to an offset to get its position.
#[repr(C)]
#[derive(Default)]
pub struct Pages {
    pub(super) size: Field<u64>,
    pub(super) backing: Field<Backing>,
    pub(super) home: RangeMap<u64>,
    pub(super) borrowed: RangeMap<u64>,
    pub(super) inherited: RangeMap<()>,
    /// Pages that are known to be committed. Writes through mappings commit others unannounced.
    pub(super) resident: RangeMap<()>,
    pub(super) pins: Counts,
    pub mappings: List<Mapping, OfPages>,
    /// The VMOs that have this one as their origin.
    pub(super) clones: List<Vmo, OfOrigin>,
}

/// Where pages come from at first.
#[repr(C, u32)]
#[derive(Clone, Copy, Default)]
pub enum Backing {
    #[default]
    Zeros,
    Pager(Ref<Source>),
    File(Ref<HostFile>),
    /// A VMO of one of the two kinds above, from this offset on. The clone holds a reference to it.
    Origin(Ref<Vmo>, u64),
}

/// Pages that are next to each other in one place.
pub struct Piece {
    pub range: Range<u64>,
    pub place: Place,
    /// Whether they may be written where they are, with nobody to be told.
    pub is_writable: bool,
}

#[derive(Clone, Copy)]
pub enum Place {
    /// From this position on, in the system's file.
    Extent(u64),
    File(&'static HostFile, u64),
    /// Zeros that have no home yet.
    Nowhere,
    /// Not supplied by their pager.
    Absent,
}

/// The whole pages that `range` touches. It must be inside a VMO, whose end is that of a page.
#[inline]
pub fn pages_around(range: &Range<u64>) -> Range<u64> {
    let start = range.start - range.start % PAGE;
    start..if range.is_empty() { start } else { range.end.next_multiple_of(PAGE) }
}

impl Pages {
    pub fn source(&self) -> Option<&'static Source> {
        match self.backing.get() {
            Backing::Pager(source) => Some(source.get()),
            _ => None,
        }
    }

    pub fn file(&self) -> Option<&'static HostFile> {
        match self.backing.get() {
            Backing::File(file) => Some(file.get()),
            _ => None,
        }
    }

    /// The pages that are inherited from, and what to add to an offset to get there.
    pub(super) fn origin(&self) -> Option<(&'static Self, u64)> {
        match self.backing.get() {
            Backing::Origin(origin, shift) => Some((&origin.get().pages, shift)),
            _ => None,
        }
    }

    /// Whether a pager or a file is behind these pages, however indirectly.
    pub fn is_backed(&self) -> bool {
        !matches!(self.backing.get(), Backing::Zeros)
    }

    /// The parts of `range` that are inherited, each with its origin and its range there.
    pub(super) fn inherited_runs(
        &self,
        range: Range<u64>,
    ) -> impl Iterator<Item = (&'static Self, Range<u64>)> {
        self.inherited
            .runs(range)
            .filter_map(|(run, ())| self.origin().map(|(from, shift)| (from, shifted(&run, shift))))
    }

    /// The first piece of `range`.
    #[inline]
    pub fn piece(&self, range: Range<u64>) -> Piece {
        let (mut range, borrowed) = self.borrowed.first_span(range);
        if let Some(shift) = borrowed {
            let place = Place::Extent(range.start.wrapping_add(shift));
            return Piece { range, place, is_writable: false };
        }
        let mut is_writable = true;
        match self.backing.get() {
            Backing::Zeros => {}
            Backing::File(file) => {
                return Piece { place: Place::File(file.get(), range.start), range, is_writable };
            }
            Backing::Pager(source) => match source.first_span(range) {
                (range, None) => return Piece { range, place: Place::Absent, is_writable: false },
                (supplied, Some(takes_writes)) => (range, is_writable) = (supplied, takes_writes),
            },
            Backing::Origin(origin, shift) => match self.inherited.first_span(range) {
                (own, None) => range = own,
                (seen, Some(())) => {
                    let Piece { range, place, .. } = origin.pages.piece(shifted(&seen, shift));
                    let range = shifted(&range, shift.wrapping_neg());
                    return Piece { range, place, is_writable: false };
                }
            },
        }
        let (range, home) = self.home.first_span(range);
        let place = home.map_or(Place::Nowhere, |to| Place::Extent(range.start.wrapping_add(to)));
        Piece { range, place, is_writable: is_writable && home.is_some() }
    }

    #[inline]
    pub fn pieces(&self, mut range: Range<u64>) -> impl Iterator<Item = Piece> {
        std::iter::from_fn(move || {
            let piece = (!range.is_empty()).then(|| self.piece(range.clone()))?;
            range.start = piece.range.end;
            Some(piece)
        })
    }

    /// Sees to it that `range` has homes whose issue has been committed. Pages written to any others
    /// would be lost to everybody if the transaction were undone.
    pub fn ensure_homes(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        if self.file().is_some() || self.home.gaps(range.clone()).next().is_none() {
            return Ok(());
        }
        let (size, (least, most)) = (self.size.get(), HOME_SIZES);
        let reach = if size <= most { size } else { range.end };
        let grain = reach.clamp(least, most).next_power_of_two();
        // Going past the end keeps a VMO that grows in one piece.
        let spare = if size < least { size.next_power_of_two() } else { u64::MAX - (PAGE - 1) };
        let end = range.end.checked_next_multiple_of(grain).unwrap_or(range.end);
        self.issue_homes(tx, range.start - range.start % grain..end.min(spare).max(range.end))?;
        Err(Halt::Again)
    }

    pub(super) fn issue_homes(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        self.home.gaps(range).try_for_each(|gap| {
            let shift = Extents::issue(length(&gap))?.wrapping_sub(gap.start);
            self.home.set(tx, gap, shift)
        })
    }

    /// Has every mapping of `range` brought up to date before the call returns, in clones too.
    pub fn invalidate(&self, tx: &Txn, range: Range<u64>) -> Result<Moment> {
        let mut moment = Moment::PAST;
        for mapping in self.mappings.iter() {
            moment = moment.max(mapping.invalidate(tx, &range)?);
        }
        Ok(moment)
    }

    /// Like `invalidate`, for pages that are about to move or to vanish.
    pub(super) fn invalidate_with_clones(&self, tx: &Txn, range: Range<u64>) -> Result<Moment> {
        let mut moment = self.invalidate(tx, range.clone())?;
        for clone in self.clones.iter() {
            clone.lock(tx)?;
            let Some((_, shift)) = clone.pages.origin() else { continue };
            let seen = range.start.saturating_sub(shift)..range.end.saturating_sub(shift);
            moment = moment.max(clone.pages.invalidate(tx, seen)?);
        }
        Ok(moment)
    }

    /// Takes `range` out of `map`, which is `home` or `borrowed`, to be freed after `moment`.
    pub(super) fn retire(
        tx: &Txn,
        map: &RangeMap<u64>,
        range: Range<u64>,
        moment: Moment,
    ) -> Result<()> {
        for (run, shift) in map.runs(range.clone()) {
            Extents::locked(tx)?.retire(tx, shifted(&run, shift), moment)?;
        }
        map.clear(tx, range)
    }

    /// Gives up every page of `range`, and their homes.
    pub fn erase(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        let moment = self.invalidate_with_clones(tx, range.clone())?;
        Self::retire(tx, &self.home, range.clone(), moment)?;
        Self::retire(tx, &self.borrowed, range.clone(), moment)?;
        self.inherited.clear(tx, range.clone())?;
        self.resident.clear(tx, range)
    }

    /// Changes the size to a whole number of pages.
    pub(super) fn resize(&self, tx: &Txn, size: u64) -> Result<()> {
        let old = self.size.get();
        self.size.set(tx, size);
        if size < old {
            self.erase(tx, size..u64::MAX)?;
            // Clones go on seeing zeros there, even if this grows again.
            for clone in self.clones.iter() {
                let Some((_, shift)) = clone.pages.origin() else { continue };
                clone.pages.inherited.clear(tx, size.saturating_sub(shift)..u64::MAX)?;
            }
        } else if self.file().is_none() {
            self.invalidate(tx, old..size)?;
        }
        self.source().map_or(Ok(()), |source| source.resized(tx, old, size))
    }

    /// Frees some of the pages of a VMO that is dead.
    #[inline]
    pub(super) fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        const RUNS_PER_STEP: usize = 16;
        for _ in 0..RUNS_PER_STEP {
            if let Some((run, shift)) = self.home.pop(tx) {
                system_file::punch(shifted(&run, shift));
            } else if let Some((run, shift)) = self.borrowed.pop(tx) {
                Extents::locked(tx)?.release(tx, shifted(&run, shift));
            } else if self.resident.pop(tx).or_else(|| self.inherited.pop(tx)).is_none()
                && self.pins.pop(tx).is_none()
            {
                return Ok(Progress::Done);
            }
        }
        Ok(Progress::More)
    }
}
