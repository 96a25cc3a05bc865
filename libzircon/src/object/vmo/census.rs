//! Adding up the memory that Zircon could reclaim, though none ever is here.

use std::collections::HashSet;

use super::{ALL, Traits, Vmo};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::task::Job;

/// Committed bytes.
#[derive(Default)]
pub struct Census {
    pub of_pagers: u64,
    pub discardable_locked: u64,
    pub discardable_unlocked: u64,
}

impl Census {
    /// Counts the VMOs that any process holds or has mapped.
    pub fn take(tx: &Txn) -> Result<Self> {
        let (mut census, mut seen) = (Self::default(), HashSet::new());
        for process in System::root_job(tx)?.tree(tx)?.into_iter().flat_map(Job::processes) {
            process.lock(tx)?;
            let space = process.space.get().map(|_| process.space(tx)).transpose()?;
            let held = process.handles.iter().filter_map(|held| held.object.downcast().ok());
            let mapped = space.into_iter().flat_map(|space| space.mappings()).map(|it| it.vmo());
            for vmo in held.chain(mapped).map(Vmo::owner).filter(|vmo| seen.insert(vmo.koid())) {
                census.add(tx, vmo)?;
            }
        }
        Ok(census)
    }

    fn add(&mut self, tx: &Txn, vmo: &Vmo) -> Result<()> {
        let pages = vmo.lock_pages(tx)?;
        let total = match (vmo.is(Traits::DISCARDABLE), vmo.lock_count.get()) {
            (true, 0) => &mut self.discardable_unlocked,
            (true, _) => &mut self.discardable_locked,
            _ if pages.source().is_some() => &mut self.of_pagers,
            _ => return Ok(()),
        };
        pages.usage(tx, ALL).map(|usage| *total += usage.committed)
    }
}
