//! Maps from ranges of offsets to small values.

use std::ops::Range;

use crate::arena::{Branches, Ordered, Tree};
use crate::object::prelude::*;

/// A value for some offsets, kept as one node for each run. All zeros is an empty map.
#[repr(transparent)]
pub struct RangeMap<V: 'static>(Tree<Run<V>>);

#[repr(C)]
struct Run<V> {
    branches: Branches<Run<V>>,
    start: Field<u64>,
    end: Field<u64>,
    value: Field<V>,
}

impl<V: 'static> Ordered for Run<V> {
    type Key = u64;

    #[inline]
    fn key(&self) -> u64 {
        self.start.get()
    }

    #[inline]
    fn branches(&self) -> &Branches<Self> {
        &self.branches
    }
}

impl<V: Copy + PartialEq> RangeMap<V> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value at the start of `range`, and how much of `range` is in the same run or gap.
    #[inline]
    pub fn first_span(&self, range: Range<u64>) -> (Range<u64>, Option<V>) {
        let (end, value) = match self.run_at(range.start) {
            Some(run) => (run.end.get(), Some(run.value.get())),
            None => (self.0.ceiling(range.start).map_or(u64::MAX, Run::key), None),
        };
        (range.start..end.min(range.end), value)
    }

    /// The runs and gaps that make up `range`. The map may be changed between two of them.
    #[inline]
    pub fn spans(&self, mut range: Range<u64>) -> impl Iterator<Item = (Range<u64>, Option<V>)> {
        std::iter::from_fn(move || {
            let (span, value) = (!range.is_empty()).then(|| self.first_span(range.clone()))?;
            range.start = span.end;
            Some((span, value))
        })
    }

    pub fn runs(&self, range: Range<u64>) -> impl Iterator<Item = (Range<u64>, V)> {
        self.spans(range).filter_map(|(span, value)| Some((span, value?)))
    }

    pub fn gaps(&self, range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        self.spans(range).filter_map(|(span, value)| value.is_none().then_some(span))
    }

    #[inline]
    pub fn overlaps(&self, range: Range<u64>) -> bool {
        !self.is_empty() && self.runs(range).next().is_some()
    }

    /// The whole run or gap that `offset` is in.
    pub fn stretch(&self, offset: u64) -> Range<u64> {
        let start = match self.0.floor(offset) {
            Some(run) if offset < run.end.get() => run.start.get(),
            before => before.map_or(0, |run| run.end.get()),
        };
        start..self.first_span(offset..u64::MAX).0.end
    }

    /// Gives `range` one value, joining it to neighbours that have the same.
    pub fn set(&self, tx: &Txn, range: Range<u64>, value: V) -> Result<()> {
        if range.is_empty() || self.first_span(range.clone()) == (range.clone(), Some(value)) {
            return Ok(());
        }
        self.clear(tx, range.clone())?;
        let alike = |run: &&Run<V>| run.value.get() == value;
        let before = range.start.checked_sub(1).and_then(|last| self.run_at(last)).filter(alike);
        match (before, self.run_at(range.end).filter(alike)) {
            (Some(before), Some(after)) => {
                before.end.set(tx, after.end.get());
                self.remove(tx, after);
            }
            (Some(before), None) => before.end.set(tx, range.end),
            (None, Some(after)) => after.start.set(tx, range.start),
            (None, None) => self.insert(tx, range, value)?,
        }
        Ok(())
    }

    /// Allocates only if `range` lies inside a run, and reaches neither of its ends.
    pub fn clear(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        for (span, value) in self.runs(range) {
            let run = self.run_at(span.start).expect("a run was just found here");
            let (start, end) = (run.start.get(), run.end.get());
            match (start < span.start, span.end < end) {
                (true, true) => {
                    self.insert(tx, span.end..end, value)?;
                    run.end.set(tx, span.start);
                }
                (true, false) => run.end.set(tx, span.start),
                (false, true) => run.start.set(tx, span.end),
                (false, false) => self.remove(tx, run),
            }
        }
        Ok(())
    }

    pub fn pop(&self, tx: &Txn) -> Option<(Range<u64>, V)> {
        let run = self.0.first().inspect(|run| self.remove(tx, run))?;
        Some((run.start.get()..run.end.get(), run.value.get()))
    }

    /// The bytes of the arena that the map takes.
    pub fn footprint(&self) -> u64 {
        (self.0.iter().count() * size_of::<Run<V>>()) as u64
    }

    #[inline]
    fn run_at(&self, offset: u64) -> Option<&'static Run<V>> {
        self.0.floor(offset).filter(|run| offset < run.end.get())
    }

    fn insert(&self, tx: &Txn, range: Range<u64>, value: V) -> Result<()> {
        let (start, end) = (Field::new(range.start), Field::new(range.end));
        let run = Run { branches: Branches::default(), start, end, value: Field::new(value) };
        tx.alloc(run).map(|run| self.0.insert(tx, run))
    }

    fn remove(&self, tx: &Txn, run: &Run<V>) {
        self.0.remove(tx, run);
        tx.free(run);
    }
}

impl<V> Default for RangeMap<V> {
    fn default() -> Self {
        Self(Tree::default())
    }
}

/// A count for each offset. Runs are never joined, so that counting down needs no memory.
#[repr(transparent)]
#[derive(Default)]
pub struct Counts(RangeMap<u32>);

impl std::ops::Deref for Counts {
    type Target = RangeMap<u32>;

    fn deref(&self) -> &RangeMap<u32> {
        &self.0
    }
}

impl Counts {
    /// Makes sure that no run crosses either end of `range`.
    pub fn isolate(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        for edge in [range.start, range.end] {
            if let Some(run) = self.run_at(edge).filter(|run| run.start.get() < edge) {
                self.insert(tx, edge..run.end.get(), run.value.get())?;
                run.end.set(tx, edge);
            }
        }
        Ok(())
    }

    pub fn raise(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        self.isolate(tx, range.clone())?;
        for (span, _) in self.spans(range) {
            match self.run_at(span.start) {
                Some(run) => run.value.update(tx, |count| count + 1),
                None => self.insert(tx, span, 1)?,
            }
        }
        Ok(())
    }

    /// Counts down a range that has been isolated. The parts that were zero go to `at_zero`.
    pub fn lower(&self, tx: &Txn, range: Range<u64>, mut at_zero: impl FnMut(Range<u64>)) {
        for (span, _) in self.spans(range) {
            match self.run_at(span.start) {
                Some(run) if run.value.get() == 1 => self.remove(tx, run),
                Some(run) => run.value.update(tx, |count| count - 1),
                None => at_zero(span),
            }
        }
    }
}

/// `range` moved by `shift`, which wraps around to move it down.
#[inline]
pub fn shifted(range: &Range<u64>, shift: u64) -> Range<u64> {
    range.start.wrapping_add(shift)..range.end.wrapping_add(shift)
}

/// What two ranges have in common, if anything.
#[inline]
pub fn overlap(first: &Range<u64>, second: &Range<u64>) -> Option<Range<u64>> {
    Some(first.start.max(second.start)..first.end.min(second.end)).filter(|both| !both.is_empty())
}

#[inline]
pub fn length(range: &Range<u64>) -> u64 {
    range.end - range.start
}
