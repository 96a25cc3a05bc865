//! Zircon's C interface, stated in Rust.
//!
//! Each module stands for one C header, which cbindgen writes from it. `libzircon` is checked
//! against these prototypes as it compiles, and the `zx` crate calls through them. Only [`typed`]
//! and [`survey`] have no C counterpart.

#![no_std]
#![allow(non_camel_case_types, non_upper_case_globals, unsafe_code)]

mod dlfcn;
mod errors;
mod exception;
mod features;
mod fidl;
mod limits;
mod private;
mod process;
mod processargs;
mod rights;
mod status;
mod string_view;
pub mod survey;
mod sync;
mod syscalls;
mod syscalls_next;
mod threads;
mod time;
pub mod typed;
mod types;
mod utc;

use core::ffi::{c_char, c_int, c_ulong, c_void};

pub use dlfcn::*;
pub use errors::*;
pub use exception::*;
pub use features::*;
pub use fidl::*;
pub use limits::*;
pub use private::*;
pub use process::*;
pub use processargs::*;
pub use rights::*;
pub use status::*;
pub use string_view::*;
pub use sync::*;
pub use syscalls::*;
pub use syscalls_next::*;
pub use threads::*;
pub use time::*;
pub use types::*;
pub use utc::*;
