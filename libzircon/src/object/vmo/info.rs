//! What a VMO says of itself, and how much memory it accounts for.

use std::collections::HashSet;
use std::ops::Range;

use super::extents::Extents;
use super::range_map::{overlap, shifted};
use super::{ALL, Pages, Traits, Vmo};
use crate::host::memory::extents::committed_bytes;
use crate::object::prelude::*;

/// The bits of the fractions in `zx_info_vmo_t`.
const FRACTION_BITS: u32 = 63;

/// Committed bytes. Linux is asked for them, as only it sees what mappings have touched.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub committed: u64,
    /// Those that no snapshot shares.
    pub private: u64,
    /// Each byte divided by the number of its holders, as a fixed-point number.
    scaled: u128,
}

/// To whom a page counts as committed when snapshots share it.
#[derive(Clone, Copy, PartialEq)]
pub enum Attribution {
    EveryHolder,
    /// So that the figures add up, as they did before the records had private and scaled ones.
    OldestHolder,
}

impl Usage {
    fn add(&mut self, bytes: u64, holders: u32) {
        self.committed += bytes;
        self.private += if holders == 1 { bytes } else { 0 };
        self.scaled += (u128::from(bytes) << FRACTION_BITS) / u128::from(holders);
    }

    /// The whole bytes, and the fraction of one.
    pub fn scaled(&self) -> (u64, u64) {
        ((self.scaled >> FRACTION_BITS) as u64, self.scaled as u64 & ((1 << FRACTION_BITS) - 1))
    }
}

impl Pages {
    pub fn usage(&self, tx: &Txn, range: Range<u64>) -> Result<Usage> {
        let mut usage = Usage::default();
        for (run, shift) in self.runs_at_home(range.clone()) {
            usage.add(committed_bytes(shifted(&run, shift)), 1);
        }
        for (run, shift) in self.borrowed.runs(range) {
            for (span, others) in Extents::locked(tx)?.sharers.spans(shifted(&run, shift)) {
                usage.add(committed_bytes(span), 1 + others.unwrap_or(0));
            }
        }
        Ok(usage)
    }

    fn metadata_bytes(&self) -> u64 {
        let positions = self.home.footprint() + self.borrowed.footprint();
        positions + self.inherited.footprint() + self.resident.footprint()
    }
}

impl Vmo {
    /// The usage of `range` of the pages, which must be locked.
    pub fn usage(&self, tx: &Txn, range: Range<u64>, attribution: Attribution) -> Result<Usage> {
        if self.is(Traits::PHYSICAL) {
            return Ok(Usage::default());
        }
        let (owner, mut usage) = (self.owner(), self.pages().usage(tx, range.clone())?);
        if attribution == Attribution::EveryHolder || usage.private == usage.committed {
            return Ok(usage);
        }
        let mut theirs: Vec<Range<u64>> = Vec::new();
        for older in Extents::locked(tx)?.borrowers.iter().filter(|it| it.koid() < owner.koid()) {
            older.lock(tx)?;
            theirs.extend(older.pages.borrowed.runs(ALL).map(|(run, shift)| shifted(&run, shift)));
        }
        theirs.sort_unstable_by_key(|positions| positions.start);
        for (run, shift) in owner.pages.borrowed.runs(range) {
            let mut ours = shifted(&run, shift);
            for held in &theirs {
                let Some(both) = overlap(held, &ours) else { continue };
                ours.start = both.end;
                usage.committed = usage.committed.saturating_sub(committed_bytes(both));
            }
        }
        Ok(usage)
    }

    /// The record without the handle's rights, or a flag for how the VMO was reached.
    pub fn info(&self, tx: &Txn, attribution: Attribution) -> Result<zx_info_vmo_t> {
        let view = self.view(tx)?;
        // A slice or a reference has no pages of its own to account for.
        let usage = self.usage(tx, if self.owner.is_none() { ALL } else { 0..0 }, attribution)?;
        let (scaled, fraction) = usage.scaled();
        let mappings = || view.pages.mappings.iter().filter(|mapping| mapping.shows(self));
        let spaces: HashSet<zx_koid_t> = mappings().map(|mapping| mapping.space_koid()).collect();
        let backed = if view.pages.is_backed() { ZX_INFO_VMO_PAGER_BACKED } else { 0 };
        let paged = if self.is(Traits::PHYSICAL) { 0 } else { ZX_INFO_VMO_TYPE_PAGED };
        Ok(zx_info_vmo_t {
            koid: self.koid(),
            name: self.name.get().to_c(),
            size_bytes: view.size(),
            parent_koid: self.parent.target().map_or(ZX_KOID_INVALID, |parent| parent.koid()),
            num_children: self.children.iter().count(),
            num_mappings: mappings().count(),
            share_count: spaces.len().max(1),
            flags: paged | (self.traits - Traits::PHYSICAL).bits() | backed,
            committed_bytes: usage.committed,
            cache_policy: self.owner().cache_policy.get(),
            metadata_bytes: self.pages.metadata_bytes(),
            populated_bytes: usage.committed,
            committed_private_bytes: usage.private,
            populated_private_bytes: usage.private,
            committed_scaled_bytes: scaled,
            populated_scaled_bytes: scaled,
            committed_fractional_scaled_bytes: fraction,
            populated_fractional_scaled_bytes: fraction,
            ..Default::default()
        })
    }
}
