//! The Zircon kernel, as a library that every process of a system loads.
//!
//! Each layer calls only those below it:
//!
//! - `syscalls`: the C entry points.
//! - `object`: the kernel objects, in safe Rust.
//! - `arena`: the shared memory that holds them, and the transactions that change it.
//! - `host`: Linux.

mod arena;
mod host;
mod object;
mod syscalls;
#[cfg(test)]
mod trials;

use private_heap as _;

/// The vocabulary that every layer shares.
mod prelude {
    pub use zircon_abi::typed::{Rights, Signals, Status};
    pub use zircon_abi::*;

    pub type Result<T> = std::result::Result<T, Status>;

    /// Fails with `status` unless `condition` holds.
    #[inline]
    pub fn require(condition: bool, status: Status) -> Result<()> {
        if condition { Ok(()) } else { Err(status) }
    }
}
