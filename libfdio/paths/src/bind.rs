//! `ZIRCONIA_BIND`: entries `PATH=DIR`, `PATH=DIR:ro` and `PATH=:memfs`, separated by `;`.

use crate::{escape, fits, simplify, unescape};

pub const VARIABLE: &str = "ZIRCONIA_BIND";

/// What to serve at a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Recipe {
    Folder { directory: Vec<u8>, is_writable: bool },
    Memory,
}

impl Recipe {
    pub fn is_writable(&self) -> bool {
        !matches!(self, Self::Folder { is_writable: false, .. })
    }

    /// The entry that binds this at the path `at`. It has no space in it.
    pub fn entry(&self, at: &[u8]) -> String {
        let source = match self {
            Self::Folder { directory, is_writable } => {
                escape(directory) + if *is_writable { "" } else { ":ro" }
            }
            Self::Memory => ":memfs".to_owned(),
        };
        format!("{}={source}", escape(at))
    }
}

/// The entries in a value of the variable.
pub fn entries(value: &[u8]) -> impl Iterator<Item = &[u8]> {
    value.split(|&byte| byte == b';').filter(|entry| !entry.is_empty())
}

/// The path, which is absolute and simplified, and what to serve there.
pub fn parse_entry(entry: &[u8]) -> Result<(Vec<u8>, Recipe), &'static str> {
    let text = |field| unescape(field).ok_or("% needs two hexadecimal digits, other than 00");
    let split = entry
        .iter()
        .position(|&byte| byte == b'=')
        .ok_or("expected PATH=DIR, PATH=DIR:ro or PATH=:memfs")?;
    let at = text(&entry[..split])?;
    if !at.starts_with(b"/") || !fits(&at) {
        return Err("PATH must be absolute, and not too long");
    }
    let (at, source) = (simplify(&at), &entry[split + 1..]);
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
