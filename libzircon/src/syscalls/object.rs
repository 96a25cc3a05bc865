//! Signalling objects and waiting for them.

use std::mem::MaybeUninit;

use super::prelude::*;
use crate::host::clock;
use crate::object::port::{Port, WaitOptions};
use crate::object::signals::SignalWait;
use crate::object::wait::{self, Attempt};

#[syscall]
fn object_signal(handle: zx_handle_t, clear: Signals, set: Signals) -> Result<()> {
    transact(|tx| get_any(tx, handle, Rights::SIGNAL)?.object.user_signal(tx, clear, set))
}

#[syscall]
fn object_signal_peer(handle: zx_handle_t, clear: Signals, set: Signals) -> Result<()> {
    transact(|tx| get_any(tx, handle, Rights::SIGNAL_PEER)?.object.user_signal_peer(tx, clear, set))
}

#[syscall]
fn object_wait_one(
    handle: zx_handle_t,
    signals: Signals,
    deadline: zx_instant_mono_t,
    observed: UserOut<zx_signals_t>,
) -> Result<()> {
    let mut items = [zx_wait_item_t { handle, waitfor: signals.bits(), pending: 0 }];
    wait_for_any::<1>(ZX_THREAD_STATE_BLOCKED_WAIT_ONE, &mut items, deadline)?;
    observed.write_unless_null(items[0].pending)?;
    status_of(&items)
}

#[syscall]
fn object_wait_many(
    items: UserOut<zx_wait_item_t>,
    count: usize,
    deadline: zx_instant_mono_t,
) -> Result<()> {
    const STATE: zx_thread_state_t = ZX_THREAD_STATE_BLOCKED_WAIT_MANY;
    if count == 0 {
        return wait::sleep(STATE, deadline).and(Err(Status::TIMED_OUT));
    }
    let mut room = [MaybeUninit::uninit(); ZX_WAIT_MANY_MAX_ITEMS];
    let copy = items.input().read_array(room.get_mut(..count).ok_or(Status::OUT_OF_RANGE)?)?;
    wait_for_any::<ZX_WAIT_MANY_MAX_ITEMS>(STATE, copy, deadline)?;
    items.write_array(copy)?;
    status_of(copy)
}

#[syscall]
fn object_wait_async(
    handle: zx_handle_t,
    port: zx_handle_t,
    key: u64,
    signals: Signals,
    options: u32,
) -> Result<()> {
    let options = WaitOptions::from_bits(options).ok_or(Status::INVALID_ARGS)?;
    require(
        !options.contains(WaitOptions::TIMESTAMP | WaitOptions::BOOT_TIMESTAMP),
        Status::INVALID_ARGS,
    )?;
    transact(|tx| {
        let port = get::<Port>(tx, port, Rights::WRITE)?;
        let source = get_any(tx, handle, Rights::WAIT)?;
        source.object.check_waitable()?;
        port.observe(tx, source, key, signals, options)
    })
}

/// Waits until one of at most `N` items is satisfied or cancelled, or until `deadline`, and then
/// fills in every item's `pending`.
#[inline]
fn wait_for_any<const N: usize>(
    state: zx_thread_state_t,
    items: &mut [zx_wait_item_t],
    deadline: zx_instant_mono_t,
) -> Result<()> {
    let trigger = |item: &zx_wait_item_t| Signals::from_bits_retain(item.waitfor);
    let begin = |tx: &Txn| {
        let mut handles = [None; N];
        let mut pending = [Signals::NONE; N];
        for (index, item) in items.iter().enumerate() {
            let held = get_any(tx, item.handle, Rights::WAIT)?;
            held.object.check_waitable()?;
            (handles[index], pending[index]) = (Some(held), held.object.signals());
        }
        let satisfied =
            items.iter().zip(pending).any(|(item, signals)| signals.intersects(trigger(item)));
        if satisfied || clock::has_passed(deadline) {
            return Ok(Attempt::Ready(pending));
        }
        let mut waits = [None; N];
        for (index, held) in handles.into_iter().flatten().enumerate() {
            waits[index] = Some(SignalWait::begin(tx, held, trigger(&items[index]))?);
        }
        Ok(Attempt::Blocked(waits))
    };
    let pending = wait::block(state, deadline, begin, |_, waits: &[Option<SignalWait>; N]| {
        Ok(waits.map(|wait| wait.map_or(Signals::NONE, SignalWait::observed)))
    })?;
    items.iter_mut().zip(pending).for_each(|(item, signals)| item.pending = signals.bits());
    Ok(())
}

fn status_of(items: &[zx_wait_item_t]) -> Result<()> {
    require(
        items.iter().all(|item| item.pending & ZX_SIGNAL_HANDLE_CLOSED == 0),
        Status::CANCELED,
    )?;
    require(items.iter().any(|item| item.pending & item.waitfor != 0), Status::TIMED_OUT)
}
