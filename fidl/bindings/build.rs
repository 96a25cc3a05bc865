//! Compiles the bundled libraries that Rust code uses.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use fidl_compiler::{ApiLevels, Source, compile, rust};

const LIBRARIES: [&str; 6] = [
    "fuchsia.io",
    "fuchsia.io1",
    "fuchsia.process",
    "fuchsia.process.lifecycle",
    "fuchsia.component.runner",
    "fuchsia.sys2",
];

fn main() -> Result<(), Box<dyn Error>> {
    let sources = LIBRARIES.into_iter().flat_map(Source::bundled).collect();
    let program = compile(sources, &ApiLevels::default())?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("bindings.rs"), rust::generate(&program))?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
