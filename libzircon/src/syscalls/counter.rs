//! `zx_counter_*`.

use super::prelude::*;
use crate::object::counter::Counter;

#[syscall]
fn counter_create(options: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| Counter::create(tx)?.install(tx, out))
}

/// Overflow tells the caller about the value, so adding takes the right to read as well.
#[syscall]
fn counter_add(handle: zx_handle_t, amount: i64) -> Result<()> {
    transact(|tx| get::<Counter>(tx, handle, Rights::READ | Rights::WRITE)?.add(tx, amount))
}

#[syscall]
fn counter_read(handle: zx_handle_t, value: UserOut<i64>) -> Result<()> {
    require(!value.is_null(), Status::INVALID_ARGS)?;
    transact(|tx| value.write(get::<Counter>(tx, handle, Rights::READ)?.value()))
}

#[syscall]
fn counter_write(handle: zx_handle_t, value: i64) -> Result<()> {
    transact(|tx| get::<Counter>(tx, handle, Rights::WRITE)?.set(tx, value))
}
