//! `zx_fifo_*`.

use super::prelude::*;
use crate::object::fifo::Fifo;

#[syscall]
fn fifo_create(
    count: usize,
    element_size: usize,
    options: u32,
    out0: UserOut<zx_handle_t>,
    out1: UserOut<zx_handle_t>,
) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_FIFO)?;
        let [first, second] = Fifo::create(tx, count, element_size)?;
        first.install(tx, out0)?;
        second.install(tx, out1)
    })
}

#[syscall]
fn fifo_write(
    handle: zx_handle_t,
    element_size: usize,
    elements: BytesIn,
    count: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    transact(|tx| {
        let fifo = get::<Fifo>(tx, handle, Rights::WRITE)?;
        actual.write_unless_null(fifo.write(tx, element_size, elements.cast(), count)?)
    })
}

#[syscall]
fn fifo_read(
    handle: zx_handle_t,
    element_size: usize,
    elements: BytesOut,
    count: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    transact(|tx| {
        let fifo = get::<Fifo>(tx, handle, Rights::READ)?;
        actual.write_unless_null(fifo.read(tx, element_size, elements.cast(), count)?)
    })
}
