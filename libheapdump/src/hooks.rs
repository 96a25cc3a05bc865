//! The exports.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char};

use heapdump_abi::{heapdump_global_stats, heapdump_thread_local_stats};

use crate::local::{Busy, Local, preserving_errno};
use crate::startup;
use crate::x86_64::entry_points;

entry_points!(allocator:
    malloc calloc realloc reallocarray free posix_memalign aligned_alloc memalign valloc pvalloc
);

/// Each function asks of its caller what the C function does, and passes the arguments on.
mod allocator {
    use std::ffi::{c_int, c_void};
    use std::ptr;

    use crate::local::{Busy, preserving_errno, set_errno};
    use crate::session::Session;
    use crate::x86_64::Caller;
    use crate::{next, startup};

    /// The session, unless this call is to go unrecorded.
    #[inline]
    fn enter(caller: Caller) -> Option<(Busy, &'static Session)> {
        let busy = Busy::enter()?;
        startup::session_for(caller.frame().pc).map(|session| (busy, session))
    }

    #[inline]
    fn recorded(caller: Caller, size: usize, make: impl FnOnce() -> *mut c_void) -> *mut c_void {
        let (entered, block) = (enter(caller), make());
        if let Some((_, session)) = entered.as_ref().filter(|_| !block.is_null()) {
            preserving_errno(|| session.allocated(caller.frame(), block.addr(), size));
        }
        block
    }

    macro_rules! makers {
        ($(fn $name:ident($($argument:ident),*) = $size:expr;)*) => {$(
            pub extern "C" fn $name(caller: Caller, $($argument: usize),*) -> *mut c_void {
                // SAFETY: any numbers will do.
                recorded(caller, $size, || unsafe { next::$name($($argument),*) })
            }
        )*};
    }

    makers! {
        fn malloc(size) = size;
        fn calloc(count, size) = count.wrapping_mul(size);
        fn aligned_alloc(alignment, size) = size;
        fn memalign(alignment, size) = size;
        fn valloc(size) = size;
        fn pvalloc(size) = size;
    }

    pub unsafe extern "C" fn posix_memalign(
        caller: Caller,
        out: *mut *mut c_void,
        alignment: usize,
        size: usize,
    ) -> c_int {
        let mut error = 0;
        // SAFETY: the caller's promise. Success fills in `out`.
        recorded(caller, size, || unsafe {
            error = next::posix_memalign(out, alignment, size);
            if error == 0 { *out } else { ptr::null_mut() }
        });
        error
    }

    pub unsafe extern "C" fn realloc(caller: Caller, old: *mut c_void, size: usize) -> *mut c_void {
        // SAFETY: the caller's promise.
        let resize = || unsafe { next::realloc(old, size) };
        if old.is_null() {
            return recorded(caller, size, resize);
        }
        let Some((_busy, session)) = enter(caller) else { return resize() };
        session.reallocate(caller.frame(), old.addr(), size, resize)
    }

    pub unsafe extern "C" fn reallocarray(
        caller: Caller,
        old: *mut c_void,
        count: usize,
        size: usize,
    ) -> *mut c_void {
        let Some(size) = count.checked_mul(size) else {
            set_errno(libc::ENOMEM);
            return ptr::null_mut();
        };
        // SAFETY: the caller's promise.
        unsafe { realloc(caller, old, size) }
    }

    pub unsafe extern "C" fn free(caller: Caller, block: *mut c_void) {
        if block.is_null() {
            return;
        }
        // The record goes first: another thread may be given the address the moment that it is free.
        if let Some((_busy, session)) = enter(caller) {
            session.freeing(caller.frame(), block.addr());
        }
        // SAFETY: the caller's promise.
        unsafe { next::free(block) }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heapdump_get_stats(
    global: *mut heapdump_global_stats,
    local: *mut heapdump_thread_local_stats,
) {
    // SAFETY: each is writable or null.
    let (global, local) = unsafe { (global.as_mut(), local.as_mut()) };
    if let Some(global) = global {
        let busy = Busy::enter();
        let session = startup::session().filter(|_| busy.is_some());
        *global = session.map(|session| session.totals()).unwrap_or_default();
    }
    if let Some(local) = local {
        local.total_allocated_bytes = Local::get().allocated.get();
        local.total_deallocated_bytes = Local::get().deallocated.get();
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heapdump_take_named_snapshot(name: *const c_char) {
    // SAFETY: the program passes a string.
    let name = if name.is_null() { c"" } else { unsafe { CStr::from_ptr(name) } };
    if let (Some(_busy), Some(session)) = (Busy::enter(), startup::session()) {
        preserving_errno(|| session.publish(name.to_bytes()));
    }
}

// The definitions have the signatures that the headers declare.
const _: () = {
    let _ = [heapdump_get_stats, heapdump_abi::heapdump_get_stats];
    let _ = [heapdump_take_named_snapshot, heapdump_abi::heapdump_take_named_snapshot];
};
