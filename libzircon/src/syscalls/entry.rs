//! The conversions at the C boundary, which the `syscall` and `export` attributes are built from.

use std::ffi::{c_char, c_void};
use std::panic::{self, AssertUnwindSafe};

use super::trace::{self, Words};
use crate::object::prelude::*;
use crate::object::task::policy;

/// A parameter, and the C type that it arrives as.
pub trait Argument {
    type C;
    fn from_c(raw: Self::C) -> Self;
}

/// A result, and the C type that it leaves as.
pub trait Return {
    type C;
    fn into_c(self) -> Self::C;
    /// What the caller gets if the call panics, by which time its transaction has been undone.
    fn after_panic() -> Self::C {
        std::process::abort()
    }
}

#[inline]
pub fn guard<R: Return>(call: impl FnOnce() -> R) -> R::C {
    panic::catch_unwind(AssertUnwindSafe(call)).map_or_else(|_| R::after_panic(), R::into_c)
}

/// A C argument, as a register holds it.
pub trait Word: Copy {
    fn into_word(self) -> u64;
    fn from_word(word: u64) -> Self;
}

/// A C result, as the tracer is told it.
pub trait Outcome: Copy {
    fn summary(self) -> u64;
}

/// The way into a system call while there may be a tracer. `call` is a plain function because a
/// closure would give the loader a table to relocate for each call.
#[inline(never)]
pub fn observed<R: Outcome>(syscall: &str, arguments: &[u64], call: fn(&Words) -> R) -> R {
    let mut result = None;
    trace::observe(syscall, arguments, &mut |words| result.insert(call(words)).summary());
    result.expect("the call has been made")
}

impl<T: Word> Outcome for T {
    fn summary(self) -> u64 {
        self.into_word()
    }
}

impl Outcome for () {
    fn summary(self) -> u64 {
        0
    }
}

impl Outcome for zx_string_view_t {
    fn summary(self) -> u64 {
        self.c_str.into_word()
    }
}

macro_rules! words {
    ($($type:ty $(where $pointee:ident)?),*) => {$(
        impl$(<$pointee>)? Word for $type {
            fn into_word(self) -> u64 {
                self as u64
            }

            fn from_word(word: u64) -> Self {
                word as Self
            }
        }
    )*};
}

words!(u16, i32, u32, i64, u64, usize, *const T where T, *mut T where T);

macro_rules! unchanged {
    ($($type:ty),*) => {$(
        impl Argument for $type {
            type C = Self;
            #[inline]
            fn from_c(raw: Self) -> Self {
                raw
            }
        }

        impl Return for $type {
            type C = Self;
            #[inline]
            fn into_c(self) -> Self {
                self
            }
        }
    )*};
}

unchanged!((), bool, u16, i32, u32, i64, u64, usize, *const c_char, zx_string_view_t);
unchanged!(*mut c_void, thrd_zx_create_handles_t);

macro_rules! bit_sets {
    ($($type:ty),*) => {$(
        impl Argument for $type {
            type C = u32;
            #[inline]
            fn from_c(raw: u32) -> Self {
                Self::from_bits_retain(raw)
            }
        }
    )*};
}

bit_sets!(Rights, Signals);

impl<T: Copy> Argument for UserIn<T> {
    type C = *const T;
    #[inline]
    fn from_c(raw: *const T) -> Self {
        Self::new(raw)
    }
}

impl<T: Copy> Argument for UserOut<T> {
    type C = *mut T;
    #[inline]
    fn from_c(raw: *mut T) -> Self {
        Self::new(raw)
    }
}

impl Argument for BytesIn {
    type C = *const c_void;
    #[inline]
    fn from_c(raw: *const c_void) -> Self {
        raw.into()
    }
}

impl Argument for BytesOut {
    type C = *mut c_void;
    #[inline]
    fn from_c(raw: *mut c_void) -> Self {
        raw.into()
    }
}

impl Return for Result<()> {
    type C = zx_status_t;
    #[inline]
    fn into_c(self) -> zx_status_t {
        Reviewed(policy::review(self)).into_c()
    }

    fn after_panic() -> zx_status_t {
        Reviewed::after_panic()
    }
}

/// A result that job policy has no more to say about.
pub struct Reviewed(pub Result<()>);

impl Return for Reviewed {
    type C = zx_status_t;
    #[inline]
    fn into_c(self) -> zx_status_t {
        Status::from(self.0).into_raw()
    }

    fn after_panic() -> zx_status_t {
        ZX_ERR_INTERNAL
    }
}
