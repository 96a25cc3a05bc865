//! Having glibc call back when a thread ends, or the process forks or exits.

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::OnceLock;

use super::preserving_errno;

/// Has `hook` run when the calling thread ends. Every thread must name the same hook.
pub fn at_thread_exit(hook: fn()) {
    static HOOK: OnceLock<(libc::pthread_key_t, fn())> = OnceLock::new();
    /// The program's own destructors may still make calls, so they get two rounds to go first.
    const ROUNDS: usize = 3;

    extern "C" fn destructor(rounds_left: *mut c_void) {
        let Some(&(key, hook)) = HOOK.get() else { return };
        match rounds_left.addr() {
            1 => hook(),
            rounds => schedule(key, rounds - 1),
        }
    }

    fn schedule(key: libc::pthread_key_t, rounds: usize) {
        // SAFETY: the value is only a count, and glibc refuses a key that it did not make.
        unsafe { libc::pthread_setspecific(key, ptr::without_provenance(rounds)) };
    }

    preserving_errno(|| {
        let &(key, _) = HOOK.get_or_init(|| {
            let mut key = libc::pthread_key_t::MAX;
            // SAFETY: `key` is writable, and the library is never unloaded.
            unsafe { libc::pthread_key_create(&mut key, Some(destructor)) };
            (key, hook)
        });
        // Starting afresh from a destructor could put the hook after a sanitizer's, which is last.
        // SAFETY: glibc answers null for a key that it did not make.
        if unsafe { libc::pthread_getspecific(key) }.is_null() {
            schedule(key, ROUNDS);
        }
    });
}

pub fn at_fork(before: extern "C" fn(), in_parent: extern "C" fn(), in_child: extern "C" fn()) {
    // SAFETY: the library is never unloaded.
    unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
}

/// Has `hook` run at `exit`, with the whole status and not only the byte that Linux keeps.
pub fn at_exit(hook: extern "C" fn(c_int, *mut c_void)) {
    unsafe extern "C" {
        fn on_exit(hook: extern "C" fn(c_int, *mut c_void), argument: *mut c_void) -> c_int;
    }
    // SAFETY: the library is never unloaded.
    unsafe { on_exit(hook, ptr::null_mut()) };
}
