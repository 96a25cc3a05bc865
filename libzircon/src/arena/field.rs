//! Values in the arena that a transaction may change.

use std::cell::UnsafeCell;

use super::{Ref, Txn};
use crate::host::step;

/// A value that changes only inside a transaction, and changes back if that does not commit.
/// Reading or setting it takes the lock of whatever it is part of.
#[repr(transparent)]
#[derive(Default)]
pub struct Field<T>(UnsafeCell<T>);

/// A reference that may be absent, and may change.
pub type Link<T> = Field<Option<Ref<T>>>;

impl<T: Copy> Field<T> {
    pub const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    #[inline]
    pub fn get(&self) -> T {
        // SAFETY: the caller holds the lock that every writer takes.
        unsafe { *self.0.get() }
    }

    #[inline]
    pub fn set(&self, tx: &Txn, value: T) {
        tx.log(self.0.get());
        step::shared(self);
        // SAFETY: as in `get`.
        unsafe { *self.0.get() = value };
    }

    #[inline]
    pub fn update(&self, tx: &Txn, change: impl FnOnce(T) -> T) {
        self.set(tx, change(self.get()));
    }

    /// Reads a word without its lock. The value may be stale, or may yet be rolled back.
    #[inline]
    pub fn peek(&self) -> T {
        const { assert!(size_of::<T>() <= 8 && size_of::<T>() == align_of::<T>()) };
        step::shared(self);
        // SAFETY: an aligned word is read and written whole.
        unsafe { self.0.get().read_volatile() }
    }

    /// Sets a field that no other thread can reach yet.
    pub(super) fn initialize(&self, value: T) {
        // SAFETY: the caller's promise.
        unsafe { *self.0.get() = value };
    }
}

impl<T> Link<T> {
    #[inline]
    pub fn target(&self) -> Option<&'static T> {
        self.get().map(Ref::get)
    }

    #[inline]
    pub fn point_to(&self, tx: &Txn, target: &T) {
        self.set(tx, Some(Ref::to(target)));
    }

    #[inline]
    pub fn take(&self, tx: &Txn) -> Option<&'static T> {
        self.target().inspect(|_| self.set(tx, None))
    }
}
