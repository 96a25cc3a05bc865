//! `munmap` and `mprotect`, which on Fuchsia are operations of the root VMAR.
//!
//! Were they left to Linux, a record could outlive its mapping and later be renewed over somebody
//! else's memory, and a page could be made writable while a snapshot shares it.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Access, Space};
use crate::object::prelude::*;
use crate::object::task::membership;
use crate::object::vmo::{Step, drive};

/// The bounds of all the regions that this process has had. Outside them, nothing is looked up.
static LOWEST: AtomicU64 = AtomicU64::new(u64::MAX);
static HIGHEST: AtomicU64 = AtomicU64::new(0);

#[inline]
pub(super) fn note_region(addresses: &Range<u64>) {
    LOWEST.fetch_min(addresses.start, Ordering::Relaxed);
    HIGHEST.fetch_max(addresses.end, Ordering::Relaxed);
}

/// Drops the records of what the program is about to unmap. It fails for part of a VMAR.
pub fn before_munmap(address: u64, len: u64) -> Result<()> {
    let forgotten = with_regions(address, len, |tx, space| {
        let (addresses, _) = space.root().check_unmap(tx, Rights::OP_CHILDREN, address, len)?;
        space.root().release_regions(tx, addresses.clone())?;
        space.root().remove_regions(tx, addresses, false);
        Ok(())
    });
    forgotten.unwrap_or(Ok(()))
}

/// The result of an `mprotect`, unless some of the addresses are not those of a VMO.
pub fn mprotect(address: u64, len: u64, access: Access) -> Option<Result<()>> {
    let access = if access.is_empty() { access } else { access | Access::READ };
    let protect = |tx: &Txn, space: &Space| {
        space.root().protect(tx, Rights::OP_CHILDREN, access, (address, len))
    };
    with_regions(address, len, protect).filter(|&result| result != Err(Status::NOT_FOUND))
}

/// Runs `act` if there is a region among the addresses, and the thread is free to look.
fn with_regions(
    address: u64,
    len: u64,
    act: impl Fn(&Txn, &Space) -> Step<()>,
) -> Option<Result<()>> {
    let addresses = address..address.saturating_add(len);
    let is_near = addresses.start < HIGHEST.load(Ordering::Relaxed)
        && addresses.end > LOWEST.load(Ordering::Relaxed);
    let space = (is_near && membership::has_joined()).then(Space::own)??;
    let acted = drive(|tx| {
        space.lock(tx)?;
        let is_any = space.root().children_in(addresses.clone()).next().is_some();
        is_any.then(|| act(tx, space)).transpose()
    });
    acted.transpose()
}
