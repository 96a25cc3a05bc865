//! `zx_pager_*`.

use super::info::Answer;
use super::prelude::*;
use super::vmo::view;
use crate::object::pager::{Pager, Source};
use crate::object::vmo::range_map::length;
use crate::object::vmo::{PAGE, View, drive, pages_around};

/// Whether a pager may fail a request with `status`.
pub fn is_failure(status: Status) -> bool {
    matches!(
        status,
        Status::IO
            | Status::IO_DATA_INTEGRITY
            | Status::BAD_STATE
            | Status::NO_SPACE
            | Status::BUFFER_TOO_SMALL
    )
}

#[syscall]
fn pager_create(options: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_PAGER)?;
        Pager::create(tx)?.install(tx, out)
    })
}

#[syscall]
fn pager_create_vmo(
    pager: zx_handle_t,
    options: u32,
    port: zx_handle_t,
    key: u64,
    size: u64,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_VMO)?;
        let pager = get::<Pager>(tx, pager, Rights::ATTACH_VMO)?;
        let vmo = pager.create_vmo(tx, (get(tx, port, Rights::WRITE)?, key), size, options)?;
        Handle::new(tx, vmo, vmo.initial_rights())?.install(tx, out)
    })
}

#[syscall]
fn pager_detach_vmo(pager: zx_handle_t, vmo: zx_handle_t) -> Result<()> {
    drive(|tx| {
        get::<Pager>(tx, pager, Rights::ATTACH_VMO)?;
        Ok(managed(tx, pager, vmo, Rights::WRITE)?.1.detach(tx)?)
    })
}

#[syscall]
fn pager_supply_pages(
    pager: zx_handle_t,
    vmo: zx_handle_t,
    offset: u64,
    len: u64,
    aux: zx_handle_t,
    aux_offset: u64,
) -> Result<()> {
    require((offset | len | aux_offset).is_multiple_of(PAGE), Status::INVALID_ARGS)?;
    drive(|tx| {
        let (vmo, source) = managed(tx, pager, vmo, Rights::WRITE)?;
        let aux = view(tx, aux, Rights::READ | Rights::WRITE)?;
        require(aux.can_move_pages(), Status::NOT_SUPPORTED)?;
        source.supply(tx, vmo.locate(offset, len)?, aux.pages, aux.locate(aux_offset, len)?)
    })
}

#[syscall]
fn pager_op_range(
    pager: zx_handle_t,
    op: u32,
    vmo: zx_handle_t,
    offset: u64,
    len: u64,
    data: u64,
) -> Result<()> {
    require((offset | len).is_multiple_of(PAGE), Status::INVALID_ARGS)?;
    let failure =
        i32::try_from(data as i64).ok().map(Status::from_raw).filter(|&it| is_failure(it));
    drive(|tx| {
        let (vmo, source) = managed(tx, pager, vmo, Rights::WRITE)?;
        let range = vmo.locate(offset, len);
        Ok(match (op, data, failure) {
            (ZX_PAGER_OP_FAIL, _, Some(status)) => source.fail(tx, range?, status),
            (ZX_PAGER_OP_DIRTY, 0, _) => source.permit_writes(tx, range?),
            (ZX_PAGER_OP_WRITEBACK_BEGIN, 0 | ZX_VMO_DIRTY_RANGE_IS_ZERO, _) => {
                source.begin_writeback(tx, range?, data != 0)
            }
            (ZX_PAGER_OP_WRITEBACK_END, 0, _) => source.end_writeback(tx, range?),
            (ZX_PAGER_OP_FAIL..=ZX_PAGER_OP_WRITEBACK_END, ..) => Err(Status::INVALID_ARGS),
            _ => Err(Status::NOT_SUPPORTED),
        }?)
    })
}

#[syscall]
fn pager_query_dirty_ranges(
    pager: zx_handle_t,
    vmo: zx_handle_t,
    offset: u64,
    len: u64,
    buffer: BytesOut,
    size: usize,
    actual: UserOut<usize>,
    avail: UserOut<usize>,
) -> Result<()> {
    transact(|tx| {
        let (vmo, source) = managed(tx, pager, vmo, Rights::READ)?;
        let ranges = source.dirty_ranges(pages_around(&vmo.locate(offset, len)?));
        Answer { buffer, size, actual, avail }.many(ranges.map(|(range, is_zero)| {
            let options = if is_zero { ZX_VMO_DIRTY_RANGE_IS_ZERO } else { 0 };
            zx_vmo_dirty_range_t {
                offset: range.start - vmo.start,
                length: length(&range),
                options,
            }
        }))
    })
}

#[syscall]
fn pager_query_vmo_stats(
    pager: zx_handle_t,
    vmo: zx_handle_t,
    options: u32,
    buffer: BytesOut,
    size: usize,
) -> Result<()> {
    drive(|tx| {
        let (_, source) = managed(tx, pager, vmo, Rights::READ)?;
        require(size >= size_of::<zx_pager_vmo_stats_t>(), Status::BUFFER_TOO_SMALL)?;
        require(options & !ZX_PAGER_RESET_VMO_STATS == 0, Status::INVALID_ARGS)?;
        let is_modified = source.query_modified(tx, options != 0)?;
        let modified = if is_modified { ZX_PAGER_VMO_STATS_MODIFIED } else { 0 };
        Ok(buffer.cast().write(zx_pager_vmo_stats_t { modified })?)
    })
}

/// Finds a VMO that `pager` may manage.
fn managed(
    tx: &Txn,
    pager: zx_handle_t,
    vmo: zx_handle_t,
    rights: Rights,
) -> Result<(View, &'static Source)> {
    let (pager, view) = (get::<Pager>(tx, pager, Rights::MANAGE_VMO)?, view(tx, vmo, rights)?);
    Ok((view, pager.source_of(&view)?))
}
