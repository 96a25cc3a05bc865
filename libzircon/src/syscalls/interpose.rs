//! The few places where the library steps between the program and glibc.
//!
//! A program that closes or overwrites descriptors wholesale must not cut itself off from its
//! system, and one that installs a signal handler must not displace the library's.
//! Nor may it block the faults that bad pointers raise, or `fork` a child that lacks its handles.
//! One that calls `munmap` or `mprotect` on a VMO's mapping means the root VMAR to know of it.
//! And one that ends with `_exit` is still checked for leaks.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};
use std::mem;

use libc::{sighandler_t, sigset_t};
use rustix::io::Errno;

use super::onward::next;
use crate::host::{descriptors, fault, memory};
use crate::object::checks;
use crate::object::task::{fork, membership};
use crate::object::vmar::{self, Access};
use crate::prelude::Status;

#[used]
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = {
    extern "C" fn on_load() {
        fork::watch_for_forks();
        membership::watch_for_exit();
        membership::join_if_watched();
    }
    on_load
};

fn fail(errno: c_int) -> c_int {
    // SAFETY: glibc's errno location is valid for as long as the calling thread lives.
    unsafe { *libc::__errno_location() = errno };
    -1
}

/// It may unwind because it is a point at which glibc cancels threads.
#[unsafe(no_mangle)]
extern "C-unwind" fn close(fd: c_int) -> c_int {
    if descriptors::is_internal(fd) {
        return fail(libc::EBADF);
    }
    if descriptors::has_private_table() {
        // The number means nothing to the libraries that follow the program's descriptors.
        // SAFETY: the caller gives the descriptor up.
        unsafe { rustix::io::close(fd) };
        return 0;
    }
    memory::file::disown(fd as u32..=fd as u32);
    next!(c"close", fn(fd: c_int) -> c_int)
}

#[unsafe(no_mangle)]
extern "C" fn close_range(first: c_uint, last: c_uint, flags: c_int) -> c_int {
    if first > last {
        return fail(libc::EINVAL);
    }
    memory::file::disown(first..=last);
    let mut kept = descriptors::numbers();
    kept.sort_unstable();
    let failed = descriptors::gaps(first..=last, &kept).any(|gap| {
        let (first, last) = gap.into_inner();
        next!(c"close_range", fn(first: c_uint, last: c_uint, flags: c_int) -> c_int) != 0
    });
    -c_int::from(failed)
}

#[unsafe(no_mangle)]
extern "C" fn closefrom(first: c_int) {
    let above = descriptors::numbers().into_iter().fold(first, |above, fd| above.max(fd + 1));
    let first = first.max(0);
    if first < above && close_range(first as c_uint, above as c_uint - 1, 0) != 0 {
        (first..above).for_each(|fd| _ = close(fd));
    }
    next!(c"closefrom", fn(above: c_int) -> ());
}

#[unsafe(no_mangle)]
extern "C" fn dup2(from: c_int, to: c_int) -> c_int {
    make_way(from, to).unwrap_or_else(|| next!(c"dup2", fn(from: c_int, to: c_int) -> c_int))
}

#[unsafe(no_mangle)]
extern "C" fn dup3(from: c_int, to: c_int, flags: c_int) -> c_int {
    make_way(from, to)
        .unwrap_or_else(|| next!(c"dup3", fn(from: c_int, to: c_int, flags: c_int) -> c_int))
}

/// Frees the number `to` for the program. Returns the result of the `dup` if it is already known.
fn make_way(from: c_int, to: c_int) -> Option<c_int> {
    if descriptors::is_internal(from) {
        return Some(fail(libc::EBADF));
    }
    memory::file::disown(to as u32..=to as u32);
    descriptors::vacate(to).err().map(|errno| fail(errno.raw_os_error()))
}

#[unsafe(no_mangle)]
extern "C" fn fork() -> libc::pid_t {
    fork::whole_or_not_at_all(|| next!(c"fork", fn() -> libc::pid_t)).unwrap_or_else(|status| {
        fail(if status == Status::NO_MEMORY { libc::ENOMEM } else { libc::EAGAIN })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn munmap(address: *mut c_void, len: usize) -> c_int {
    if vmar::posix::before_munmap(address.addr() as u64, len as u64).is_err() {
        return fail(libc::EINVAL);
    }
    next!(c"munmap", fn(address: *mut c_void, len: usize) -> c_int)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn mprotect(address: *mut c_void, len: usize, access: c_int) -> c_int {
    let known = Access::from_bits(access as u32).filter(|_| len > 0);
    match known.and_then(|known| vmar::posix::mprotect(address.addr() as u64, len as u64, known)) {
        None => next!(c"mprotect", fn(address: *mut c_void, len: usize, access: c_int) -> c_int),
        Some(Ok(())) => 0,
        Some(Err(Status::ACCESS_DENIED)) => fail(libc::EACCES),
        Some(Err(Status::INVALID_ARGS)) => fail(libc::EINVAL),
        Some(Err(_)) => fail(libc::ENOMEM),
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn sigaction(
    signal: c_int,
    new: *const libc::sigaction,
    old: *mut libc::sigaction,
) -> c_int {
    // SAFETY: the program passes each pointer valid or null, as glibc requires.
    unsafe {
        let new = new.as_ref().copied();
        let previous = fault::exchange_program_action(signal, new);
        let Some(previous) = previous.or_else(|| fault::mask::exchange_action(signal, new)) else {
            return -1;
        };
        if let Some(old) = old.as_mut() {
            *old = previous;
        }
    }
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pthread_sigmask(
    how: c_int,
    new: *const sigset_t,
    old: *mut sigset_t,
) -> c_int {
    // SAFETY: the program passes the new mask valid or null, as glibc requires.
    unsafe { fault::mask::change(how, new, old) }.map_or_else(Errno::raw_os_error, |()| 0)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn sigprocmask(how: c_int, new: *const sigset_t, old: *mut sigset_t) -> c_int {
    // SAFETY: as above.
    unsafe { fault::mask::change(how, new, old) }.map_or_else(|it| fail(it.raw_os_error()), |()| 0)
}

#[unsafe(no_mangle)]
extern "C" fn signal(signal: c_int, handler: sighandler_t) -> sighandler_t {
    set_fault_handler(signal, handler, libc::SA_RESTART).unwrap_or_else(|| {
        next!(c"signal", fn(signal: c_int, handler: sighandler_t) -> sighandler_t)
    })
}

/// What `signal` stands for under `-std=c11` and its kind.
#[unsafe(no_mangle)]
extern "C" fn __sysv_signal(signal: c_int, handler: sighandler_t) -> sighandler_t {
    set_fault_handler(signal, handler, libc::SA_RESETHAND | libc::SA_NODEFER).unwrap_or_else(|| {
        next!(c"__sysv_signal", fn(signal: c_int, handler: sighandler_t) -> sighandler_t)
    })
}

fn set_fault_handler(signal: c_int, handler: sighandler_t, flags: c_int) -> Option<sighandler_t> {
    // SAFETY: an all-zero `sigaction` is valid, and has an empty mask.
    let action =
        libc::sigaction { sa_sigaction: handler, sa_flags: flags, ..unsafe { mem::zeroed() } };
    let action = (handler != libc::SIG_ERR).then_some(action)?;
    fault::exchange_program_action(signal, Some(action)).map(|previous| previous.sa_sigaction)
}

/// It does not go on to glibc's, as finding that is unsafe in a signal handler or after `vfork`.
#[unsafe(no_mangle)]
extern "C" fn _exit(status: c_int) -> ! {
    checks::review_exit();
    crate::host::process::exit(status as u8)
}

#[unsafe(no_mangle)]
extern "C" fn _Exit(status: c_int) -> ! {
    checks::review_exit();
    crate::host::process::exit(status as u8)
}
