//! Compiles the test libraries.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use fidl_compiler::{ApiLevels, Source, compile, rust};

fn main() -> Result<(), Box<dyn Error>> {
    let read = |name| Source::read(&Path::new("libraries").join(name));
    let sources = vec![read("wire.fidl")?, read("protocols.fidl")?, read("names.fidl")?];
    let bindings = rust::generate(&compile(sources, &ApiLevels::default())?);
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("bindings.rs"), bindings)?;
    println!("cargo::rerun-if-changed=libraries");
    Ok(())
}
