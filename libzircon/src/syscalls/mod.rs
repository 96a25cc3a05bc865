//! The C entry points: each checks its arguments, calls an object and returns a status.

mod channel;
pub mod entry;
mod event;
mod handle;
mod info;
mod interpose;
mod object;
mod port;
mod property;
mod task;
mod unsupported;

mod prelude {
    pub use zircon_macros::{export, syscall};

    pub use crate::object::handle_table::{get, get_any};
    pub use crate::object::prelude::*;
}
