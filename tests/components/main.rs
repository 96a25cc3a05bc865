//! `zirconia component`, with real processes.
//!
//! This program is also each of the components. In a manifest, `@NAME` stands for the keys of a
//! `program` that runs the same test again, where it takes the part given to `act("NAME", ...)`.

#[macro_use]
mod realm;
mod inside;

mod collections;
mod commands;
mod events;
mod faults;
mod programs;
mod providers;
mod storage;

mod prelude {
    pub use std::fs;

    pub use fidl_bindings::fuchsia_component::Error;
    pub use fidl_bindings::{fuchsia_io as fio, fuchsia_sys2 as fsys};
    pub use zx::prelude::*;
    pub use zx::{Channel, Signals, Status};

    pub use crate::inside::*;
    pub use crate::realm::*;
}
