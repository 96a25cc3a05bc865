//! Pointers that the program passed in. Using a bad one gives `INVALID_ARGS`.
//!
//! The pointee is always a C record, for which any bytes are a value.

pub mod outbound;

use std::cell::Cell;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::atomic::AtomicI32;

use super::memory::fault::Retries;
use super::memory::mapping::Access;
use super::tools::{self, valgrind};
use super::{arch, fault, step};
use crate::prelude::*;

/// Memory of the program's that a call reads.
pub struct UserIn<T>(*const T);

/// Memory of the program's that a call writes.
pub struct UserOut<T>(*mut T);

/// A C `const void*`.
pub type BytesIn = UserIn<Untyped>;

/// A C `void*`.
pub type BytesOut = UserOut<Untyped>;

/// What a `void*` points to. Such a pointer must be cast before it can be used.
pub enum Untyped {}

macro_rules! pointer_basics {
    ($($pointer:ident),*) => {$(
        impl<T> Clone for $pointer<T> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<T> Copy for $pointer<T> {}

        impl<T> $pointer<T> {
            pub fn cast<U>(self) -> $pointer<U> {
                $pointer(self.0.cast())
            }

            pub fn is_null(self) -> bool {
                self.0.is_null()
            }
        }
    )*};
}

pointer_basics!(UserIn, UserOut);

impl<T> UserIn<T> {
    pub fn address(self) -> usize {
        self.0.addr()
    }
}

impl From<*const c_void> for BytesIn {
    fn from(pointer: *const c_void) -> Self {
        Self(pointer.cast())
    }
}

impl From<*mut c_void> for BytesOut {
    fn from(pointer: *mut c_void) -> Self {
        Self(pointer.cast())
    }
}

impl<T: Copy> UserIn<T> {
    pub fn new(pointer: *const T) -> Self {
        Self(pointer)
    }

    /// The pointer `count` elements further on.
    pub fn skip(self, count: usize) -> Self {
        Self(self.0.wrapping_add(count))
    }

    #[inline]
    pub fn read(self) -> Result<T> {
        Ok(self.read_array(&mut [MaybeUninit::uninit()])?[0])
    }

    /// Fills `room` and returns it.
    #[inline]
    pub fn read_array(self, room: &mut [MaybeUninit<T>]) -> Result<&mut [T]> {
        // SAFETY: `room` is writable, and the copy initializes all of it.
        unsafe {
            copy(room.as_mut_ptr().cast(), self.0.cast(), size_of_val(room), Access::READ)?;
            Ok(std::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), room.len()))
        }
    }

    pub fn read_vec(self, count: usize) -> Result<Vec<T>> {
        (0..count).map(|index| self.skip(index).read()).collect()
    }

    /// Fills `to`, which is usually part of the arena.
    #[inline]
    pub fn read_into(self, to: &[Cell<T>]) -> Result<()> {
        // SAFETY: cells may be written through a shared reference.
        unsafe { copy(to.as_ptr().cast_mut().cast(), self.0.cast(), size_of_val(to), Access::READ) }
    }
}

impl UserIn<u8> {
    /// Fills `to` from memory that is there already. No pager hears of it.
    pub fn peek_into(self, to: &mut [u8]) -> Result<()> {
        fault::prepare_for_copy();
        // SAFETY: `to` is writable, and a fault ends the copy.
        let copy = |to: &mut [u8]| unsafe { arch::copy::copy(to.as_mut_ptr(), self.0, to.len()) };
        require(to.is_empty() || (!self.is_null() && copy(to)), Status::INVALID_ARGS)
    }

    /// Like `read_into`, for at least 128 bytes that are not worth caching.
    fn read_past_caches(self, to: &[Cell<u8>]) -> Result<()> {
        assert!(to.len() >= 128);
        // SAFETY: as in `read_into`.
        unsafe {
            copy_with(
                arch::copy::copy_past_caches,
                to.as_ptr().cast_mut().cast(),
                self.0,
                to.len(),
                Access::READ,
            )
        }
    }
}

impl<T: Copy> UserOut<T> {
    pub fn new(pointer: *mut T) -> Self {
        Self(pointer)
    }

    /// The pointer `count` elements further on.
    pub fn skip(self, count: usize) -> Self {
        Self(self.0.wrapping_add(count))
    }

    /// A pointer that the program passed to an earlier call.
    pub fn at(address: usize) -> Self {
        Self(std::ptr::with_exposed_provenance_mut(address))
    }

    /// The same memory, for a call that reads it too.
    pub fn input(self) -> UserIn<T> {
        UserIn(self.0)
    }

    #[inline]
    pub fn write(self, value: T) -> Result<()> {
        self.write_array(&[value])
    }

    /// Writes an optional result: one that the program declines by passing null.
    #[inline]
    pub fn write_unless_null(self, value: T) -> Result<()> {
        if self.0.is_null() { Ok(()) } else { self.write(value) }
    }

    #[inline]
    pub fn write_array(self, values: &[T]) -> Result<()> {
        // SAFETY: the program asked for this memory to be written.
        unsafe { copy(self.0.cast(), values.as_ptr().cast(), size_of_val(values), Access::WRITE) }
    }

    /// Writes out `from`, which is usually part of the arena.
    #[inline]
    pub fn write_from(self, from: &[Cell<T>]) -> Result<()> {
        // SAFETY: the program asked for this memory to be written.
        unsafe { copy(self.0.cast(), from.as_ptr().cast(), size_of_val(from), Access::WRITE) }
    }
}

/// One of `arch::copy`'s.
type Routine = unsafe extern "C" fn(*mut u8, *const u8, usize) -> bool;

/// `access` is what the copy does to the program's side.
///
/// # Safety
/// Whatever is mapped at `to` must be free to overwrite.
#[inline]
unsafe fn copy(to: *mut u8, from: *const u8, len: usize, access: Access) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe { copy_with(arch::copy::copy, to, from, len, access) }
}

/// # Safety
/// As for [`copy`], and `routine` must be able to copy `len` bytes.
#[inline(always)]
unsafe fn copy_with(
    routine: Routine,
    to: *mut u8,
    from: *const u8,
    len: usize,
    access: Access,
) -> Result<()> {
    // Null is the usual bad pointer. Refusing it without a fault spares a debugger the stop.
    if to.is_null() || from.is_null() {
        return require(len == 0, Status::INVALID_ARGS);
    }
    step::private();
    // SAFETY: the caller's promise.
    unsafe {
        if fault::are_copies_plain() {
            copy_plainly(routine, to, from, len)
        } else {
            copy_in_view(to, from, len, access)
        }
    }
}

/// The first copy of all, and every copy under a tool or after a fault handler of the program's.
///
/// # Safety
/// As for [`copy`].
#[cold]
#[inline(never)]
unsafe fn copy_in_view(to: *mut u8, from: *const u8, len: usize, access: Access) -> Result<()> {
    fault::prepare_for_copy();
    if !tools::watch_memory() {
        fault::trust_copies();
    }
    let start = if access == Access::WRITE { to.addr() } else { from.addr() } as u64;
    if len > 0 {
        let end = start.checked_add(len as u64).ok_or(Status::INVALID_ARGS)?;
        tools::before_access(start..end, access)?;
    }
    // SAFETY: the caller's promise.
    unsafe { copy_plainly(arch::copy::copy, to, from, len) }?;
    // What comes out of the kernel is a value, whatever went in.
    valgrind::note_written(to as u64..to as u64 + len as u64);
    Ok(())
}

/// # Safety
/// As for [`copy_with`], and the fault handler must be in place.
#[inline(always)]
unsafe fn copy_plainly(routine: Routine, to: *mut u8, from: *const u8, len: usize) -> Result<()> {
    // SAFETY: a fault ends the copy, and the caller vouches for the rest.
    let (attempt, mut retries) = (|| unsafe { routine(to, from, len) }, Retries::default());
    while !attempt() {
        require(retries.recover_copy([to.addr(), from.addr()], len), Status::INVALID_ARGS)?;
    }
    Ok(())
}

impl UserIn<zx_futex_t> {
    /// The word itself, unchecked: for library functions, in which a bad pointer is meant to fault.
    #[inline]
    pub fn atomic(&self) -> &AtomicI32 {
        // SAFETY: the program vouches for the word, and shares it only through atomic operations.
        unsafe { AtomicI32::from_ptr(self.0.cast_mut()) }
    }
}
