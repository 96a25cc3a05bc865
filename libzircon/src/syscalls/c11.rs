//! `<threads.h>` under a sanitizer.
//!
//! Fuchsia's code is full of C11 threads and mutexes. glibc makes them of its pthreads, but behind
//! the back of the sanitizers, which intercept only the latter. So here the same is done in the open.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::ptr;

use libc::{pthread_t, timespec};

use super::onward::{first, next};
use crate::host::tools::tsan;

const SUCCESS: c_int = 0;
const BUSY: c_int = 1;
pub(super) const ERROR: c_int = 2;
const NO_MEMORY: c_int = 3;
const TIMED_OUT: c_int = 4;

/// What a C11 function returns, where the pthread one gave `errno`.
pub(super) fn result_of(errno: c_int) -> c_int {
    match errno {
        0 => SUCCESS,
        libc::EBUSY => BUSY,
        libc::ENOMEM => NO_MEMORY,
        libc::ETIMEDOUT => TIMED_OUT,
        _ => ERROR,
    }
}

/// A mutex, a condition or a flag. Each is laid out as its pthread counterpart.
type Shared = *mut c_void;

macro_rules! as_pthread {
    ($($name:ident $own:literal = $pthread:literal($($argument:ident: $type:ty),*);)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C-unwind" fn $name($($argument: $type),*) -> c_int {
            if tsan::is_present() {
                result_of(first!($pthread, fn($($argument: $type),*) -> c_int))
            } else {
                next!($own, fn($($argument: $type),*) -> c_int)
            }
        }
    )*};
}

// Those that return nothing leave a result in a register that their callers ignore.
as_pthread! {
    call_once c"call_once" = c"pthread_once"(flag: Shared, routine: *const c_void);
    cnd_broadcast c"cnd_broadcast" = c"pthread_cond_broadcast"(condition: Shared);
    cnd_signal c"cnd_signal" = c"pthread_cond_signal"(condition: Shared);
    cnd_timedwait c"cnd_timedwait" =
        c"pthread_cond_timedwait"(condition: Shared, mutex: Shared, deadline: *const timespec);
    cnd_wait c"cnd_wait" = c"pthread_cond_wait"(condition: Shared, mutex: Shared);
    mtx_destroy c"mtx_destroy" = c"pthread_mutex_destroy"(mutex: Shared);
    mtx_lock c"mtx_lock" = c"pthread_mutex_lock"(mutex: Shared);
    mtx_timedlock c"mtx_timedlock" =
        c"pthread_mutex_timedlock"(mutex: Shared, deadline: *const timespec);
    mtx_trylock c"mtx_trylock" = c"pthread_mutex_trylock"(mutex: Shared);
    mtx_unlock c"mtx_unlock" = c"pthread_mutex_unlock"(mutex: Shared);
    thrd_detach c"thrd_detach" = c"pthread_detach"(thread: pthread_t);
}

/// The sanitizer must be told that a mutex is recursive.
#[unsafe(no_mangle)]
unsafe extern "C" fn mtx_init(mutex: Shared, kind: c_int) -> c_int {
    const RECURSIVE: c_int = 1;
    if !tsan::is_present() || kind & RECURSIVE == 0 {
        return next!(c"mtx_init", fn(mutex: Shared, kind: c_int) -> c_int);
    }
    // SAFETY: all zeros are glibc's default attributes.
    let mut recursive: libc::pthread_mutexattr_t = unsafe { std::mem::zeroed() };
    // SAFETY: the attributes are valid.
    unsafe { libc::pthread_mutexattr_settype(&mut recursive, libc::PTHREAD_MUTEX_RECURSIVE) };
    let attributes = (&raw mut recursive).cast();
    result_of(first!(c"pthread_mutex_init", fn(mutex: Shared, attributes: Shared) -> c_int))
}

#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn thrd_join(thread: pthread_t, out: *mut c_int) -> c_int {
    let mut value: *mut c_void = ptr::null_mut();
    let room = &raw mut value;
    let errno = first!(c"pthread_join", fn(thread: pthread_t, room: *mut *mut c_void) -> c_int);
    // SAFETY: the program passes the pointer valid or null.
    if let (0, Some(out)) = (errno, unsafe { out.as_mut() }) {
        *out = value.addr() as c_int;
    }
    result_of(errno)
}
