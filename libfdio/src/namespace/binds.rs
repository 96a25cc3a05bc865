//! Putting what `ZIRCONIA_BIND` asks for into the namespace.

use std::sync::OnceLock;

use fdio_paths::bind::entries;
pub use fdio_paths::bind::{Recipe, VARIABLE, parse_entry};
use rustix::fs::OFlags;

use super::route::{self, Route};
use super::{Content, Namespace, cwd, path};
use crate::descriptor::Volume;
use crate::host;
use crate::prelude::*;

/// The value of the variable that this process's namespace already reflects.
pub static APPLIED: Shared<Vec<u8>> = Shared::new(Vec::new());

pub fn rights(recipe: &Recipe) -> fio::Flags {
    let all = fio::PERM_READABLE | fio::PERM_EXECUTABLE;
    if recipe.is_writable() { all | fio::PERM_WRITABLE } else { all }
}

/// A folder keeps the host's device number, so that tools know one file by either path.
pub fn volume(recipe: &Recipe, channel: &Channel) -> Volume {
    let device = match recipe {
        Recipe::Folder { directory, .. } => {
            rustix::fs::stat(&directory[..]).ok().map(|stat| stat.st_dev)
        }
        Recipe::Memory => super::volume_of(channel).ok().map(|volume| volume.device),
    };
    Volume { device: device.unwrap_or(0), lists_parent: true, is_writable: recipe.is_writable() }
}

/// Binds a recipe, which is served when it is first needed.
pub fn bind_lazily(at: Vec<u8>, recipe: Recipe) -> Result<()> {
    Namespace::installed().bind(at, Content::Requested { root: OnceLock::new(), recipe })
}

/// Adds the binds in `value`. They take the place of inherited ones at the same paths.
pub fn apply(value: &[u8]) -> Result<(), String> {
    let mut bound: Vec<Vec<u8>> = Vec::new();
    let applied = APPLIED.replace(value.to_vec());
    for entry in entries(value).filter(|entry| entries(&applied).all(|old| old != *entry)) {
        apply_entry(entry, &mut bound)
            .map_err(|problem| format!("{}: {problem}", String::from_utf8_lossy(entry)))?;
    }

    // A program started inside a bind must not go on using the host directory that it covers.
    if !bound.is_empty()
        && !cwd::is_zircon()
        && let Ok(here) = host::path_of(libc::AT_FDCWD)
        && bound.iter().any(|at| path::below(&here, at).is_some())
        && let Ok(Route::Zircon(mut target)) = route::route(libc::AT_FDCWD, &here, 0)
    {
        let _ = target.open_directory().and_then(cwd::enter);
    }
    Ok(())
}

fn apply_entry(entry: &[u8], bound: &mut Vec<Vec<u8>>) -> Result<(), String> {
    let (at, mut recipe) = parse_entry(entry)?;
    if let Recipe::Folder { directory, .. } = &mut recipe {
        let opened = host::open(&directory[..], OFlags::PATH | OFlags::DIRECTORY);
        let describe = |error: Error| std::io::Error::from(error.errno).to_string();
        *directory = opened.and_then(|fd| host::path_of(fd.as_raw_fd())).map_err(describe)?;
    }
    if !bound.contains(&at) {
        let _ = Namespace::installed().unbind(&at);
    }
    bound.push(at.clone());
    bind_lazily(at, recipe).or(Err("PATH is at, above or below another bind".to_owned()))
}
