//! Clocks that are read by the address of a mapping, not by a handle.
//!
//! What Zircon keeps in the mapped page is private to its vDSO, so here the page is blank. The
//! mapping keeps the clock open and leads to it, and a read is a transaction like any other: it
//! neither sees half an update nor waits for a writer that has died.

use super::Clock;
use crate::object::prelude::*;
use crate::object::vmar::{Access, MapSource};
use crate::object::vmo::{PAGE, Vmo};

impl Clock {
    /// The clock that the caller has mapped at `address`, locked.
    pub fn mapped_at(tx: &Txn, address: u64) -> Result<&'static Self> {
        let mapping = Process::current(tx).space(tx)?.mapping_at(address);
        let clock = mapping
            .filter(|mapping| {
                mapping.addresses().start == address && mapping.access().contains(Access::READ)
            })
            .and_then(|mapping| mapping.kept_open()?.downcast::<Self>().ok())
            .ok_or(Status::INVALID_ARGS)?;
        clock.lock(tx).map(|()| clock)
    }

    pub fn mapped_size(&self) -> Result<u64> {
        require(self.state.get().has(ZX_CLOCK_OPT_MAPPABLE), Status::INVALID_ARGS).map(|()| PAGE)
    }

    /// What a handle with `rights` maps.
    pub fn map_source(&'static self, tx: &Txn, rights: Rights) -> Result<MapSource> {
        let size = self.mapped_size()?;
        let vmo = match self.page.target() {
            Some(page) => page,
            None => self.add_page(tx, size)?,
        };
        let rights = rights & (Rights::READ | Rights::MAP);
        Ok(MapSource { vmo, offset: 0, rights, keeps_open: Some(self) })
    }

    fn add_page(&self, tx: &Txn, size: u64) -> Result<&'static Vmo> {
        let page = Vmo::create(tx, size, 0)?;
        page.retain(tx)?;
        page.name().inspect(|name| name.set(tx, Name::new(b"kernel-clock")));
        self.page.point_to(tx, page);
        Ok(page)
    }
}
