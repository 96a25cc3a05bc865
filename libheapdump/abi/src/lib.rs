//! The C interface of `libheapdump`, stated in Rust. cbindgen writes a header from each module.

#![no_std]
#![allow(non_camel_case_types, unsafe_code)]

mod snapshot;
mod stats;

pub use snapshot::*;
pub use stats::*;
