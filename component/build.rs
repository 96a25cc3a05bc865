//! Links `libfdio.so`, whose `fdio_spawn` starts the programs. `zx` says which folder it is in.

use std::path::PathBuf;
use std::{env, io};

fn main() -> io::Result<()> {
    println!("cargo::rustc-link-lib=dylib=fdio");
    println!("cargo::rerun-if-changed=build.rs");

    // Programs that are run from Cargo's folders look for it under its soname.
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let profile = out.ancestors().nth(3).expect("OUT_DIR is PROFILE/build/PACKAGE/out");
    match std::os::unix::fs::symlink("libfdio.so", profile.join("deps/libfdio.so.1")) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        other => other,
    }
}
