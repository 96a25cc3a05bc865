//! The topics of `zx_object_get_info` that are about memory, in each of their versions.

use std::collections::HashMap;

use super::info::Answer;
use super::prelude::*;
use super::vmo::get_with_rights;
use crate::object::iob::Iob;
use crate::object::stream::Stream;
use crate::object::vmar::{Entry, Shown, Vmar};
use crate::object::vmo::{Attribution, PAGE, Vmo};

/// The bits of a topic that say which version of it is meant.
const VERSION_SHIFT: u32 = 28;

/// Any other topic is passed on to those about the system.
pub fn answer(tx: &Txn, handle: zx_handle_t, topic: u32, answer: Answer) -> Result<()> {
    let version = 1 + (topic >> VERSION_SHIFT);
    let by = match topic {
        ZX_INFO_VMO | ZX_INFO_PROCESS_VMOS | ZX_INFO_PROCESS_MAPS | ZX_INFO_VMAR_MAPS => {
            Attribution::EveryHolder
        }
        _ => Attribution::OldestHolder,
    };
    match topic {
        ZX_INFO_VMO_V1 | ZX_INFO_VMO_V2 | ZX_INFO_VMO_V3 | ZX_INFO_VMO => {
            let (vmo, rights) = get_with_rights::<Vmo>(tx, handle, Rights::NONE)?;
            let record = reached(vmo.info(tx, by)?, ZX_INFO_VMO_VIA_HANDLE, rights);
            let size = write_vmos(answer, version, &[record])?;
            require(answer.size >= size, Status::BUFFER_TOO_SMALL)
        }
        ZX_INFO_PROCESS_VMOS_V1
        | ZX_INFO_PROCESS_VMOS_V2
        | ZX_INFO_PROCESS_VMOS_V3
        | ZX_INFO_PROCESS_VMOS => {
            let records = vmos_of(tx, get(tx, handle, Rights::INSPECT)?, by)?;
            write_vmos(answer, version, &records).map(drop)
        }
        ZX_INFO_PROCESS_MAPS_V1 | ZX_INFO_PROCESS_MAPS_V2 | ZX_INFO_PROCESS_MAPS => {
            let entries = get::<Process>(tx, handle, Rights::INSPECT)?.map_entries(tx, by)?;
            match version {
                1 => answer.many(entries.iter().map(maps_v1)),
                2 => answer.many(entries.iter().map(maps_v2)),
                _ => answer.many(entries.iter().map(maps)),
            }
        }
        ZX_INFO_VMAR_MAPS => answer
            .many(get::<Vmar>(tx, handle, Rights::INSPECT)?.entries(tx, 0, by)?.iter().map(maps)),
        ZX_INFO_VMAR => answer.one(get::<Vmar>(tx, handle, Rights::INSPECT)?.info()),
        ZX_INFO_STREAM => answer.one(get::<Stream>(tx, handle, Rights::INSPECT)?.info(tx)?),
        ZX_INFO_IOB => answer.one(get::<Iob>(tx, handle, Rights::INSPECT)?.info()),
        ZX_INFO_IOB_REGIONS => answer.many(get::<Iob>(tx, handle, Rights::INSPECT)?.region_infos()),
        ZX_INFO_TASK_STATS => {
            answer.one(get::<Process>(tx, handle, Rights::INSPECT)?.memory_stats(tx)?)
        }
        ZX_INFO_TASK_STATS_V1 => answer
            .one(task_stats_v1(get::<Process>(tx, handle, Rights::INSPECT)?.memory_stats(tx)?)),
        _ => super::system_info::answer(tx, handle, topic, answer),
    }
}

fn task_stats_v1(stats: zx_info_task_stats_t) -> zx_info_task_stats_v1_t {
    zx_info_task_stats_v1_t {
        mem_mapped_bytes: stats.mem_mapped_bytes,
        mem_private_bytes: stats.mem_private_bytes,
        mem_shared_bytes: stats.mem_shared_bytes,
        mem_scaled_shared_bytes: stats.mem_scaled_shared_bytes,
    }
}

fn reached(info: zx_info_vmo_t, via: u32, rights: Rights) -> zx_info_vmo_t {
    zx_info_vmo_t { flags: info.flags | via, handle_rights: rights.bits(), ..info }
}

/// A record for each handle, each region of an IOBuffer, and each mapping.
fn vmos_of(tx: &Txn, process: &Process, by: Attribution) -> Result<Vec<zx_info_vmo_t>> {
    let (space, mut records) = (process.space(tx)?, Vec::new());
    for held in process.handles.iter() {
        if let Ok(vmo) = held.object.downcast::<Vmo>() {
            records.push(reached(vmo.info(tx, by)?, ZX_INFO_VMO_VIA_HANDLE, held.rights));
        } else if let Ok(iob) = held.object.downcast::<Iob>() {
            iob.lock(tx)?;
            let name = iob.name().map(Field::get).unwrap_or_default().to_c();
            for (vmo, _) in iob.vmos(held.rights) {
                let record = reached(vmo.info(tx, by)?, ZX_INFO_VMO_VIA_IOB_HANDLE, held.rights);
                records.push(zx_info_vmo_t { name, ..record });
            }
        }
    }
    // A record takes a look at each of its VMO's mappings, so it is made only once.
    let mut known: HashMap<zx_koid_t, zx_info_vmo_t> = HashMap::new();
    for vmo in space.mappings().map(|mapping| mapping.vmo()) {
        let info = known.get(&vmo.koid()).copied().map_or_else(|| vmo.info(tx, by), Ok)?;
        known.insert(vmo.koid(), info);
        records.push(reached(info, ZX_INFO_VMO_VIA_MAPPING, Rights::NONE));
    }
    Ok(records)
}

/// Returns the size of a record. Each version is the start of the next.
fn write_vmos(answer: Answer, version: u32, records: &[zx_info_vmo_t]) -> Result<usize> {
    macro_rules! as_older {
        ($type:ident: $($added:ident)*) => {
            as_older!(@ $type: koid name size_bytes parent_koid num_children num_mappings share_count
                flags padding1 committed_bytes handle_rights cache_policy $($added)*)
        };
        (@ $type:ident: $($field:ident)*) => {
            answer
                .many(records.iter().map(|record| $type { $($field: record.$field),* }))
                .map(|()| size_of::<$type>())
        };
    }
    match version {
        1 => as_older!(zx_info_vmo_v1_t:),
        2 => as_older!(zx_info_vmo_v2_t: metadata_bytes committed_change_events),
        3 => as_older!(zx_info_vmo_v3_t: metadata_bytes committed_change_events populated_bytes),
        _ => answer.many(records.iter().copied()).map(|()| size_of::<zx_info_vmo_t>()),
    }
}

macro_rules! maps_record {
    ($entry:ident, $record:ident, $details:ident, $mapping:ident { $($figures:tt)* }) => {{
        let Shown { mmu_flags, vmo_koid, vmo_offset, .. } = $entry.shown;
        let mapping = $mapping { mmu_flags, padding1: [0; 4], vmo_koid, vmo_offset, $($figures)* };
        $record {
            name: $entry.name.to_c(),
            base: $entry.addresses.start as zx_vaddr_t,
            size: ($entry.addresses.end - $entry.addresses.start) as usize,
            depth: $entry.depth,
            r#type: $entry.kind,
            padding1: [0; 4],
            u: $details { mapping },
        }
    }};
}

fn maps(entry: &Entry) -> zx_info_maps_t {
    let (usage, (scaled, fraction)) = (entry.shown.usage, entry.shown.usage.scaled());
    maps_record!(
        entry,
        zx_info_maps_t,
        zx_info_maps_details_t,
        zx_info_maps_mapping_t {
            committed_bytes: usage.committed,
            populated_bytes: usage.committed,
            committed_private_bytes: usage.private,
            populated_private_bytes: usage.private,
            committed_scaled_bytes: scaled,
            populated_scaled_bytes: scaled,
            committed_fractional_scaled_bytes: fraction,
            populated_fractional_scaled_bytes: fraction,
        }
    )
}

fn maps_v2(entry: &Entry) -> zx_info_maps_v2_t {
    let pages = entry.shown.usage.committed / PAGE;
    maps_record!(
        entry,
        zx_info_maps_v2_t,
        zx_info_maps_details_v2_t,
        zx_info_maps_mapping_v2_t { committed_pages: pages, populated_pages: pages }
    )
}

fn maps_v1(entry: &Entry) -> zx_info_maps_v1_t {
    maps_record!(
        entry,
        zx_info_maps_v1_t,
        zx_info_maps_details_v1_t,
        zx_info_maps_mapping_v1_t { committed_pages: entry.shown.usage.committed / PAGE }
    )
}
