//! Finding addresses for a new region.
//!
//! The root VMAR of a running process is shared with libc and the program, so there Linux has the
//! last word on what is free. A smaller VMAR is reserved whole, and is managed here alone.

use std::ops::Range;

use super::{Vmar, posix};
use crate::host::memory::mapping::{self as host, Backing, Spot};
use crate::object::prelude::*;
use crate::object::vmo::PAGE;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Placement {
    pub position: Position,
    /// Whole pages.
    pub len: u64,
    /// A power of two, and at least a page.
    pub alignment: u64,
}

/// The offsets are from the start of the parent.
#[repr(C, u32)]
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Anywhere,
    Below(u64),
    At(u64),
    /// There, in place of any mappings.
    Over(u64),
}

/// Addresses that have been found. What was taken from Linux for them goes back unless it is kept.
pub(super) struct Claim {
    pub addresses: Range<u64>,
    /// Whether Linux has been given the backing that was offered.
    pub is_mapped: bool,
    whole: Option<Taken>,
    gaps: Vec<Taken>,
}

struct Taken(Range<u64>);

impl Drop for Taken {
    fn drop(&mut self) {
        host::unmap(self.0.clone());
    }
}

impl Claim {
    fn on_paper(start: u64, len: u64) -> Self {
        Self { addresses: start..start + len, is_mapped: false, whole: None, gaps: Vec::new() }
    }

    pub fn take(spot: Spot, len: u64, backing: Option<Backing<'_>>) -> Result<Self> {
        let start = host::map(spot, len, backing)?;
        let whole = Some(Taken(start..start + len));
        Ok(Self { is_mapped: backing.is_some(), whole, ..Self::on_paper(start, len) })
    }

    pub fn keep(self) {
        self.whole.iter().chain(&self.gaps).for_each(|taken| posix::note_region(&taken.0));
        self.whole.into_iter().chain(self.gaps).for_each(std::mem::forget);
    }
}

impl Vmar {
    pub(super) fn check_placement(&self, placement: Placement) -> Result<()> {
        let (Placement { position, len, alignment }, range) = (placement, self.range());
        let size = range.end - range.start;
        let (offset, fits) = match position {
            Position::Anywhere => (0, len <= size),
            Position::Below(limit) => (limit, len <= limit && limit <= size),
            Position::At(offset) | Position::Over(offset) => {
                let fits = offset < size && len <= size - offset;
                (offset, fits && (range.start + offset).is_multiple_of(alignment))
            }
        };
        require(len > 0 && offset.is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        let is_allowed = position == Position::Anywhere || self.limits.can_map_specific;
        require(is_allowed, Status::ACCESS_DENIED)?;
        require(fits, Status::INVALID_ARGS)
    }

    /// Finds room for a placement that has been checked. Where Linux has to be asked for it, it is
    /// given `backing` there and then if that saves a call.
    pub(super) fn claim(
        &self,
        tx: &Txn,
        placement: Placement,
        is_live: bool,
        backing: Option<Backing<'_>>,
    ) -> Result<Claim> {
        let (Placement { position, len, alignment }, base) = (placement, self.range().start);
        let asks_linux = is_live && self.parent.is_none();
        match position {
            Position::Anywhere if asks_linux => claim_aligned(len, alignment, backing),
            Position::Below(limit) if asks_linux => {
                self.probe(base..base + limit, placement, backing)
            }
            Position::Anywhere => self.next_fit(tx, self.range().end, placement),
            Position::Below(limit) => self.next_fit(tx, base + limit, placement),
            Position::At(offset) | Position::Over(offset) => {
                let mut claim = Claim::on_paper(base + offset, len);
                let mut occupants = self.children_in(claim.addresses.clone()).peekable();
                if occupants.peek().is_none() {
                    let spot = Spot::Vacant(base + offset);
                    return if asks_linux { Claim::take(spot, len, backing) } else { Ok(claim) };
                }
                require(position == Position::Over(offset), Status::ALREADY_EXISTS)?;
                require(occupants.all(|region| region.mapping().is_some()), Status::INVALID_ARGS)?;
                if asks_linux {
                    self.take_gaps(&mut claim)?;
                }
                Ok(claim)
            }
        }
    }

    /// Takes the addresses between the mappings that are to be replaced, unless somebody has them.
    fn take_gaps(&self, claim: &mut Claim) -> Result<()> {
        let Range { mut start, end } = claim.addresses;
        let taken = self.children_in(start..end).map(|region| region.range());
        for next in taken.chain(std::iter::once(end..end)) {
            if start < next.start {
                claim
                    .gaps
                    .extend(Claim::take(Spot::Vacant(start), next.start - start, None)?.whole);
            }
            start = next.end;
        }
        Ok(())
    }

    /// Going on from the last find keeps each search short.
    fn next_fit(&self, tx: &Txn, end: u64, placement: Placement) -> Result<Claim> {
        let mut starts = [self.cursor.get(), self.range().start].into_iter();
        let start = starts.find_map(|start| self.first_fit(start..end, placement));
        let claim = Claim::on_paper(start.ok_or(Status::NO_RESOURCES)?, placement.len);
        self.cursor.set(tx, claim.addresses.end);
        Ok(claim)
    }

    fn first_fit(&self, mut range: Range<u64>, placement: Placement) -> Option<u64> {
        loop {
            let start = range.start.next_multiple_of(placement.alignment);
            let end = Some(start + placement.len).filter(|&end| end <= range.end)?;
            match self.children_in(start..end).next() {
                Some(region) => range.start = region.end.get(),
                None => return Some(start),
            }
        }
    }

    /// Tries places in `range` on Linux, taking longer strides while they turn out to be taken.
    fn probe(
        &self,
        range: Range<u64>,
        placement: Placement,
        backing: Option<Backing<'_>>,
    ) -> Result<Claim> {
        let longest_stride = ((range.end - range.start) / 1024).max(PAGE);
        let (mut from, mut stride) = (range.start, PAGE);
        loop {
            let start = self.first_fit(from..range.end, placement).ok_or(Status::NO_RESOURCES)?;
            match Claim::take(Spot::Vacant(start), placement.len, backing) {
                Err(Status::ALREADY_EXISTS) => {
                    (from, stride) = (start + stride, longest_stride.min(2 * stride))
                }
                other => return other,
            }
        }
    }
}

fn claim_aligned(len: u64, alignment: u64, backing: Option<Backing<'_>>) -> Result<Claim> {
    if alignment == PAGE {
        return Claim::take(Spot::Anywhere, len, backing);
    }
    let mut claim = Claim::take(Spot::Anywhere, len + alignment, None)?;
    let (roomy, start) =
        (claim.addresses.clone(), claim.addresses.start.next_multiple_of(alignment));
    claim.addresses = start..start + len;
    claim.whole.iter_mut().for_each(|whole| whole.0 = start..start + len);
    let spare = [roomy.start..start, start + len..roomy.end];
    spare.into_iter().filter(|spare| !spare.is_empty()).for_each(host::unmap);
    Ok(claim)
}
