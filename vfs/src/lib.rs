//! Servers of `fuchsia.io`.
//!
//! A file system is a tree of [`Node`]s: a host folder ([`Server::host_node`]), [`memory`], or a
//! [`pseudo`] directory of files, services and remotes. A [`Server`] binds nodes to channels. Its
//! connections check rights and paths, so a node never sees either, and each of them answers both
//! today's protocol and the older `fuchsia.io1`.
//!
//! No server follows a symbolic link or accepts `..`, so a connection reaches only what is below it.
//!
//! This crate runs inside `libfdio`, which replaces libc's file functions, so it reaches the host
//! through `rustix`.

mod buffer;
mod connection;
mod entries;
mod host;
mod inbox;
mod lease;
pub mod memory;
pub mod name;
pub mod node;
mod open;
pub mod pacing;
pub mod pseudo;
mod rights;
mod server;
mod volume;
mod watcher;

pub use host::{Held, keep_descriptors_with};
pub use inbox::Inbox;
pub use lease::Lease;
pub use node::Node;
pub use open::OpenRequest;
pub use server::Server;

pub type Result<T, E = zx::Status> = std::result::Result<T, E>;

mod prelude {
    pub use std::cell::{Cell, RefCell};
    pub use std::rc::{Rc, Weak};

    pub use fidl_bindings::fuchsia_io::{self as fio, Flags, Operations};
    pub use fidl_bindings::fuchsia_io1 as fio1;
    pub use zx::prelude::*;
    pub use zx::{Channel, Status};

    pub use crate::Result;
    pub use crate::name::Name;
    pub use crate::node::*;

    pub fn require(condition: bool, error: Status) -> Result<()> {
        if condition { Ok(()) } else { Err(error) }
    }
}
