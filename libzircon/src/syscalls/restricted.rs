//! `zx_restricted_*`.

#![allow(unsafe_code)]

use super::entry::guard;
use super::prelude::*;
use super::trace::as_syscall;
use super::vmo::create_in_steps;
use crate::host::arch::gate::enter;
use crate::host::arch::registers::is_user_address;
use crate::host::arch::restricted::{self as arch, SavedVectors, saving_vectors};
use crate::object::task::{Thread, restricted};
use crate::object::vmo::{PAGE, Vmo};

#[syscall]
fn restricted_bind_state(
    options: u32,
    out: UserOut<zx_handle_t>,
    report: UserOut<zx_exception_report_t>,
) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    arch::prepare()?;
    let create = |tx: &Txn| {
        policy::enforce(tx, ZX_POL_NEW_VMO)?;
        Ok([Handle::with_default_rights(tx, Vmo::create(tx, PAGE, 0)?)?])
    };
    create_in_steps(
        create,
        |tx, [vmo]| restricted::bind(tx, get(tx, vmo, Rights::NONE)?, report),
        [out],
    )
}

#[syscall]
fn restricted_unbind_state(options: u32) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(restricted::unbind)
}

#[syscall]
fn restricted_kick(thread: zx_handle_t, options: u32) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| get::<Thread>(tx, thread, Rights::MANAGE_THREAD)?.kick(tx))?.send();
    Ok(())
}

extern "C" fn restricted_enter(
    options: u32,
    vector: u64,
    context: u64,
    vectors: &SavedVectors,
) -> zx_status_t {
    let enter = || {
        require(options == 0 && vector != 0 && is_user_address(vector), Status::INVALID_ARGS)?;
        restricted::enter(vector, context, vectors)
    };
    guard(|| as_syscall("zx_restricted_enter", [options.into(), vector, context], enter))
}

// This call has entry points of its own, since no compiled code may run before the supervisor's
// vector registers have been saved.
#[unsafe(naked)]
unsafe extern "C" fn save_and_enter() {
    saving_vectors!(restricted_enter)
}

#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn zx_restricted_enter() {
    enter!(save_and_enter, few)
}

#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _zx_restricted_enter() {
    enter!(save_and_enter, few)
}
