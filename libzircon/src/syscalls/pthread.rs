//! The Zircon side of glibc's threads: listing them as they are made, and `<zircon/threads.h>`.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_ulong, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, Ordering};

use libc::{pthread_attr_t, pthread_t};

use super::c11;
use super::onward::{self, first, next};
use super::prelude::*;
use super::task::handle_or_invalid;
use crate::host::arch::stack::{self, dispatch_by};
use crate::host::arch::{frame, gate};
use crate::host::library::find_next;
use crate::host::tools::{self, tsan};
use crate::host::{futex, preserving_errno, thread};
use crate::object::task::lifetime::{self, Arrival};
use crate::object::task::{Thread, membership};

/// A C11 thread's routine returns an `int`, in the same register.
type Routine = unsafe extern "C-unwind" fn(*mut c_void) -> *mut c_void;

/// Whether glibc's threads are known to come through here. They do not if the library was loaded
/// after it.
static IS_INTERPOSED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// What `thrd_set_zx_create_handles` last set, here or in the thread's creator.
    static CREATE_HANDLES: Cell<Option<thrd_zx_create_handles_t>> = const { Cell::new(None) };
}

/// What a new thread is to run.
struct Launch {
    routine: Routine,
    argument: *mut c_void,
    handles: Option<thrd_zx_create_handles_t>,
    arrival: Cell<Arrival>,
    /// Zero until its creator has listed it and set `arrival`.
    listed: AtomicU32,
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pthread_create(
    out: *mut pthread_t,
    attributes: *const pthread_attr_t,
    routine: Routine,
    argument: *mut c_void,
) -> c_int {
    let create = |out: *mut pthread_t, routine: Routine, argument: *mut c_void| {
        next!(
            c"pthread_create",
            fn(
                out: *mut pthread_t,
                attributes: *const pthread_attr_t,
                routine: Routine,
                argument: *mut c_void,
            ) -> c_int
        )
    };
    // A sanitizer passes the program's threads on with an argument, and starts its own without.
    if thread::is_starting_own() || argument.is_null() && tools::has_sanitizer() {
        return create(out, routine, argument);
    }
    // SAFETY: the arguments are the program's, for the call that it meant.
    unsafe { launch(out, routine, argument, create) }.unwrap_or(libc::EPERM)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn thrd_create(
    out: *mut pthread_t,
    routine: Routine,
    argument: *mut c_void,
) -> c_int {
    // A sanitizer learns of a thread only from `pthread_create`.
    if tools::has_sanitizer() {
        let attributes = ptr::null();
        return c11::result_of(first!(
            c"pthread_create",
            fn(
                out: *mut pthread_t,
                attributes: *const pthread_attr_t,
                routine: Routine,
                argument: *mut c_void,
            ) -> c_int
        ));
    }
    let create = |out: *mut pthread_t, routine: Routine, argument: *mut c_void| {
        next!(
            c"thrd_create",
            fn(out: *mut pthread_t, routine: Routine, argument: *mut c_void) -> c_int
        )
    };
    // SAFETY: as in `pthread_create`.
    unsafe { launch(out, routine, argument, create) }.unwrap_or(c11::ERROR)
}

/// Makes a thread that waits to be listed before it runs. Returns what `create` does, unless the
/// thread is meant for another process.
///
/// # Safety
/// `out` must be writable.
unsafe fn launch(
    out: *mut pthread_t,
    routine: Routine,
    argument: *mut c_void,
    create: impl FnOnce(*mut pthread_t, Routine, *mut c_void) -> c_int,
) -> Option<c_int> {
    let handles = CREATE_HANDLES.get();
    if let Some(handles) = handles {
        let is_own = transact(|tx| {
            let process = get::<Process>(tx, handles.process, Rights::MANAGE_THREAD)?;
            Ok(process.koid() == Process::current(tx).koid())
        });
        is_own.ok().filter(|&is_own| is_own)?;
    }
    IS_INTERPOSED.store(true, Ordering::Relaxed);
    onward::find_all();
    let (arrival, listed) = (Cell::new(Arrival::Early), AtomicU32::new(0));
    let launch = Box::into_raw(Box::new(Launch { routine, argument, handles, arrival, listed }));
    let result = create(out, run, launch.cast());
    // SAFETY: the new thread does not run, or free the record, until it has been listed.
    unsafe {
        if result != 0 {
            drop(Box::from_raw(launch));
            return Some(result);
        }
        let arrival = preserving_errno(|| thread::tid_of(*out).map(lifetime::register));
        (*launch).arrival.set(arrival.unwrap_or(Arrival::Early));
        futex::post(&raw const (*launch).listed, 1);
    }
    Some(0)
}

unsafe extern "C-unwind" fn run(launch: *mut c_void) -> *mut c_void {
    // SAFETY: the record is this thread's once it has been listed. Nothing here needs dropping if
    // the routine ends the thread by unwinding.
    unsafe {
        futex::await_post(&(*launch.cast::<Launch>()).listed);
        let Launch { routine, argument, handles, arrival, .. } =
            *Box::from_raw(launch.cast::<Launch>());
        CREATE_HANDLES.set(handles);
        // A sanitizer sets the thread up inside `routine`.
        tsan::unseen(|| preserving_errno(|| lifetime::arrive(arrival.get())));
        routine(argument)
    }
}

/// A function to jump to, and its second argument.
#[repr(C)]
struct Exit(*const c_void, *mut c_void);

macro_rules! exit_functions {
    ($($name:ident $symbol:literal),*) => {$(
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C-unwind" fn $name() -> ! {
            dispatch_by!($name::choose)
        }

        mod $name {
            pub(super) extern "C" fn choose() -> super::Exit {
                static ADDRESS: super::AtomicPtr<super::c_void> = super::AtomicPtr::new(super::ptr::null_mut());
                super::choose_exit(super::find_next(&ADDRESS, $symbol))
            }
        }
    )*};
}

exit_functions!(pthread_exit c"pthread_exit", thrd_exit c"thrd_exit");

/// An exception handler often ends a thread by pointing it at one of these functions. Fuchsia's do
/// not unwind the stack, and glibc's must not try to with what is on it then.
fn choose_exit(glibcs: *mut c_void) -> Exit {
    if gate::is_raw() {
        gate::retire_raw();
    }
    lifetime::expect_end();
    let outermost = stack::call_as_outermost as *const c_void;
    Exit(if frame::was_redirected() { outermost } else { glibcs }, glibcs)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pthread_setname_np(thread: pthread_t, name: *const c_char) -> c_int {
    let result = next!(c"pthread_setname_np", fn(thread: pthread_t, name: *const c_char) -> c_int);
    if result == 0 && membership::has_joined() {
        // SAFETY: glibc has just read the string.
        let name = Name::new(unsafe { CStr::from_ptr(name) }.to_bytes());
        let _ = transact(|tx| {
            let thread = find(tx, thread)?;
            thread.lock(tx).map(|()| thread.name().map(|field| field.set(tx, name)))
        });
    }
    result
}

#[export]
fn thrd_get_zx_handle(thread: c_ulong) -> zx_handle_t {
    handle_or_invalid(|tx| find(tx, thread)?.own_handle(tx))
}

fn find(tx: &Txn, thread: pthread_t) -> Result<&'static Thread> {
    let (process, tid) = (Process::current(tx), thread::tid_of(thread).ok_or(Status::NOT_FOUND)?);
    match Thread::find(tx, process, tid)? {
        Some(thread) => Ok(thread),
        None if IS_INTERPOSED.load(Ordering::Relaxed) => Err(Status::NOT_FOUND),
        None => Thread::record(tx, process, tid),
    }
}

#[export]
fn thrd_get_zx_create_handles() -> thrd_zx_create_handles_t {
    CREATE_HANDLES.get().unwrap_or_else(|| {
        let vmar = handle_or_invalid(|tx| Process::current(tx).root_vmar_handle(tx));
        thrd_zx_create_handles_t {
            process: handle_or_invalid(|tx| Process::current(tx).own_handle(tx)),
            machine_stack_vmar: vmar,
            security_stack_vmar: vmar,
            thread_block_vmar: vmar,
        }
    })
}

#[export]
fn thrd_set_zx_create_handles(handles: thrd_zx_create_handles_t) -> thrd_zx_create_handles_t {
    let earlier = thrd_get_zx_create_handles();
    CREATE_HANDLES.set(Some(handles));
    earlier
}

#[export]
fn thrd_get_zx_process() -> zx_handle_t {
    thrd_get_zx_create_handles().process
}

#[export]
fn thrd_set_zx_process(process: zx_handle_t) -> zx_handle_t {
    let handles = thrd_zx_create_handles_t { process, ..thrd_get_zx_create_handles() };
    thrd_set_zx_create_handles(handles).process
}
