//! Gives the library its soname, its C part, and a fingerprint of the code that lays out the arena.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const SONAME: &str = "libzircon.so.1";
const CODE_ORDER: &str = "first_call.ld";
const PANIC_SOURCE: &str = "src/syscalls/panic.c";

fn main() -> io::Result<()> {
    // Exit, fork and signal handlers point into the library, so it must never be unloaded.
    println!("cargo::rustc-link-arg=-Wl,-soname,{SONAME},-z,nodelete");
    link_soname()?;

    println!("cargo::rerun-if-changed={CODE_ORDER}");
    println!("cargo::rustc-link-arg=-T{}", fs::canonicalize(CODE_ORDER)?.display());

    println!("cargo::rerun-if-changed={PANIC_SOURCE}");
    cc::Build::new().file(PANIC_SOURCE).warnings_into_errors(true).compile("zx_panic");

    let mut hasher = DefaultHasher::new();
    for folder in ["src/arena", "src/object"] {
        println!("cargo::rerun-if-changed={folder}");
        hash_tree(Path::new(folder), &mut hasher)?;
    }
    println!("cargo::rustc-env=ARENA_LAYOUT={:016x}", hasher.finish());
    Ok(())
}

/// Lets programs that Cargo runs find the library under its soname.
fn link_soname() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let profile = out.ancestors().nth(3).expect("OUT_DIR is PROFILE/build/PACKAGE/out");
    match std::os::unix::fs::symlink("libzircon.so", profile.join("deps").join(SONAME)) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        other => other,
    }
}

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        return fs::read(path).map(|text| text.hash(hasher));
    }
    let mut entries: Vec<PathBuf> =
        fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_tree(entry, hasher))
}
