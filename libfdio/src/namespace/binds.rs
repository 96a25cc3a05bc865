//! `ZIRCONIA_BIND`: entries `PATH=DIR`, `PATH=DIR:ro` and `PATH=:memfs`, separated by `;`.

use std::sync::OnceLock;

use rustix::fs::OFlags;

use super::route::{self, Route};
use super::{Content, Namespace, cwd, path};
use crate::descriptor::Volume;
use crate::host;
use crate::prelude::*;

pub const VARIABLE: &str = "ZIRCONIA_BIND";

/// The value of the variable that this process's namespace already reflects.
pub static APPLIED: Shared<Vec<u8>> = Shared::new(Vec::new());

/// What to serve at a path.
#[derive(Clone)]
pub enum Recipe {
    /// `directory` is absolute.
    Folder {
        directory: Vec<u8>,
        is_writable: bool,
    },
    Memory,
}

impl Recipe {
    pub fn rights(&self) -> fio::Flags {
        let all = fio::PERM_READABLE | fio::PERM_EXECUTABLE;
        if matches!(self, Self::Folder { is_writable: false, .. }) {
            all
        } else {
            all | fio::PERM_WRITABLE
        }
    }

    /// A folder keeps the host's device number, so that tools know one file by either path.
    pub fn volume(&self, channel: &Channel) -> Volume {
        let device = match self {
            Self::Folder { directory, .. } => {
                rustix::fs::stat(&directory[..]).ok().map(|stat| stat.st_dev)
            }
            Self::Memory => super::volume_of(channel).ok().map(|volume| volume.device),
        };
        Volume {
            device: device.unwrap_or(0),
            lists_parent: true,
            is_writable: self.rights().contains(fio::PERM_WRITABLE),
        }
    }

    pub fn entry(&self, at: &[u8]) -> String {
        let source = match self {
            Self::Folder { directory, is_writable } => {
                path::escape(directory) + if *is_writable { "" } else { ":ro" }
            }
            Self::Memory => ":memfs".to_owned(),
        };
        format!("{}={source}", path::escape(at))
    }
}

pub fn parse_entry(entry: &[u8]) -> Result<(Vec<u8>, Recipe), &'static str> {
    let text = |field| path::unescape(field).ok_or("% needs two hexadecimal digits, other than 00");
    let split = entry
        .iter()
        .position(|&byte| byte == b'=')
        .ok_or("expected PATH=DIR, PATH=DIR:ro or PATH=:memfs")?;
    let at =
        path::clean(&text(&entry[..split])?).or(Err("PATH must be absolute, and not too long"))?;
    let source = &entry[split + 1..];
    if source == b":memfs" {
        return Ok((at, Recipe::Memory));
    }
    let read_only = source.strip_suffix(b":ro");
    let directory = read_only.unwrap_or(source);
    if directory.contains(&b':') {
        return Err("the only options are :ro and :memfs; write a colon in DIR as %3A");
    }
    Ok((at, Recipe::Folder { directory: text(directory)?, is_writable: read_only.is_none() }))
}

/// Binds a recipe, which is served when it is first needed.
pub fn bind_lazily(at: Vec<u8>, recipe: Recipe) -> Result<()> {
    Namespace::installed().bind(at, Content::Requested { root: OnceLock::new(), recipe })
}

/// Adds the binds in `value`. They take the place of inherited ones at the same paths.
pub fn apply(value: &[u8]) -> Result<(), String> {
    let mut bound: Vec<Vec<u8>> = Vec::new();
    let applied = APPLIED.replace(value.to_vec());
    let is_new = |entry: &&[u8]| {
        !entry.is_empty() && !applied.split(|&byte| byte == b';').any(|old| old == *entry)
    };
    for entry in value.split(|&byte| byte == b';').filter(is_new) {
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
