//! `zx_handle_*`.

use super::prelude::*;
use crate::host::checker;
use crate::object::checks;
use crate::object::handle::reduce_rights;
use crate::object::system::System;

#[syscall]
pub fn handle_close(handle: zx_handle_t) -> Result<()> {
    if handle == ZX_HANDLE_INVALID {
        return Ok(());
    }
    transact(|tx| Process::current(tx).close_handle(tx, handle))
}

#[syscall]
fn handle_close_many(handles: UserIn<zx_handle_t>, count: usize) -> Result<()> {
    let mut result = Ok(());
    for index in 0..count {
        result = result.and(handle_close(handles.skip(index).read()?));
    }
    result
}

#[syscall]
fn handle_check_valid(handle: zx_handle_t) -> Result<()> {
    require(handle != ZX_HANDLE_INVALID, Status::INVALID_ARGS)?;
    require(handle & ZX_HANDLE_FIXED_BITS_MASK == ZX_HANDLE_FIXED_BITS_MASK, Status::OUT_OF_RANGE)?;
    match transact(|tx| probe(tx, handle)) {
        Err(Status::BAD_HANDLE) => Err(Status::NOT_FOUND),
        other => other,
    }
}

#[syscall]
fn handle_duplicate(handle: zx_handle_t, rights: Rights, out: UserOut<zx_handle_t>) -> Result<()> {
    transact(|tx| {
        let held = get_any(tx, handle, Rights::DUPLICATE)?;
        Handle::new(tx, held.object, reduce_rights(held.rights, rights)?)?.install(tx, out)
    })
}

#[syscall]
fn handle_replace(handle: zx_handle_t, rights: Rights, out: UserOut<zx_handle_t>) -> Result<()> {
    let replaced = transact(|tx| {
        let old = Process::current(tx).remove_handle(tx, get_any(tx, handle, Rights::NONE)?)?;
        Handle { rights: reduce_rights(old.rights, rights)?, ..old }.install(tx, out)
    });
    replaced.inspect_err(|_| consume(handle))
}

#[export]
fn zirconia_handle_import(
    owner: zx_koid_t,
    handle: zx_handle_t,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    transact(|tx| {
        let held = System::process(tx, owner)?.find_handle(tx, handle);
        let held = held.inspect_err(|_| checks::forgive_miss())?.require(Rights::TRANSFER)?;
        Handle::new(tx, held.object, held.rights)?.install(tx, out)
    })
}

#[export]
pub fn zirconia_handle_assign(handle: zx_handle_t, is_the_programs: bool) {
    if checker::is_present() {
        let _ = transact(|tx| match is_the_programs {
            true => Process::current(tx).note_given(tx, handle),
            false => Process::current(tx).note_taken(tx, handle),
        });
    }
}

/// Asks whether a handle is valid, which is no offence if it is not.
pub fn probe(tx: &Txn, handle: zx_handle_t) -> Result<()> {
    get_any(tx, handle, Rights::NONE).map(drop).inspect_err(|_| checks::forgive_miss())
}

/// Closes a handle that a call takes even though it failed.
pub fn consume(handle: zx_handle_t) {
    let _ = handle_close(handle);
}
