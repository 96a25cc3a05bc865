//! The library's first moments in a program, and in the child of a `fork`.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, AtomicU8};

use super::{daemon, handover};
use crate::descriptor::locks;
use crate::host::{self, environment};
use crate::namespace::binds;
use crate::prelude::*;
use crate::{shared, wait};

/// The environment has not been looked at. Another library's constructor may run before ours.
const UNSTARTED: u8 = 0;
/// Nothing is Zircon-backed, so every call goes straight to glibc.
const IDLE: u8 = 1;
const ACTIVE: u8 = 2;

static STAGE: AtomicU8 = AtomicU8::new(UNSTARTED);

/// The process has handles from before an `exec`, but may not have called the kernel since.
static HAS_INHERITED: AtomicBool = AtomicBool::new(false);

#[used]
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn(c_int, *const *const c_char) = {
    extern "C" fn on_load(count: c_int, arguments: *const *const c_char) {
        is_active();
        buffer_by_lines_if_asked();
        // SAFETY: glibc passes constructors the program's arguments.
        unsafe {
            if count > 2 && host::text(*arguments.add(1)).is_ok_and(|first| first == daemon::MARK) {
                daemon::run(&host::text_list(arguments.add(2)).unwrap_or_default());
            }
        }
    }
    on_load
};

/// A component's `stdout` is a pipe, and what it has not flushed is lost when it is killed.
fn buffer_by_lines_if_asked() {
    unsafe extern "C" {
        static stdout: *mut libc::FILE;
    }
    if environment::get("ZIRCONIA_LINE_BUFFERED") == Some(b"1") {
        // SAFETY: glibc's streams are set up before any constructor runs.
        unsafe { libc::setvbuf(stdout, std::ptr::null_mut(), libc::_IOLBF, 0) };
    }
}

/// Whether any descriptor or path is, or has been, Zircon-backed.
#[inline]
pub fn is_active() -> bool {
    match STAGE.load(Acquire) {
        UNSTARTED => start(),
        stage => stage == ACTIVE,
    }
}

pub fn activate() {
    if !is_active() && STAGE.swap(ACTIVE, Release) != ACTIVE {
        extern "C" fn before() {
            shared::hold_for_fork();
        }
        extern "C" fn in_parent() {
            shared::release_after_fork();
        }
        extern "C" fn in_child() {
            shared::release_after_fork();
            wait::bell::forget_after_fork();
        }
        // SAFETY: the library is never unloaded.
        unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
    }
}

#[cold]
fn start() -> bool {
    // A sanitizer's runtime calls before glibc has an environment to show.
    if environment::array().is_null()
        || STAGE.compare_exchange(UNSTARTED, IDLE, Acquire, Relaxed).is_err()
    {
        return STAGE.load(Acquire) == ACTIVE;
    }
    // SAFETY: the call only reads the auxiliary vector.
    let is_privileged = unsafe { libc::getauxval(libc::AT_SECURE) } != 0;
    let [inherited, requested] = [handover::VARIABLE, binds::VARIABLE].map(environment::get);
    if !is_privileged && (inherited.is_some() || requested.is_some()) {
        host::shielded(|| take_over(inherited, requested));
    }
    STAGE.load(Acquire) == ACTIVE
}

fn take_over(inherited: Option<&[u8]>, requested: Option<&[u8]>) {
    if let Some(text) = inherited {
        environment::rewrite(handover::VARIABLE, None);
        HAS_INHERITED.store(handover::receive(text), Relaxed);
    }
    if let Some(value) = requested.filter(|value| binds::APPLIED.read(|applied| applied != value))
        && let Err(problem) = binds::apply(value)
    {
        // Carrying on would have the program write to whatever the host has at those paths.
        let message = format!("zirconia: {}: {problem}\n", binds::VARIABLE);
        let _ = rustix::io::write(rustix::stdio::stderr(), message.as_bytes());
        // SAFETY: the program has not started, so there is nothing to wind up.
        unsafe { libc::_exit(125) };
    }
}

/// Readies the process to have a child that shares its binds and gets copies of its handles.
pub fn prepare_for_child() {
    // If this fails, so does the first use of a bind, which can report it.
    let _ = daemon::serve_pending();
    if HAS_INHERITED.load(Relaxed) {
        // The kernel watches for forks from its first call on.
        zx::job_default();
    }
}

/// Runs in the child once every library's fork handler has, so that the kernel can be called.
pub fn finish_fork() {
    locks::forget_after_fork();
}
