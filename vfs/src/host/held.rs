//! The descriptors that a server keeps open, which the program around it must not close.

use std::os::fd::{AsFd, OwnedFd};
use std::sync::OnceLock;

use rustix::io::Errno;

/// A descriptor that is closed when this is dropped.
pub type Held = Box<dyn AsFd + Send + Sync>;

type Keeper = fn(OwnedFd) -> Result<Held, Errno>;

static KEEPER: OnceLock<Keeper> = OnceLock::new();

/// Says that the servers run inside somebody else's program, which may close or replace any number
/// that it does not know. Each descriptor that they open then goes to `keeper`.
pub fn keep_descriptors_with(keeper: Keeper) {
    KEEPER.get_or_init(|| keeper);
}

pub fn hold(fd: OwnedFd) -> Result<Held, Errno> {
    match KEEPER.get() {
        Some(keeper) => keeper(fd),
        None => Ok(Box::new(fd)),
    }
}
