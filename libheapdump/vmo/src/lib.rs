//! The two VMOs in which a process describes its heap, laid out byte for byte as on Fuchsia.
//!
//! [`allocations_table_v1`] lists the live blocks, and is read from a snapshot.
//! [`resources_table_v1`] holds their stack traces and threads. It only grows, and is read live.

pub mod allocations_table_v1;
mod index;
pub mod mapping;
pub mod resources_table_v1;
pub mod stack_trace_compression;

use std::fmt;

/// Ends a chain, in both tables.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    BufferTooSmall,
    BufferTooBig,
    OutOfSpace,
    InvalidInput,
    SyscallFailed(zx::Status),
}

impl From<zx::Status> for Error {
    fn from(status: zx::Status) -> Self {
        Self::SyscallFailed(status)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BufferTooSmall => f.write_str("too small for a table"),
            Self::BufferTooBig => f.write_str("too big for a table"),
            Self::OutOfSpace => f.write_str("the table is full"),
            Self::InvalidInput => f.write_str("the table is corrupt"),
            Self::SyscallFailed(status) => write!(f, "a Zircon call failed with {status}"),
        }
    }
}

impl std::error::Error for Error {}
