//! Writes the C headers into `OUT_DIR`. A test holds `include/` against them, and `make headers`
//! copies them there. Also writes the tables of `src/abi`.

#[path = "src/abi/generate.rs"]
mod abi;
mod headers;

use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> headers::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    // The libraries, as they are installed and as Cargo leaves them.
    println!("cargo::rustc-link-arg-bins=-Wl,-rpath,$ORIGIN/../lib:$ORIGIN/deps");
    fs::write(out.join("abi.rs"), abi::tables(Path::new("libzircon/abi/src"))?)?;
    let include = out.join("include");
    if include.exists() {
        fs::remove_dir_all(&include)?;
    }
    let folders = headers::source_folders(Path::new("."))?;
    // The manifest changes when a crate is added.
    println!("cargo::rerun-if-changed=Cargo.toml");
    folders.iter().for_each(|folder| println!("cargo::rerun-if-changed={}", folder.display()));
    headers::generate(&folders, &out, &include)
}
