//! Reading, writing, zeroing and committing pages.

use std::ops::Range;

use super::Step;
use super::extents::Extents;
use super::pages::{Pages, Place, pages_around};
use super::range_map::{length, overlap, shifted};
use crate::host::memory::transfer::{self, ZEROS};
use crate::host::memory::{PAGE, extents, file_limit, window};
use crate::host::system_file;
use crate::object::prelude::*;
use crate::object::vmar::Moment;

/// How much a pager is asked for at a time.
#[derive(Clone, Copy, PartialEq)]
pub enum Appetite {
    OnePage,
    AllThatIsMissing,
}

impl Pages {
    /// Has the pager, if there is one, supply the pages of `range`.
    #[inline]
    pub fn make_readable(&self, tx: &Txn, range: Range<u64>, appetite: Appetite) -> Step<()> {
        if !self.is_backed() {
            return Ok(());
        }
        let range = pages_around(&range);
        if let Some(source) = self.source() {
            return source.require_supplied(tx, range, appetite);
        }
        self.inherited_runs(range).try_for_each(|(from, run)| from.make_readable(tx, run, appetite))
    }

    /// Makes the pages of `range` writable where they are.
    #[inline]
    pub fn make_writable(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        let range = pages_around(&range);
        self.make_readable(tx, range.clone(), Appetite::OnePage)?;
        self.bring_home(tx, range.clone())?;
        self.source().map_or(Ok(()), |source| source.require_dirty(tx, range))
    }

    /// Copies those pages of `range` that are somebody else's too. They must be readable.
    pub(super) fn bring_home(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        self.reclaim(tx, range.clone())?;
        self.ensure_homes(tx, range.clone())?;
        if !self.borrowed.overlaps(range.clone()) && !self.inherited.overlaps(range.clone()) {
            return Ok(());
        }
        let moment = self.invalidate(tx, range.clone())?;
        let borrowed = self.borrowed.runs(range.clone()).map(|(run, _)| run);
        for run in borrowed.chain(self.inherited.runs(range.clone()).map(|(run, ())| run)) {
            for (part, shift) in self.home.runs(run) {
                self.copy_to(part.clone(), part.start.wrapping_add(shift))?;
            }
        }
        Self::retire(tx, &self.borrowed, range.clone(), moment)?;
        Ok(self.inherited.clear(tx, range)?)
    }

    /// Makes homes of the borrowed runs in `range` that have no other holder left.
    pub(super) fn reclaim(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        for (run, shift) in self.borrowed.runs(range) {
            let sharers = &Extents::locked(tx)?.sharers;
            let whole = shifted(&self.borrowed.stretch(run.start), shift);
            for gap in sharers.gaps(shifted(&run, shift)) {
                let alone = overlap(&sharers.stretch(gap.start), &whole).unwrap_or(gap);
                let alone = shifted(&alone, shift.wrapping_neg());
                Self::retire(tx, &self.home, alone.clone(), Moment::PAST)?;
                self.borrowed.clear(tx, alone.clone())?;
                self.home.set(tx, alone, shift)?;
            }
        }
        Ok(())
    }

    /// Copies readable pages to the system's file, from position `to` on.
    pub fn copy_to(&self, range: Range<u64>, to: u64) -> Result<()> {
        self.pieces(range.clone()).try_for_each(|piece| {
            let (to, len) = (to + (piece.range.start - range.start), length(&piece.range));
            match piece.place {
                Place::Extent(from) => extents::copy(from..from + len, to),
                Place::File(file, from) => {
                    file.with(|file| extents::copy_from(file, from..from + len, to))
                }
                Place::Nowhere | Place::Absent => {
                    system_file::punch(to..to + len);
                    Ok(())
                }
            }
        })
    }

    /// Reads a readable range without committing any of it.
    #[inline]
    pub fn read(&self, tx: &Txn, range: Range<u64>, to: UserOut<u8>) -> Result<()> {
        for (span, inherited) in self.inherited.spans(range.clone()) {
            let (pages, shift) = inherited.and_then(|()| self.origin()).unwrap_or((self, 0));
            let to = to.skip((span.start - range.start) as usize);
            pages.read_own(tx, shifted(&span, shift), to)?;
        }
        Ok(())
    }

    #[inline]
    fn read_own(&self, tx: &Txn, mut range: Range<u64>, mut to: UserOut<u8>) -> Result<()> {
        while !range.is_empty() {
            let piece = self.piece(range.clone());
            let mut len = length(&piece.range);
            match piece.place {
                Place::Extent(position) => len = self.read_extent(tx, piece.range, position, to)?,
                Place::File(file, position) => {
                    let count = file.with(|file| transfer::read(file, position, to, len))?;
                    transfer::fill_with_zeros(to.skip(count as usize), len - count)?;
                }
                Place::Nowhere | Place::Absent => transfer::fill_with_zeros(to, len)?,
            }
            range.start += len;
            to = to.skip(len as usize);
        }
        Ok(())
    }

    /// Reads as much of one piece as is all data or all hole, and says how much that was.
    #[inline]
    fn read_extent(
        &self,
        tx: &Txn,
        range: Range<u64>,
        position: u64,
        to: UserOut<u8>,
    ) -> Result<u64> {
        let (span, resident) = self.resident.first_span(range);
        if resident.is_some() {
            return window::read(position, to, length(&span)).map(|()| length(&span));
        }
        let hole = (extents::next_data(position) - position).min(length(&span));
        if hole > 0 {
            return transfer::fill_with_zeros(to, hole).map(|()| hole);
        }
        let piece = self.piece(span.start..self.size.get()).range;
        let data = (extents::next_hole(position) - position).min(length(&piece));
        self.note_resident(tx, span.start..span.start + data)?;
        let len = data.min(length(&span));
        window::read(position, to, len).map(|()| len)
    }

    /// Writes a range that has been made writable.
    #[inline]
    pub fn write(&self, tx: &Txn, range: Range<u64>, from: UserIn<u8>) -> Result<()> {
        let part = |span: &Range<u64>| from.skip((span.start - range.start) as usize);
        if let Some(file) = self.file() {
            return file.with(|file| transfer::write(file, range.start, from, length(&range)));
        }
        for (run, shift) in self.home.runs(range.clone()) {
            for (span, resident) in self.resident.spans(run) {
                let (position, len) = (span.start.wrapping_add(shift), length(&span));
                if resident.is_some() {
                    window::write(position, part(&span), len)?;
                } else {
                    file_limit::write(position, part(&span), len)?;
                    self.note_resident(tx, span)?;
                }
            }
        }
        Ok(())
    }

    /// It only saves system calls, so the arena being full is no reason to fail.
    fn note_resident(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        match self.resident.set(tx, pages_around(&range), ()) {
            Err(Status::NO_MEMORY) => Ok(()),
            other => other,
        }
    }

    /// Makes `range` read as zeros, and frees the pages that it covers.
    pub fn zero(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        if range.is_empty() {
            return Ok(());
        }
        if let Some(file) = self.file() {
            return Ok(file.zero(range)?);
        }
        let first = range.start.next_multiple_of(PAGE).min(range.end);
        let whole = first..(range.end - range.end % PAGE).max(first);
        self.zero_within_page(tx, range.start..whole.start)?;
        self.zero_within_page(tx, whole.end..range.end)?;
        match self.source() {
            Some(source) => Ok(source.zero(tx, whole, true)?),
            None => Ok(self.decommit(tx, whole)?),
        }
    }

    fn zero_within_page(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        let is_zero = |place: Place| match place {
            Place::Extent(position) => extents::next_data(position) != position,
            Place::Nowhere => true,
            Place::File(..) | Place::Absent => false,
        };
        let page = pages_around(&range);
        // The zeros of an origin could change later.
        if self.pieces(range.clone()).all(|piece| is_zero(piece.place))
            && !self.inherited.overlaps(page)
        {
            return Ok(());
        }
        self.make_writable(tx, range.clone())?;
        Ok(self.write(tx, range, UserIn::new(ZEROS.as_ptr()))?)
    }

    /// Frees whole pages that have no pager. Those at home go from all mappings with one punch.
    pub fn decommit(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        if self.borrowed.overlaps(range.clone()) || self.inherited.overlaps(range.clone()) {
            let moment = self.invalidate(tx, range.clone())?;
            Self::retire(tx, &self.borrowed, range.clone(), moment)?;
            self.inherited.clear(tx, range.clone())?;
        }
        self.resident.clear(tx, range.clone())?;
        for (run, shift) in self.home.runs(range) {
            system_file::punch(shifted(&run, shift));
            let mut pinned = self.pins.runs(run);
            pinned.try_for_each(|(pinned, _)| extents::commit(shifted(&pinned, shift)))?;
        }
        Ok(())
    }

    /// Gives every page of `range` memory of its own.
    pub fn commit(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        let range = pages_around(&range);
        self.make_readable(tx, range.clone(), Appetite::AllThatIsMissing)?;
        require(length(&range) <= extents::host_memory(), Status::NO_MEMORY)?;
        self.bring_home(tx, range.clone())?;
        for (run, shift) in self.home.runs(range) {
            self.resident
                .gaps(run.clone())
                .try_for_each(|gap| extents::commit(shifted(&gap, shift)))?;
            self.note_resident(tx, run)?;
        }
        Ok(())
    }

    /// Commits whole pages and keeps them where they are, as a device or the kernel needs.
    pub fn pin(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        self.commit(tx, range.clone())?;
        Ok(self.pins.raise(tx, range)?)
    }

    pub fn check_unpinned(&self, range: Range<u64>) -> Result<()> {
        require(!self.pins.overlaps(range), Status::BAD_STATE)
    }
}
