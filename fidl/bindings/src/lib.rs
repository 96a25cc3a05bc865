//! One module for each bundled library that Rust code uses: `fuchsia_io`, `fuchsia_io1`,
//! `fuchsia_process` and those that they depend on.

include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
