//! fdio for Linux: POSIX calls reach Zircon objects, and everything else goes on to glibc.
//!
//! Each layer uses only those after it, but for the few things that `upward` lists.
//!
//! - `api` exports `fdio_*` and `zxio_*`; `posix` exports libc's names in front of glibc's.
//! - `process` starts programs, and carries descriptors and the namespace into them.
//! - `namespace` decides where a path leads, and acts on those that lead into a bind.
//! - `serve` offers host files as Zircon objects.
//! - `descriptor` holds the open files and their numbers; `wait` blocks on them and on the host's.
//! - `object` is what can be open: a socket, a VMO, a `fuchsia.io` node, a program's own zxio.
//! - `boundary`, `shared`, `error` and `host` serve them all.
//!
//! `unsafe` is for where C's pointers come in (`api`, `posix`), for zxio's tables of functions
//! (`object`, `descriptor::io`), and for the calls into glibc that rustix lacks.

mod api;
mod boundary;
mod descriptor;
mod error;
mod host;
mod namespace;
mod object;
mod posix;
mod process;
mod serve;
mod shared;
mod upward;
mod wait;

use private_heap as _;

/// What most modules need.
mod prelude {
    pub use std::ffi::{CStr, CString, c_char, c_int, c_void};
    pub use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd, RawFd};
    pub use std::sync::Arc;
    pub use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

    pub use fdio_abi::*;
    pub use fidl_bindings::fuchsia_io as fio;
    pub use rustix::io::Errno;
    pub use zx::prelude::*;
    pub use zx::sys::*;
    pub use zx::{Channel, Handle, Rights, Signals, Status, Time};

    pub use crate::descriptor::Io;
    pub use crate::error::{Error, Result, fail, require};
    pub use crate::object::Object;
    pub use crate::shared::Shared;
}
