//! libc's entry points, in front of glibc's.
//!
//! Each one finds out cheaply whether its path or descriptor is Zircon-backed. If not, it calls the
//! next definition of its own name with nothing held, so that glibc can cancel the thread in there.

#![allow(unsafe_code)]

use crate::descriptor::table;
use crate::host::{self, arch, shielded};
use crate::namespace::route::{self, Route, Target};
use crate::prelude::*;
use crate::process::startup;

/// Exports a function under each of its names. In the body, `next` is the definition that it hides.
/// The body is an `unsafe` block, because its caller passes what glibc's function requires.
macro_rules! interpose {
    ($(
        $(#[$doc:meta])* fn $($name:ident)|+ ($($arguments:tt)*) -> $output:ty $body:block
    )*) => {
        $(interpose!(@each [$($name)+] ($($arguments)*) $output $body);)*
    };
    (@each [$($name:ident)+] $arguments:tt $output:ty $body:block) => {
        $(interpose!(@one $name $arguments $output $body);)+
    };
    (@one $name:ident ($($argument:ident: $type:ty),* $(,)?) $output:ty $body:block) => {
        #[unsafe(no_mangle)]
        #[allow(clippy::unused_unit, unused_unsafe, non_snake_case)]
        pub unsafe extern "C-unwind" fn $name($($argument: $type),*) -> $output {
            #[allow(dead_code)]
            #[inline(always)]
            unsafe fn next($($argument: $type),*) -> $output {
                type Signature = unsafe extern "C-unwind" fn($($type),*) -> $output;
                let address = $crate::host::next::address_of_next!(stringify!($name));
                // SAFETY: that definition has this signature, and the caller passes what it takes.
                unsafe { std::mem::transmute::<*mut c_void, Signature>(address)($($argument),*) }
            }
            // SAFETY: see `interpose`.
            unsafe { $body }
        }
    };
}

mod children;
mod control;
mod copy;
mod directory;
mod entries;
mod exec;
mod fts;
mod mapping;
mod metadata;
mod open;
mod poll;
mod shell;
mod socket;
mod stat;
mod stdio;
mod syscall;
mod temporary;
mod transfer;
mod tree;
mod working_directory;
mod xattr;

pub use self::stdio::take_over_streams;

arch::entry_stubs!(children::choose_vfork, exec::prepare_dlopen);

/// What the files of this module need.
mod prelude {
    pub use std::ffi::{c_long, c_uint, c_ulong};
    pub use std::ptr::{null, null_mut};

    pub use libc::{AT_EMPTY_PATH, AT_FDCWD, AT_SYMLINK_NOFOLLOW, mode_t, off_t};

    pub(super) use super::{answer, at, is_ours, on_fd, on_path, refuse};
    pub use crate::descriptor::table;
    pub(crate) use crate::host::{self, store};
    pub use crate::namespace::route::Target;
    pub use crate::prelude::*;

    pub type Text = *const c_char;
}

/// A C result type.
trait Outcome {
    const FAILURE: Self;
}

impl Outcome for c_int {
    const FAILURE: Self = -1;
}

impl Outcome for i64 {
    const FAILURE: Self = -1;
}

impl Outcome for isize {
    const FAILURE: Self = -1;
}

impl<T> Outcome for *mut T {
    const FAILURE: Self = std::ptr::null_mut();
}

/// What a call produces, and the C type that it leaves as.
trait Success<C> {
    fn into_c(self) -> C;
}

impl<C: Outcome> Success<C> for C {
    fn into_c(self) -> C {
        self
    }
}

impl Success<c_int> for () {
    fn into_c(self) -> c_int {
        0
    }
}

impl Success<isize> for usize {
    fn into_c(self) -> isize {
        self as isize
    }
}

fn refuse<C: Outcome>(error: Error) -> C {
    host::set_errno(error.errno.raw_os_error());
    C::FAILURE
}

/// Runs our side of a call, so that no panic leaves it and `errno` is as it was.
fn attempt<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    shielded(work).unwrap_or(fail(Errno::IO))
}

/// Like [`attempt`], with the outcome as libc gives it.
fn answer<C: Outcome, T: Success<C>>(work: impl FnOnce() -> Result<T>) -> C {
    attempt(work).map_or_else(refuse, T::into_c)
}

/// Runs `zircon` on a descriptor that is ours, and `host` otherwise.
#[inline(always)]
fn on_fd<C: Outcome, T: Success<C>>(
    fd: RawFd,
    host: impl FnOnce() -> C,
    zircon: impl FnOnce(&Arc<Io>) -> Result<T>,
) -> C {
    if table::is_zircon(fd) {
        answer(|| zircon(&table::get(fd).ok_or(Errno::BADF)?))
    } else {
        host()
    }
}

/// A path as the `at` calls take it.
#[derive(Clone, Copy)]
struct At {
    dirfd: RawFd,
    path: *const c_char,
    flags: c_int,
}

fn at(dirfd: RawFd, path: *const c_char, flags: c_int) -> At {
    At { dirfd, path, flags }
}

impl From<*const c_char> for At {
    fn from(path: *const c_char) -> Self {
        at(libc::AT_FDCWD, path, 0)
    }
}

impl At {
    /// # Safety
    /// The path is null or a C string.
    unsafe fn bytes<'a>(self) -> Option<&'a [u8]> {
        // SAFETY: the caller's promise.
        let path = unsafe { host::text(self.path) }.ok().map(CStr::to_bytes);
        path.or((self.flags & libc::AT_EMPTY_PATH != 0).then_some(b""))
    }

    /// # Safety
    /// The path is null or a C string.
    #[inline(never)]
    unsafe fn route(self) -> Result<Route> {
        // SAFETY: the caller's promise.
        match unsafe { self.bytes() }.filter(|path| route::may_be_ours(self.dirfd, path)) {
            Some(path) => attempt(|| route::route(self.dirfd, path, self.flags)),
            None => Ok(Route::Host),
        }
    }
}

/// Runs `zircon` on what a path leads to if that is ours, and otherwise `host` on the path to use.
///
/// # Safety
/// The path is null or a C string.
#[inline(always)]
unsafe fn on_path<C: Outcome, T: Success<C>>(
    path: impl Into<At>,
    host: impl FnOnce(*const c_char) -> C,
    zircon: impl FnOnce(&mut Target) -> Result<T>,
) -> C {
    let at: At = path.into();
    // SAFETY: the caller's promise.
    match if startup::is_active() { unsafe { at.route() } } else { Ok(Route::Host) } {
        Ok(Route::Host) => host(at.path),
        Ok(Route::Detour(path)) => host(path.as_ptr()),
        Ok(Route::Zircon(mut target)) => answer(move || zircon(&mut target)),
        Err(error) => refuse(error),
    }
}

/// Whether glibc cannot be left to deal with the path by itself.
///
/// # Safety
/// The path is null or a C string.
unsafe fn is_ours(path: impl Into<At>) -> bool {
    // SAFETY: the caller's promise.
    startup::is_active() && !matches!(unsafe { path.into().route() }, Ok(Route::Host))
}
