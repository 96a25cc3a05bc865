//! The C interface of fdio and zxio, stated in Rust.
//!
//! Each module stands for one C header, which cbindgen writes from it. `libfdio` is checked against
//! these prototypes as it compiles.

#![no_std]
#![allow(non_camel_case_types, unsafe_code)]
// A struct without `repr(C)` is how cbindgen is told that a type is opaque.
#![allow(improper_ctypes)]

mod fdio;
mod zxio;

use core::ffi::{c_char, c_int, c_void};

pub use fdio::*;
use zircon_abi::*;
pub use zxio::*;
