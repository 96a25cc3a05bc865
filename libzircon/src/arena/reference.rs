//! References into the arena, which mean the same in every process.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::Deref;
use std::ptr::NonNull;

use super::region::base;

/// The place of a `T` in the arena. It owns nothing: the object layer counts references.
#[repr(transparent)]
pub struct Ref<T>(NonZeroU32, PhantomData<fn() -> T>);

impl<T> Ref<T> {
    /// `value` must be in the arena.
    #[inline]
    pub fn to(value: &T) -> Self {
        Self::at(offset_of(value))
    }

    #[inline]
    pub(super) fn at(offset: u32) -> Self {
        debug_assert_ne!(offset, 0);
        // SAFETY: the arena starts with its label, to which nothing refers.
        Self(unsafe { NonZeroU32::new_unchecked(offset) }, PhantomData)
    }

    #[inline]
    pub fn get(self) -> &'static T {
        // SAFETY: a `Ref` is made from a `T` in the arena, which is never unmapped.
        unsafe { &*self.as_ptr() }
    }

    #[inline]
    pub fn offset(self) -> u32 {
        self.0.get()
    }

    /// The same place seen as a `U`, which the caller knows to start there.
    #[inline]
    pub fn cast<U>(self) -> Ref<U> {
        Ref(self.0, PhantomData)
    }

    /// The `T` that lies `bytes` further on, in the same block.
    #[inline]
    pub fn moved_by(self, bytes: i32) -> Self {
        Self::at(self.offset().wrapping_add_signed(bytes))
    }

    #[inline]
    pub(super) fn as_ptr(self) -> *mut T {
        // SAFETY: the offset is inside the arena. Saying so spares a null check at every link.
        unsafe { NonNull::new_unchecked(base()).add(self.offset() as usize).cast().as_ptr() }
    }
}

impl<T> Deref for Ref<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: as in `get`.
        unsafe { &*self.as_ptr() }
    }
}

impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<T> {}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// The place of a run of `T`s in the arena.
#[repr(C)]
pub struct Slice<T> {
    pub(super) first: Ref<T>,
    pub(super) len: u32,
}

impl<T> Deref for Slice<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: a `Slice` is only made from room that the heap set aside for it.
        unsafe { std::slice::from_raw_parts(self.first.as_ptr(), self.len as usize) }
    }
}

#[inline]
pub(super) fn offset_of<T>(value: *const T) -> u32 {
    let offset = value.addr().wrapping_sub(base().addr());
    debug_assert!(u32::try_from(offset).is_ok(), "not in the arena");
    offset as u32
}
