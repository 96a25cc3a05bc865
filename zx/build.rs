//! Links `libzircon.so`, so that a process has one kernel however many libraries use this crate.

use std::env;
use std::path::PathBuf;

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let profile = out.ancestors().nth(3).expect("OUT_DIR is PROFILE/build/PACKAGE/out");
    println!("cargo::rustc-link-search=native={}", profile.join("deps").display());
    println!("cargo::rustc-link-lib=dylib=zircon");
    println!("cargo::rerun-if-changed=build.rs");
}
