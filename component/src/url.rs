//! Component URLs, as text.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

/// What comes before the first colon, unless `url` is relative.
pub fn scheme(url: &str) -> Option<&str> {
    url.split_once(':').map(|(scheme, _)| scheme).filter(|it| !it.contains(['/', '#', '?']))
}

/// The package's part of `url`, and the manifest's path within the package.
pub fn split(url: &str) -> (&str, Option<&str>) {
    url.split_once('#').map_or((url, None), |(package, resource)| (package, Some(resource)))
}

/// What `relative` means in the manifest that `base` names: `#PATH` starts at the package's root,
/// and anything else at the manifest's folder.
pub fn join(base: &str, relative: &str) -> String {
    if relative.starts_with('#') {
        return format!("{}{relative}", split(base).0);
    }
    let folder = &base[..base.rfind(['/', '#']).map_or(0, |end| end + 1)];
    if !base.starts_with("file://") {
        return format!("{folder}{}", relative.trim_start_matches("./"));
    }
    // On the host, a path may lead to another package.
    let folder = if relative.starts_with('/') { "file://" } else { folder };
    format!("{}{relative}", folder.replacen('#', "/", 1))
}

/// `path` with `%XX` for each byte that a URL cannot hold.
pub fn escape(path: &Path) -> String {
    let escape_byte = |&byte: &u8| match byte.is_ascii_graphic() && !b"%#?".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.as_os_str().as_bytes().iter().map(escape_byte).collect()
}

/// Undoes [`escape`]. A `%` that no two hexadecimal digits follow stands for itself.
pub fn unescape(text: &str) -> PathBuf {
    let (mut rest, mut bytes) = (text.as_bytes(), Vec::new());
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16);
    while let Some(&first) = rest.first() {
        let (byte, length) = match (first, digit(rest.get(1)), digit(rest.get(2))) {
            (b'%', Some(high), Some(low)) => ((high << 4 | low) as u8, 3),
            _ => (first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    OsString::from_vec(bytes).into()
}
