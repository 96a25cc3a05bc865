//! Memory as a simulated device sees it: physical addresses, and the VMOs that are tied to them.
//!
//! The physical address of an ordinary page is its position in the system's file, so it stays the
//! same while the page is pinned. The addresses below all of those are *device memory*: one extent
//! that starts as zeros and is never freed, of which each physical VMO shows a part.

use std::ops::Range;

use super::extents::Extents;
use super::{PAGE, Pages, Place, Step, Traits, View, Vmo};
use crate::host::memory::extents::host_memory;
use crate::host::system_file::EXTENTS;
use crate::object::prelude::*;
use crate::object::system::System;

const DEVICE_MEMORY_SIZE: u64 = EXTENTS.start;

impl Vmo {
    /// Its pages have their addresses, but have yet to be committed.
    pub fn create_contiguous(tx: &Txn, size: u64, alignment: u64) -> Result<&'static Self> {
        require(size.max(alignment) <= host_memory(), Status::NO_MEMORY)?;
        let position = Extents::issue(size + alignment - PAGE)?.next_multiple_of(alignment);
        Self::create_at(tx, position, size, Traits::CONTIGUOUS)
    }

    pub fn create_physical(tx: &Txn, addresses: Range<u64>) -> Result<&'static Self> {
        // Zircon keeps RAM out of reach too.
        require(addresses.end <= DEVICE_MEMORY_SIZE, Status::ACCESS_DENIED)?;
        let (position, size) =
            (device_memory(tx)? + addresses.start, addresses.end - addresses.start);
        let vmo = Self::create_at(tx, position, size, Traits::CONTIGUOUS | Traits::PHYSICAL)?;
        vmo.cache_policy.set(tx, ZX_CACHE_POLICY_UNCACHED);
        Ok(vmo)
    }

    pub fn cache_policy(&self) -> u32 {
        self.owner().cache_policy.get()
    }

    fn create_at(tx: &Txn, position: u64, size: u64, traits: Traits) -> Result<&'static Self> {
        let vmo = Object::create(tx, Signals::VMO_ZERO_CHILDREN, |object| {
            Self::new(object, traits, size, size)
        })?;
        vmo.pages.home.set(tx, 0..size, position).map(|()| vmo)
    }
}

impl View {
    /// Whether no pager, file or physical address has a claim on the pages.
    pub fn can_move_pages(&self) -> bool {
        !self.pages.is_backed() && !self.vmo.is(Traits::CONTIGUOUS)
    }

    /// Takes a range of the pages, as [`View::locate`] gives it.
    pub fn pin(&self, tx: &Txn, range: Range<u64>, for_writing: bool) -> Step<()> {
        if self.vmo.is(Traits::PHYSICAL) {
            return Ok(self.pages.pins.raise(tx, range)?);
        }
        require(self.pages.file().is_none(), Status::NOT_SUPPORTED)?;
        if for_writing && self.pages.source().is_some() {
            self.pages.make_writable(tx, range.clone())?;
        }
        let fresh = self.pages.unpinned_bytes(range.clone());
        self.pages.pin(tx, range)?;
        System::locked(tx)?.wired_bytes.update(tx, |bytes| bytes + fresh);
        Ok(())
    }

    pub fn unpin(&self, tx: &Txn, range: Range<u64>) -> Result<()> {
        self.pages.pins.lower(tx, range.clone(), drop);
        if !self.vmo.is(Traits::PHYSICAL) {
            let freed = self.pages.unpinned_bytes(range);
            System::locked(tx)?.wired_bytes.update(tx, |bytes| bytes.saturating_sub(freed));
        }
        Ok(())
    }

    /// The physical address of the pinned page at `offset` among the pages.
    pub fn address_of(&self, tx: &Txn, offset: u64) -> Result<zx_paddr_t> {
        let Place::Extent(position) = self.pages.piece(offset..offset + PAGE).place else {
            return Err(Status::BAD_STATE);
        };
        let origin = if self.vmo.is(Traits::PHYSICAL) { device_memory(tx)? } else { 0 };
        Ok((position - origin) as zx_paddr_t)
    }
}

impl Pages {
    fn unpinned_bytes(&self, range: Range<u64>) -> u64 {
        self.pins.gaps(range).map(|gap| gap.end - gap.start).sum()
    }
}

/// The position of physical address zero.
fn device_memory(tx: &Txn) -> Result<u64> {
    let position = &System::locked(tx)?.device_memory;
    if position.get() == 0 {
        position.set(tx, Extents::issue(DEVICE_MEMORY_SIZE)?);
    }
    Ok(position.get())
}
