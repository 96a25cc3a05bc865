//! `zx_futex_*`.

use std::sync::atomic::Ordering;

use super::handle::consume;
use super::prelude::*;
use crate::object::futex::{self, Futex, Wake};
use crate::object::task::lifetime;

#[syscall]
pub(super) fn futex_wait(
    word: UserIn<zx_futex_t>,
    value: i32,
    owner: zx_handle_t,
    deadline: zx_instant_mono_t,
) -> Result<()> {
    futex::block(deadline, |tx| {
        let futex = Futex::at(tx, word)?;
        futex.expect(value)?;
        futex.enqueue(tx, futex::owner_named_by(tx, owner)?)
    })
}

#[syscall]
pub(super) fn futex_wake(word: UserIn<zx_futex_t>, count: u32) -> Result<()> {
    wake(word, Wake::Threads(count))
}

#[syscall]
fn futex_wake_single_owner(word: UserIn<zx_futex_t>) -> Result<()> {
    wake(word, Wake::NewOwner)
}

#[syscall]
pub(super) fn futex_requeue(
    word: UserIn<zx_futex_t>,
    wake_count: u32,
    value: i32,
    target: UserIn<zx_futex_t>,
    requeue_count: u32,
    target_owner: zx_handle_t,
) -> Result<()> {
    requeue(word, Wake::Threads(wake_count), value, target, requeue_count, target_owner)
}

#[syscall]
fn futex_requeue_single_owner(
    word: UserIn<zx_futex_t>,
    value: i32,
    target: UserIn<zx_futex_t>,
    requeue_count: u32,
    target_owner: zx_handle_t,
) -> Result<()> {
    requeue(word, Wake::NewOwner, value, target, requeue_count, target_owner)
}

#[syscall]
fn futex_get_owner(word: UserIn<zx_futex_t>, koid: UserOut<zx_koid_t>) -> Result<()> {
    transact(|tx| koid.write(Futex::at(tx, word)?.owner()))
}

/// The thread that this wakes may free the caller's stack at once.
#[syscall]
fn futex_wake_handle_close_thread_exit(
    word: UserIn<zx_futex_t>,
    count: u32,
    value: i32,
    handle: zx_handle_t,
) -> ! {
    lifetime::exit_after(move || {
        word.atomic().store(value, Ordering::Release);
        let _ = futex_wake(word, count);
        consume(handle);
    })
}

fn wake(word: UserIn<zx_futex_t>, wake: Wake) -> Result<()> {
    transact(|tx| Futex::at(tx, word).map(|futex| futex.wake(tx, wake)))
}

fn requeue(
    word: UserIn<zx_futex_t>,
    wake: Wake,
    value: i32,
    target: UserIn<zx_futex_t>,
    count: u32,
    target_owner: zx_handle_t,
) -> Result<()> {
    require(word.address() != target.address(), Status::INVALID_ARGS)?;
    transact(|tx| {
        let (futex, target) = (Futex::at(tx, word)?, Futex::at(tx, target)?);
        futex.expect(value)?;
        futex.requeue(tx, wake, target, count, futex::owner_named_by(tx, target_owner)?)
    })
}
