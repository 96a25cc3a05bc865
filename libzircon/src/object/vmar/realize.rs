//! Giving Linux the regions that were made for a process before it started.

use super::place::Claim;
use super::{Access, Space};
use crate::host::memory::mapping::Spot;
use crate::object::prelude::*;
use crate::object::vmo::range_map::length;
use crate::object::vmo::{ALL, Step, drive};

impl Space {
    /// Maps what was put in the calling process's VMARs before it started. Fails with
    /// `ALREADY_EXISTS`, having mapped nothing, if Linux has put something else in the way.
    pub fn realize() -> Result<()> {
        Self::own().map_or(Ok(()), |space| {
            drive(|tx| {
                space.lock(tx)?;
                space.begin_change(tx).map(drop)
            })
        })
    }

    pub(super) fn place_regions(&self, tx: &Txn) -> Step<()> {
        self.require_agent(tx)?;
        for mapping in self.mappings() {
            let (pages, writable) =
                (mapping.vmo().view(tx)?.pages, mapping.access().contains(Access::WRITE));
            pages.prepare_for_mapping(tx, mapping.pages_at(&mapping.addresses()), writable)?;
        }
        let reserve = |region: &super::Region| {
            Claim::take(Spot::Vacant(region.start), length(&region.range()), None)
        };
        let claims: Vec<Claim> =
            self.root().children_in(ALL).map(reserve).collect::<Result<_>>()?;
        self.mappings().try_for_each(|mapping| mapping.place(tx))?;
        claims.into_iter().for_each(Claim::keep);
        self.is_only_planned.set(tx, false);
        Ok(())
    }
}
