//! The library's process-wide state, all under one lock.
//!
//! One lock is easy to hold across `fork`. It is re-entrant, so that a signal handler that finds
//! its own thread inside gets an error at worst, and not a deadlock. Nothing blocks while holding
//! it, and host paths and descriptors never take it.

#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::sync::atomic::AtomicUsize;

use crate::prelude::*;

static OWNER: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Its address names the thread, and is the same in the child of a `fork`.
    static HELD_FOR_FORK: Cell<Option<std::mem::ManuallyDrop<Guard>>> = const { Cell::new(None) };
}

struct Guard {
    is_outermost: bool,
}

impl Guard {
    fn acquire() -> Self {
        let me = HELD_FOR_FORK.with(|own| std::ptr::from_ref(own).addr());
        for attempt in 0u32.. {
            match OWNER.compare_exchange(0, me, Acquire, Relaxed) {
                Ok(_) => return Self { is_outermost: true },
                Err(owner) if owner == me => break,
                Err(_) if attempt < 64 => rustix::thread::sched_yield(),
                Err(_) => crate::host::sleep(zx::Duration::from_micros(50)),
            }
        }
        Self { is_outermost: false }
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        if self.is_outermost {
            OWNER.store(0, Release);
        }
    }
}

pub fn hold_for_fork() {
    HELD_FOR_FORK.set(Some(std::mem::ManuallyDrop::new(Guard::acquire())));
}

pub fn release_after_fork() {
    drop(HELD_FOR_FORK.take().map(std::mem::ManuallyDrop::into_inner));
}

/// A value that any thread may use briefly. Whatever might block when dropped is moved out first.
#[derive(Default)]
pub struct Shared<T>(RefCell<T>);

// SAFETY: the cell is only touched under the lock.
unsafe impl<T: Send> Sync for Shared<T> {}

impl<T> Shared<T> {
    pub const fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    pub fn read<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        let _guard = Guard::acquire();
        look(&self.0.borrow())
    }

    /// Gives nothing if this thread is in the middle of a change.
    pub fn try_read<R>(&self, look: impl FnOnce(&T) -> R) -> Option<R> {
        let _guard = Guard::acquire();
        self.0.try_borrow().ok().map(|value| look(&value))
    }

    pub fn write<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let _guard = Guard::acquire();
        change(&mut self.0.borrow_mut())
    }

    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.read(T::clone)
    }

    pub fn replace(&self, value: T) -> T {
        self.write(|old| std::mem::replace(old, value))
    }
}
