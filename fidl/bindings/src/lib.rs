//! One module for each bundled library that Rust code uses: `fuchsia_io`, `fuchsia_io1`,
//! `fuchsia_process`, `fuchsia_sys2` and the others in `build.rs`, and those that they depend on.

include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
