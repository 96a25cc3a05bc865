//! `zx_iob_*`.

use super::prelude::*;
use super::vmo::create_in_steps;
use crate::object::iob::{Description, Iob, SharedRegion};
use crate::object::stream::Buffers;
use crate::object::vmo::drive;

#[syscall]
fn iob_create(
    options: u64,
    regions: BytesIn,
    count: usize,
    out0: UserOut<zx_handle_t>,
    out1: UserOut<zx_handle_t>,
) -> Result<()> {
    require(options == 0 && count > 0, Status::INVALID_ARGS)?;
    require(count <= ZX_IOB_MAX_REGIONS as usize, Status::OUT_OF_RANGE)?;
    let regions = regions.cast::<Description>().read_vec(count)?;
    let create = |tx: &Txn| {
        policy::enforce(tx, ZX_POL_NEW_IOB)?;
        let [first, second] = Iob::create(tx, &regions)?;
        Ok([Handle::with_default_rights(tx, first)?, Handle::with_default_rights(tx, second)?])
    };
    create_in_steps(
        create,
        |tx, [end, _]| get::<Iob>(tx, end, Rights::NONE)?.initialize(tx),
        [out0, out1],
    )
}

#[syscall]
fn iob_create_shared_region(options: u64, size: u64, out: UserOut<zx_handle_t>) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    create_in_steps(
        |tx| {
            policy::enforce(tx, ZX_POL_NEW_IOB)?;
            Ok([Handle::with_default_rights(tx, SharedRegion::create(tx, size)?)?])
        },
        |tx, [region]| get::<SharedRegion>(tx, region, Rights::NONE)?.initialize(tx),
        [out],
    )
}

#[syscall]
fn iob_allocate_id(
    handle: zx_handle_t,
    options: zx_iob_allocate_id_options_t,
    region: u32,
    blob: BytesIn,
    len: usize,
    out: UserOut<u32>,
) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    out.write(drive(|tx| {
        get::<Iob>(tx, handle, Rights::WRITE)?.allocate_id(tx, region, blob.cast(), len as u64)
    })?)
}

#[syscall]
fn iob_writev(
    handle: zx_handle_t,
    options: zx_iob_write_options_t,
    region: u32,
    vector: UserIn<zx_iovec_t>,
    count: usize,
) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    drive(|tx| get::<Iob>(tx, handle, Rights::WRITE)?.write(tx, region, Buffers { vector, count }))
}
