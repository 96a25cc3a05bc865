//! Listing the regions of an address space.

use std::ops::Range;

use super::{Access, Mapping, Space, Vmar};
use crate::object::prelude::*;
use crate::object::vmo::{ALL, Attribution, Usage};

/// A line of `ZX_INFO_PROCESS_MAPS`, in no particular version.
pub struct Entry {
    pub name: Name,
    pub addresses: Range<u64>,
    pub depth: usize,
    pub kind: zx_info_maps_type_t,
    /// All zeros unless it is a mapping.
    pub shown: Shown,
}

#[derive(Default)]
pub struct Shown {
    pub mmu_flags: u32,
    pub vmo_koid: zx_koid_t,
    pub vmo_offset: u64,
    pub usage: Usage,
}

impl Vmar {
    pub fn info(&self) -> zx_info_vmar_t {
        let Range { start, end } = self.range();
        zx_info_vmar_t { base: start as usize, len: (end - start) as usize }
    }

    /// This VMAR, at `depth`, and then all that is in it.
    pub fn entries(&self, tx: &Txn, depth: usize, by: Attribution) -> Result<Vec<Entry>> {
        self.enter(tx)?;
        let inside = self.walk(ALL).map(|visit| match visit.region.mapping() {
            Some(mapping) => mapping.entry(tx, depth + visit.depth, by),
            None => Ok(Entry::of_vmar(b"useralloc", visit.region.range(), depth + visit.depth)),
        });
        let name: &[u8] = if self.parent.is_none() { b"root" } else { b"useralloc" };
        let mut entries = vec![Entry::of_vmar(name, self.range(), depth)];
        for entry in inside {
            // The second is for the entry that `map_entries` adds.
            entries.try_reserve(2).or(Err(Status::NO_MEMORY))?;
            entries.push(entry?);
        }
        Ok(entries)
    }
}

impl Process {
    pub fn map_entries(&self, tx: &Txn, by: Attribution) -> Result<Vec<Entry>> {
        let root = self.space(tx)?.root();
        let mut entries = root.entries(tx, 1, by)?;
        let whole = Entry::of_vmar(format!("proc:{}", self.koid()).as_bytes(), root.range(), 0);
        entries.insert(0, Entry { kind: ZX_INFO_MAPS_TYPE_ASPACE, ..whole });
        Ok(entries)
    }
}

impl Space {
    pub fn mappings(&self) -> impl Iterator<Item = &'static Mapping> {
        self.root().mappings_in(ALL).map(|(_, mapping)| mapping)
    }
}

impl Entry {
    fn of_vmar(name: &[u8], addresses: Range<u64>, depth: usize) -> Self {
        let (name, kind) = (Name::new(name), ZX_INFO_MAPS_TYPE_VMAR);
        Self { name, addresses, depth, kind, shown: Shown::default() }
    }
}

impl Mapping {
    fn entry(&self, tx: &Txn, depth: usize, by: Attribution) -> Result<Entry> {
        let (vmo, addresses) = (self.vmo(), self.addresses());
        vmo.lock_pages(tx)?;
        let shown = Shown {
            mmu_flags: Access::bits(&self.access()),
            vmo_koid: vmo.koid(),
            vmo_offset: self.offsets_of(&addresses).start,
            usage: vmo.usage(tx, self.pages_at(&addresses), by)?,
        };
        let name = vmo.name().map(Field::get).unwrap_or_default();
        Ok(Entry { name, addresses, depth, kind: ZX_INFO_MAPS_TYPE_MAPPING, shown })
    }
}
