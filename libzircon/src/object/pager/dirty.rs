//! Which pages of a pager's VMO have changed, and their writing back.
//!
//! A mapping may write only to pages that are dirty, so the first write to any other is a fault.

use std::ops::Range;

use super::Source;
use crate::object::prelude::*;
use crate::object::vmo::{ALL, Step};

#[repr(u8)]
#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Clean,
    Dirty,
    /// Being written back, and not changed since that began.
    Cleaning,
    /// Zeros that the pager does not know of, which take no memory.
    Zeroed,
    CleaningZeroed,
}

impl Source {
    /// The start of `range` that is all alike. If it is supplied, whether it can simply be written.
    pub fn first_span(&self, range: Range<u64>) -> (Range<u64>, Option<bool>) {
        let (span, state) = self.states.first_span(range);
        (span, state.map(|state| state == State::Dirty && self.is_modified.get()))
    }

    /// Makes supplied pages dirty, with the pager's consent if it wants to be asked.
    pub fn require_dirty(&self, tx: &Txn, range: Range<u64>) -> Step<()> {
        let mut runs =
            self.states.runs(range.clone()).skip_while(|&(_, state)| state == State::Dirty);
        if let Some((first, _)) = runs.next() {
            if self.traps_dirty {
                let rest = runs.take_while(|&(_, state)| state != State::Dirty);
                let end = rest.last().map_or(first.end, |(run, _)| run.end);
                return self.ask(tx, ZX_PAGER_VMO_DIRTY, first.start..end);
            }
            self.states.set(tx, range.clone(), State::Dirty)?;
        }
        self.is_modified.update(tx, |modified| modified || !range.is_empty());
        Ok(())
    }

    /// The pager's consent to writes.
    pub fn permit_writes(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        self.check_attached()?;
        require(self.traps_dirty, Status::NOT_SUPPORTED)?;
        require(self.states.gaps(range.clone()).next().is_none(), Status::NOT_FOUND)?;
        self.states.set(tx, range, State::Dirty)?;
        self.review(tx)
    }

    /// Makes whole pages zeros, which count as a change only if they are `tracked`.
    pub fn zero(&self, tx: &Txn, range: Range<u64>, tracked: bool) -> Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        self.pages().check_unpinned(range.clone())?;
        self.pages().erase(tx, range.clone())?;
        self.states.set(tx, range, if tracked { State::Zeroed } else { State::Clean })?;
        self.is_modified.update(tx, |modified| modified || tracked);
        self.review(tx)
    }

    /// The pages that a VMO gains are zeros that the pager has yet to hear of.
    pub fn resized(&self, tx: &Txn, old: u64, new: u64) -> Result<()> {
        self.states.clear(tx, new..u64::MAX)?;
        self.states.set(tx, old..new, State::Zeroed)?;
        self.is_modified.update(tx, |modified| modified || old != new);
        self.review(tx)
    }

    /// With `only_zeros`, pages that have been written since the pager saw zeros there stay dirty.
    pub fn begin_writeback(&self, tx: &Txn, range: Range<u64>, only_zeros: bool) -> Result<()> {
        for (run, state) in self.states.runs(range) {
            match state {
                State::Dirty if !only_zeros => {
                    self.pages().invalidate(tx, run.clone())?;
                    self.states.set(tx, run, State::Cleaning)?;
                }
                State::Zeroed => self.states.set(tx, run, State::CleaningZeroed)?,
                _ => {}
            }
        }
        Ok(())
    }

    pub fn end_writeback(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        let runs = self.states.runs(range);
        runs.filter(|(_, state)| matches!(state, State::Cleaning | State::CleaningZeroed))
            .try_for_each(|(run, _)| self.states.set(tx, run, State::Clean))
    }

    /// The longest runs in `range` that are not clean, each with whether it is all zeros.
    pub fn dirty_ranges(&self, range: Range<u64>) -> impl Iterator<Item = (Range<u64>, bool)> {
        let runs = self.states.runs(range).filter(|&(_, state)| state != State::Clean);
        let is_zero = |state: State| matches!(state, State::Zeroed | State::CleaningZeroed);
        let mut runs = runs.map(move |(run, state)| (run, is_zero(state))).peekable();
        std::iter::from_fn(move || {
            let (mut run, zero) = runs.next()?;
            while let Some((next, _)) =
                runs.next_if(|next| (next.0.start, next.1) == (run.end, zero))
            {
                run.end = next.end;
            }
            Some((run, zero))
        })
    }

    /// Whether the VMO has changed since the last `reset`.
    pub fn query_modified(&self, tx: &Txn, reset: bool) -> Result<bool> {
        let is_modified = self.is_modified.get();
        if is_modified && reset {
            self.is_modified.set(tx, false);
            self.pages().invalidate(tx, ALL)?;
        }
        Ok(is_modified)
    }
}
