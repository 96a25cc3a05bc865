//! Wording a file's error so that it says what to do next.

use std::io::{self, ErrorKind};
use std::path::Path;

pub fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {}", path.display(), on_writing(error))
}

pub fn on_writing(error: &io::Error) -> String {
    let advice = match error.kind() {
        ErrorKind::NotFound => "make its folder first",
        ErrorKind::IsADirectory => "name a file in it",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space, or write elsewhere",
        _ => "write elsewhere",
    };
    format!("{}: {advice}", cause(error))
}

pub fn on_opening(error: &io::Error) -> String {
    let advice = match error.kind() {
        ErrorKind::PermissionDenied => "check its mode, and those of the folders above it",
        _ => "check the path",
    };
    format!("{}: {advice}", cause(error))
}

/// Linux's words for `error`, without the number that Rust puts after them.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or_default().to_owned()
}
