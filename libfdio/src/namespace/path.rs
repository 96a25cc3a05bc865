//! Paths as text, with this library's errors.

pub use fdio_paths::{below, escape, join, names, parent, push, simplify, unescape};

use crate::prelude::*;

const _: () = assert!(fdio_paths::MAX_NAME as u64 == fio::MAX_NAME_LENGTH);
const _: () = assert!(fdio_paths::MAX_PATH as u64 == fio::MAX_PATH_LENGTH);

pub fn check_length(path: &[u8]) -> Result<()> {
    require(fdio_paths::fits(path), Status::BAD_PATH)
}

/// An absolute path, simplified.
pub fn clean(path: &[u8]) -> Result<Vec<u8>> {
    require(path.starts_with(b"/"), Status::INVALID_ARGS)?;
    check_length(path).map(|()| simplify(path))
}
