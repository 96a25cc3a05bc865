//! The kernel objects.
//!
//! All of this runs inside [`transact`]. A method that takes a `Txn` expects its own object to be
//! locked, as looking up a handle leaves it, and locks any other object that it touches. Returning
//! an error undoes the whole transaction, so no failure needs cleaning up after.

pub mod base;
pub mod caller;
pub mod channel;
pub mod checks;
pub mod clock;
pub mod counter;
pub mod debuglog;
pub mod device;
pub mod event;
pub mod fifo;
pub mod futex;
pub mod handle;
pub mod handle_table;
pub mod iob;
pub mod kinds;
pub mod name;
mod ordering;
pub mod pager;
pub mod peer;
pub mod port;
pub mod pressure;
pub mod resource;
pub mod signals;
pub mod socket;
pub mod stream;
pub mod survey;
pub mod system;
pub mod task;
pub mod timer;
pub mod vmar;
pub mod vmo;
pub mod wait;

/// What the code of an object, or of a syscall, usually needs.
pub mod prelude {
    pub use super::base::{Behavior, Object, Progress};
    pub use super::caller::transact;
    pub use super::handle::Handle;
    pub use super::kinds::Kind;
    pub use super::name::Name;
    pub use super::peer::Peered;
    pub use super::task::Process;
    pub use crate::arena::{Field, Link, Linked, Links, List, Ref, Txn};
    pub use crate::host::user::{BytesIn, BytesOut, UserIn, UserOut};
    pub use crate::prelude::*;
}
