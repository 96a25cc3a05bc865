//! `zx_resource_create`, and what the info resource lets its holder ask.

use std::ffi::c_char;

use super::prelude::*;
use crate::arena;
use crate::host::{machine, system_file};
use crate::object::resource::{self, Resource};

/// The options are a kind, with flags above it.
const KIND_MASK: u32 = 0xffff;

#[syscall]
fn resource_create(
    parent: zx_handle_t,
    options: u32,
    base: u64,
    size: usize,
    name: UserIn<c_char>,
    name_size: usize,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    let range = base..base.checked_add(size as u64).ok_or(Status::INVALID_ARGS)?;
    let (kind, exclusive) = (options & KIND_MASK, options & ZX_RSRC_FLAG_EXCLUSIVE != 0);
    transact(|tx| {
        let parent = get::<Resource>(tx, parent, Rights::WRITE)?;
        require(options & !(KIND_MASK | ZX_RSRC_FLAGS_MASK) == 0, Status::INVALID_ARGS)?;
        parent.check_child(kind, &range, exclusive)?;
        let name = Name::read(name.cast(), name_size)?;
        Resource::claim(tx, kind, range.clone(), exclusive, name)?.install(tx, out)
    })
}

/// Defines a function for each record of memory statistics, as they share these fields.
///
/// The kernel's heap is the arena's. Messages live there too, and Linux does the paging, so the
/// other fields have nothing to count.
macro_rules! memory_statistics {
    ($($name:ident: $record:ident,)*) => {$(
        pub fn $name(tx: &Txn, resource: zx_handle_t) -> Result<$record> {
            resource::validate_system(tx, resource, ZX_RSRC_SYSTEM_INFO_BASE)?;
            let (memory, heap) = (machine::memory(), arena::usage());
            Ok($record {
                total_bytes: memory.total,
                free_bytes: memory.free,
                total_heap_bytes: heap.total,
                free_heap_bytes: heap.total - heap.used,
                vmo_bytes: system_file::committed_extent_bytes(),
                ..Default::default()
            })
        }
    )*};
}

memory_statistics! {
    kmem_stats: zx_info_kmem_stats_t,
    kmem_stats_v1: zx_info_kmem_stats_v1_t,
    kmem_stats_extended: zx_info_kmem_stats_extended_t,
}
