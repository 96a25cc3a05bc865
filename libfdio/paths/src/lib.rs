//! Paths as text.

pub mod bind;

/// The limits of `fuchsia.io`, in bytes.
pub const MAX_NAME: usize = 255;
pub const MAX_PATH: usize = 4095;

/// The components, without empty ones.
#[inline]
pub fn names(path: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    path.split(|&byte| byte == b'/').filter(|name| !name.is_empty())
}

pub fn push(path: &mut Vec<u8>, name: &[u8]) {
    if !path.is_empty() && !path.ends_with(b"/") {
        path.push(b'/');
    }
    path.extend_from_slice(name);
}

pub fn join(directory: &[u8], name: &[u8]) -> Vec<u8> {
    let mut path = directory.to_vec();
    push(&mut path, name);
    path
}

/// The directory of an absolute, clean path. The root is its own.
pub fn parent(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|&byte| byte == b'/').unwrap_or(0).max(1)]
}

/// The rest of `path` if it is at or below `directory`. Both are absolute and clean.
#[inline]
pub fn below<'a>(path: &'a [u8], directory: &[u8]) -> Option<&'a [u8]> {
    let rest = path.strip_prefix(directory)?;
    if rest.is_empty() || directory == b"/" { Some(rest) } else { rest.strip_prefix(b"/") }
}

/// Whether neither `path` nor any name in it is too long.
pub fn fits(path: &[u8]) -> bool {
    path.len() <= MAX_PATH && names(path).all(|name| name.len() <= MAX_NAME)
}

/// `path` with `.`, spare slashes and each `..` that can be taken out.
pub fn simplify(path: &[u8]) -> Vec<u8> {
    let (is_absolute, mut kept) = (path.starts_with(b"/"), Vec::<&[u8]>::new());
    for name in names(path).filter(|&name| name != b".") {
        match kept.last() {
            Some(&last) if name == b".." && last != b".." => drop(kept.pop()),
            None if name == b".." && is_absolute => {}
            _ => kept.push(name),
        }
    }
    let start: &[u8] = if is_absolute {
        b"/"
    } else if kept.is_empty() {
        b"."
    } else {
        b""
    };
    [start, &kept.join(&b'/')].concat()
}

/// Writes as `%XX` each byte that is not plainly part of a path.
pub fn escape(path: &[u8]) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/._".contains(&byte);
    let spell = |&byte: &u8| {
        if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") }
    };
    path.iter().map(spell).collect()
}

/// Undoes [`escape`]. No path has a zero byte.
pub fn unescape(mut text: &[u8]) -> Option<Vec<u8>> {
    let mut path = Vec::new();
    loop {
        let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
        let byte;
        (byte, text) = match text {
            [] => return Some(path),
            [b'%', high, low, rest @ ..] => (digit(*high)? << 4 | digit(*low)?, rest),
            [b'%', ..] => return None,
            [byte, rest @ ..] => (*byte, rest),
        };
        path.push(Some(byte).filter(|&byte| byte != 0)?);
    }
}
