//! fdio for Linux: descriptors, namespaces and spawning, over `libzircon.so`.

mod api;
mod error;
mod spawn;

/// What most modules need.
mod prelude {
    pub use std::ffi::{CStr, c_char};
    pub use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd, RawFd};

    pub use fdio_abi::*;
    pub use rustix::io::Errno;
    pub use zx::prelude::*;
    pub use zx::sys::*;
    pub use zx::{Handle, Rights, Status};

    pub use crate::error::{Convert, Result, require};
}
