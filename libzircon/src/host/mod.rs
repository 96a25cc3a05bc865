//! Everything that talks to Linux.
//!
//! System calls go straight to the kernel, not through glibc: that leaves `errno` alone, and keeps
//! clear of `libfdio`, which takes over glibc's file functions and calls back into this library.

#![allow(unsafe_code)]

pub mod backtrace;
pub mod binding;
pub mod checker;
pub mod clock;
pub mod descriptors;
pub mod dispatch;
pub mod fault;
pub mod futex;
pub mod hooks;
pub mod image;
pub mod library;
pub mod life;
pub mod machine;
pub mod memory;
pub mod peek;
pub mod process;
pub mod scheduling;
pub mod signal_stack;
pub mod spawn;
pub mod statistics;
pub mod step;
pub mod sync;
pub mod system_file;
pub mod thread;
pub mod tools;
pub mod tracer;
pub mod usage;
pub mod user;

#[cfg(target_arch = "x86_64")]
#[path = "x86_64/mod.rs"]
pub mod arch;

use rustix::io::Errno;

use crate::prelude::*;

/// The status for a host call that failed.
pub fn status_of(errno: Errno) -> Status {
    match errno {
        Errno::NOMEM | Errno::NOSPC => Status::NO_MEMORY,
        Errno::MFILE | Errno::NFILE | Errno::AGAIN | Errno::FBIG => Status::NO_RESOURCES,
        Errno::ACCESS | Errno::PERM => Status::ACCESS_DENIED,
        Errno::NOENT | Errno::NOTDIR | Errno::SRCH => Status::NOT_FOUND,
        Errno::FAULT | Errno::INVAL => Status::INVALID_ARGS,
        Errno::TOOBIG => Status::OUT_OF_RANGE,
        Errno::NAMETOOLONG => Status::BAD_PATH,
        Errno::BADF => Status::BAD_HANDLE,
        Errno::LOOP => Status::IO_INVALID,
        Errno::NOSYS | Errno::NOEXEC => Status::NOT_SUPPORTED,
        _ => Status::INTERNAL,
    }
}

/// Runs glibc code without disturbing the program's `errno`.
pub fn preserving_errno<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: glibc's errno location is valid for as long as the calling thread lives.
    let (errno, saved) = unsafe { (libc::__errno_location(), *libc::__errno_location()) };
    let result = work();
    // SAFETY: as above.
    unsafe { *errno = saved };
    result
}

/// All of a file, or as much as could be read.
fn read_file(path: &str) -> Vec<u8> {
    let file = rustix::fs::open(path, rustix::fs::OFlags::CLOEXEC, rustix::fs::Mode::empty());
    let (mut bytes, mut chunk) = (Vec::new(), [0u8; 1024]);
    while let Ok(Ok(count @ 1..)) = file.as_ref().map(|file| rustix::io::read(file, &mut chunk)) {
        bytes.extend_from_slice(&chunk[..count]);
    }
    bytes
}

/// Writes to the program's standard error, as much as it will take.
pub fn write_stderr(mut text: &[u8]) {
    while !text.is_empty() {
        match rustix::io::write(rustix::stdio::stderr(), text) {
            Ok(written) => text = &text[written..],
            Err(Errno::INTR) => {}
            Err(_) => return,
        }
    }
}

/// Reads from the program's standard input, waiting until there is something or it has ended.
pub fn read_stdin(room: &mut [u8]) -> Result<usize> {
    rustix::io::retry_on_intr(|| rustix::io::read(rustix::stdio::stdin(), &mut *room))
        .map_err(status_of)
}
