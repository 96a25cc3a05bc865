//! Makes the C headers from the modules of every `*/abi` crate, one cbindgen run to a header.
//!
//! A module whose first line is ``//! `<lib/name.h>`: summary`` becomes that header. What cbindgen
//! cannot say goes in a `.h` file beside the module. There, the line `// cbindgen:declarations`
//! marks the place of the generated part; a file without it follows `<zircon/types.h>` and the
//! generated part. These doc comments steer single items:
//!
//! - `cbindgen:ignore` leaves the item to the hand-written part.
//! - `cbindgen:anonymous` makes a struct or union an anonymous member wherever it is a field.
//! - `cbindgen:int` makes a constant a plain `int` in C, whatever type suits Rust.

mod constants;
mod declarations;
mod unit;

use std::fs;
use std::path::{Path, PathBuf};

use constants::Aliases;
use unit::Unit;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The source folders of the `*/abi` crates below `root`.
pub fn source_folders(root: &Path) -> Result<Vec<PathBuf>> {
    let folders = entries(root)?.into_iter().map(|entry| entry.join("abi/src"));
    Ok(folders.filter(|folder| folder.is_dir()).collect())
}

/// Writes the headers of the modules in `folders` below `include`.
pub fn generate(folders: &[PathBuf], scratch: &Path, include: &Path) -> Result<()> {
    let mut units: Vec<Unit> = Vec::new();
    folders.iter().try_for_each(|folder| load_units(folder, scratch, &mut units))?;
    let aliases = Aliases::of(units.iter().map(|unit| &unit.bindings));
    for mut unit in units {
        constants::spell_types(&mut unit.bindings, &aliases);
        let path = include.join(&unit.header);
        fs::create_dir_all(path.parent().unwrap_or(include))?;
        fs::write(path, unit.render()?)?;
    }
    Ok(())
}

fn load_units(path: &Path, scratch: &Path, units: &mut Vec<Unit>) -> Result<()> {
    if path.is_dir() {
        return entries(path)?.iter().try_for_each(|entry| load_units(entry, scratch, units));
    }
    if path.extension().is_some_and(|extension| extension == "rs") {
        let unit = Unit::load(path, scratch);
        units.extend(unit.map_err(|error| format!("{}: {error}", path.display()))?);
    }
    Ok(())
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.sort();
    Ok(paths)
}
