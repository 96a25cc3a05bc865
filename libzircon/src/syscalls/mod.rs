//! The C entry points: each checks its arguments, calls an object and returns a status.

mod c11;
mod channel;
mod clock;
mod counter;
mod debug;
mod dlfcn;
mod dma;
pub mod entry;
mod event;
mod exception;
mod fifo;
mod futex;
mod handle;
mod info;
mod interpose;
mod interrupt;
mod iob;
mod job;
mod memory_info;
mod names;
mod object;
mod onward;
mod pager;
mod panic;
mod port;
mod process;
mod profile;
mod property;
mod pthread;
mod resource;
mod restricted;
mod socket;
mod stream;
mod survey;
mod sync;
mod system;
mod system_info;
mod task;
mod thread;
mod time;
mod timer;
mod trace;
mod unsupported;
mod vmar;
mod vmo;

mod prelude {
    pub use zircon_macros::{export, syscall};

    pub use crate::object::handle_table::{get, get_any};
    pub use crate::object::prelude::*;
    pub use crate::object::task::policy;
}
