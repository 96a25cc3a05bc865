//! `sync_mutex_t`: zero when it is free, and otherwise its holder's mark and a bit for sleepers.

use std::cell::Cell;
use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::{Word, sleep, wake, word_of};
use crate::host::thread::{Tid, own_tid};
use crate::host::tools::tsan;
use crate::host::{self, arch};
use crate::syscalls::prelude::*;

const FREE: zx_futex_t = 0;
const SLEEPERS: zx_futex_t = 1;

/// A mark is a serial number, then a tid, and then the bit for sleepers.
const SERIAL_SHIFT: u32 = 23;

#[export]
fn sync_mutex_lock(mutex: UserOut<sync_mutex_t>) {
    lock(word_of(mutex));
}

/// For a thread that was woken from the mutex's futex, where others were requeued along with it.
#[export]
fn sync_mutex_lock_with_waiter(mutex: UserOut<sync_mutex_t>) {
    let _ = contend(word_of(mutex), ZX_TIME_INFINITE);
}

#[export]
fn sync_mutex_timedlock(mutex: UserOut<sync_mutex_t>, deadline: zx_instant_mono_t) -> Result<()> {
    try_lock(word_of(mutex)).or_else(|_| contend(word_of(mutex), deadline))
}

#[export]
fn sync_mutex_trylock(mutex: UserOut<sync_mutex_t>) -> Result<()> {
    try_lock(word_of(mutex))
}

#[export]
fn sync_mutex_unlock(mutex: UserOut<sync_mutex_t>) {
    unlock(word_of(mutex));
}

#[export]
fn sync_mutex_assert_held(mutex: UserOut<sync_mutex_t>) {
    if word_of(mutex).atomic().load(Relaxed) & !SLEEPERS != own_mark() {
        misused("this thread does not hold it");
    }
}

#[inline]
pub(super) fn lock(word: Word) {
    if try_lock(word).is_err() {
        let _ = contend(word, ZX_TIME_INFINITE);
    }
}

#[inline]
pub(super) fn unlock(word: Word) {
    if release(word) {
        wake(word, 1);
    }
}

/// Frees the mutex, and says whether a thread must now be woken.
#[inline]
pub(super) fn release(word: Word) -> bool {
    tsan::release(word.atomic());
    let state = word.atomic().swap(FREE, Release);
    if state == FREE {
        misused("it was unlocked while nobody held it");
    }
    state & SLEEPERS != 0
}

#[inline]
fn try_lock(word: Word) -> Result<()> {
    let taken = word.atomic().compare_exchange(FREE, own_mark(), Acquire, Relaxed).is_ok();
    require(taken, Status::BAD_STATE).map(|()| tsan::acquire(word.atomic()))
}

/// Takes the mutex with its bit for sleepers set, as this thread cannot know that it was the last.
#[cold]
fn contend(word: Word, deadline: zx_instant_mono_t) -> Result<()> {
    let state = word.atomic();
    while let Err(held) = state.compare_exchange(FREE, own_mark() | SLEEPERS, Acquire, Relaxed) {
        if held & !SLEEPERS == own_mark() && deadline == ZX_TIME_INFINITE {
            misused("the thread that holds it locked it again");
        }
        if state.compare_exchange(held, held | SLEEPERS, Relaxed, Relaxed).is_ok() {
            sleep(word, held | SLEEPERS, Some(holder_of(held)), deadline)?;
        }
    }
    tsan::acquire(state);
    Ok(())
}

fn holder_of(state: zx_futex_t) -> Tid {
    (state & ((1 << SERIAL_SHIFT) - 1)) >> 1
}

/// An even number, not zero, that stands for the calling thread, in the child of a `fork` too. There
/// its tid is an old one, and the serial number tells it from a later thread that gets the same.
#[inline]
fn own_mark() -> zx_futex_t {
    static SERIAL: AtomicI32 = AtomicI32::new(0);
    thread_local! {
        static MARK: Cell<zx_futex_t> = const { Cell::new(FREE) };
    }
    MARK.with(|mark| {
        if mark.get() == FREE {
            mark.set(SERIAL.fetch_add(1 << SERIAL_SHIFT, Relaxed) | own_tid() << 1);
        }
        mark.get()
    })
}

#[cold]
fn misused(how: &str) -> ! {
    host::write_stderr(format!("zirconia: misuse of a sync_mutex_t: {how}\n").as_bytes());
    arch::trap()
}
