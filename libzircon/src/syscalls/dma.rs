//! Memory for devices: IOMMUs, BTIs, pinning, and contiguous and physical VMOs.

use super::handle::consume;
use super::prelude::*;
use super::vmo::{create_in_steps, view};
use crate::object::device::{Bti, Iommu, Pmt};
use crate::object::resource;
use crate::object::vmo::{PAGE, RangeOp, Traits, Vmo, drive};

#[syscall]
fn iommu_create(
    resource: zx_handle_t,
    kind: u32,
    description: BytesIn,
    size: usize,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    transact(|tx| {
        resource::validate_system(tx, resource, ZX_RSRC_SYSTEM_IOMMU_BASE)?;
        require(size <= ZX_IOMMU_MAX_DESC_LEN as usize, Status::INVALID_ARGS)?;
        require(kind == ZX_IOMMU_TYPE_STUB, Status::NOT_SUPPORTED)?;
        require(size == size_of::<zx_iommu_desc_stub_t>(), Status::INVALID_ARGS)?;
        description.cast::<zx_iommu_desc_stub_t>().read()?;
        Iommu::create(tx)?.install(tx, out)
    })
}

/// To the stub IOMMU, every id is as good as any other.
#[syscall]
fn bti_create(iommu: zx_handle_t, options: u32, _id: u64, out: UserOut<zx_handle_t>) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| {
        get::<Iommu>(tx, iommu, Rights::NONE)?;
        Bti::create(tx)?.install(tx, out)
    })
}

#[syscall]
#[expect(clippy::too_many_arguments, reason = "the ABI has them")]
fn bti_pin(
    handle: zx_handle_t,
    options: u32,
    vmo: zx_handle_t,
    offset: u64,
    size: u64,
    addresses: UserOut<zx_paddr_t>,
    count: usize,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    const PERMISSIONS: u32 = ZX_BTI_PERM_READ | ZX_BTI_PERM_WRITE | ZX_BTI_PERM_EXECUTE;
    let mut needed = Rights::MAP;
    needed.set(Rights::READ, options & (ZX_BTI_PERM_READ | ZX_BTI_PERM_EXECUTE) != 0);
    needed.set(Rights::WRITE, options & ZX_BTI_PERM_WRITE != 0);
    drive(|tx| {
        let bti = get::<Bti>(tx, handle, Rights::MAP)?;
        require((offset | size).is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        let view = view(tx, vmo, needed)?;
        let expected = match options & !PERMISSIONS {
            // The minimum contiguity is a page, so there is nothing to compress.
            0 | ZX_BTI_COMPRESS => size / PAGE,
            ZX_BTI_CONTIGUOUS if view.vmo.is(Traits::CONTIGUOUS) => 1,
            _ => return Err(Status::INVALID_ARGS.into()),
        };
        require(options & PERMISSIONS != 0 && size > 0, Status::INVALID_ARGS)?;
        let pages = view.locate(offset, size)?;
        require(count as u64 == expected, Status::INVALID_ARGS)?;
        let pmt = bti.pin(tx, view, pages.clone(), needed.contains(Rights::WRITE))?;
        for (index, page) in pages.step_by(PAGE as usize).take(count).enumerate() {
            addresses.skip(index).write(view.address_of(tx, page)?)?;
        }
        Ok(pmt.install(tx, out)?)
    })
}

#[syscall]
fn bti_release_quarantine(handle: zx_handle_t) -> Result<()> {
    transact(|tx| get::<Bti>(tx, handle, Rights::WRITE)?.release_quarantine(tx))
}

#[syscall]
fn pmt_unpin(handle: zx_handle_t) -> Result<()> {
    let unpinned = transact(|tx| {
        get::<Pmt>(tx, handle, Rights::NONE)?.unpin(tx)?;
        Process::current(tx).close_handle(tx, handle)
    });
    unpinned.inspect_err(|_| consume(handle))
}

#[syscall]
fn vmo_create_contiguous(
    bti: zx_handle_t,
    size: usize,
    alignment_log2: u32,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    let size = whole_pages(size)?;
    let alignment = if alignment_log2 == 0 { Some(PAGE) } else { 1u64.checked_shl(alignment_log2) };
    let alignment = alignment.filter(|&alignment| alignment >= PAGE).ok_or(Status::INVALID_ARGS)?;
    let create = |tx: &Txn| {
        policy::enforce(tx, ZX_POL_NEW_VMO)?;
        get::<Bti>(tx, bti, Rights::MAP)?;
        Ok([Handle::with_default_rights(tx, Vmo::create_contiguous(tx, size, alignment)?)?])
    };
    let commit = |tx: &Txn, [vmo]: [zx_handle_t; 1]| {
        view(tx, vmo, Rights::NONE)?.apply(tx, RangeOp::Commit, 0, size)
    };
    create_in_steps(create, commit, [out])
}

#[syscall]
fn vmo_create_physical(
    resource: zx_handle_t,
    address: zx_paddr_t,
    size: usize,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    let start = address as u64;
    let addresses = start..start.checked_add(whole_pages(size)?).ok_or(Status::INVALID_ARGS)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_VMO)?;
        resource::validate(tx, resource, ZX_RSRC_KIND_MMIO, addresses.clone())?;
        require(start.is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        Vmo::create_physical(tx, addresses.clone())?.install(tx, out)
    })
}

fn whole_pages(size: usize) -> Result<u64> {
    let size = size as u64;
    require(size > 0 && size.is_multiple_of(PAGE), Status::INVALID_ARGS).map(|()| size)
}
