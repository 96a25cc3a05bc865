//! `sync_condition_t`: a futex whose value is never compared.
//!
//! A waiter joins the queue and frees the mutex in one transaction, so no signal can come between
//! the two. It does not touch the condition again, which may therefore be destroyed as soon as
//! everybody has been signalled. The word only says whether anybody has ever waited.

use std::sync::atomic::Ordering::Relaxed;

use super::{as_wait, mutex, poll, wake, word_of};
use crate::object::futex::{self, Futex, Wake};
use crate::syscalls::prelude::*;

const USED: zx_futex_t = 1;

#[export]
fn sync_condition_wait(condition: UserOut<sync_condition_t>, mutex: UserOut<sync_mutex_t>) {
    let _ = sync_condition_timedwait(condition, mutex, ZX_TIME_INFINITE);
}

#[export]
fn sync_condition_timedwait(
    condition: UserOut<sync_condition_t>,
    mutex: UserOut<sync_mutex_t>,
    deadline: zx_instant_mono_t,
) -> Result<()> {
    let (condition, mutex) = (word_of(condition), word_of(mutex));
    condition.atomic().store(USED, Relaxed);
    let mut released = false;
    let mut enqueue = |tx: &Txn| {
        // After a suspension, a signal may have been missed.
        require(!released, Status::CANCELED)?;
        let waiter = Futex::at(tx, condition)?.enqueue(tx, ZX_KOID_INVALID)?;
        let contenders = Futex::at(tx, mutex)?;
        // Nothing can fail from here on, so this happens once.
        if mutex::release(mutex) {
            contenders.wake(tx, Wake::Threads(1));
        }
        released = true;
        Ok(waiter)
    };
    let mut woken = as_wait(condition, USED, deadline, || futex::block(deadline, &mut enqueue));
    if !released {
        mutex::unlock(mutex);
        woken = poll(deadline);
    }
    mutex::lock(mutex);
    woken.or_else(|status| require(status == Status::CANCELED, status))
}

#[export]
fn sync_condition_signal(condition: UserOut<sync_condition_t>) {
    notify(condition, 1);
}

#[export]
fn sync_condition_broadcast(condition: UserOut<sync_condition_t>) {
    notify(condition, u32::MAX);
}

fn notify(condition: UserOut<sync_condition_t>, count: u32) {
    if word_of(condition).atomic().load(Relaxed) == USED {
        wake(word_of(condition), count);
    }
}
