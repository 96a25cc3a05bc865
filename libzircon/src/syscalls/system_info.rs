//! The topics of `zx_object_get_info` that are about the whole system, and are asked of a resource.

use super::info::Answer;
use super::prelude::*;
use crate::arena;
use crate::host::{machine, statistics, system_file};
use crate::object::resource;
use crate::object::system::System;
use crate::object::vmo::Census;

/// `NOT_SUPPORTED` for any other topic.
pub fn answer(tx: &Txn, handle: zx_handle_t, topic: u32, answer: Answer) -> Result<()> {
    let allow = |base: zx_rsrc_system_base_t| resource::validate_system(tx, handle, base);
    let informed = || allow(ZX_RSRC_SYSTEM_INFO_BASE).map(|()| answer);

    /// The kernel's heap is the arena's. Messages live there too, and have no figure of their own.
    macro_rules! memory {
        ($record:ident $(, $field:ident: $value:expr)*) => {{
            let (memory, heap) = (machine::memory(), arena::usage());
            let (vmos, tables) = (system_file::committed_extent_bytes(), statistics::page_tables());
            $record {
                total_bytes: memory.total,
                free_bytes: memory.free,
                wired_bytes: System::locked(tx)?.wired_bytes.get(),
                $($field: $value,)*
                total_heap_bytes: heap.total,
                free_heap_bytes: heap.total - heap.used,
                vmo_bytes: vmos,
                mmu_overhead_bytes: tables,
                other_bytes: memory.total.saturating_sub(memory.free + heap.total + vmos + tables),
                ..Default::default()
            }
        }};
    }

    match topic {
        ZX_INFO_KMEM_STATS => informed()?.one(memory!(zx_info_kmem_stats_t)),
        ZX_INFO_KMEM_STATS_V1 => informed()?.one(memory!(zx_info_kmem_stats_v1_t)),
        ZX_INFO_KMEM_STATS_EXTENDED => {
            let (answer, census) = (informed()?, Census::take(tx)?);
            answer.one(memory!(
                zx_info_kmem_stats_extended_t,
                vmo_pager_total_bytes: census.of_pagers,
                // None is ever in line for eviction.
                vmo_pager_newest_bytes: census.of_pagers,
                vmo_discardable_locked_bytes: census.discardable_locked,
                vmo_discardable_unlocked_bytes: census.discardable_unlocked
            ))
        }
        ZX_INFO_CPU_STATS => informed()?.many(statistics::processors().into_iter()),
        ZX_INFO_MEMORY_STALL => {
            allow(ZX_RSRC_SYSTEM_STALL_BASE).and_then(|()| answer.one(statistics::memory_stalls()))
        }
        // This system compresses no page, runs no guest, and has registered no power domain.
        ZX_INFO_KMEM_STATS_COMPRESSION => {
            informed()?.one(zx_info_kmem_stats_compression_t::default())
        }
        ZX_INFO_GUEST_STATS => {
            informed()?.many(statistics::processors().iter().map(|cpu| zx_info_guest_stats_t {
                cpu_number: cpu.cpu_number,
                flags: cpu.flags,
                ..Default::default()
            }))
        }
        ZX_INFO_POWER_DOMAINS => informed()?.many(std::iter::empty::<u64>()),
        _ => Err(Status::NOT_SUPPORTED),
    }
}
