//! What names, paths and URLs may look like. Each check fails with its complaint.

use fidl_bindings::{fuchsia_component as fcomponent, fuchsia_io as fio, fuchsia_url as furl};

pub const MAX_NAME: usize = fcomponent::MAX_NAME_LENGTH as usize;

type Checked = Result<(), String>;

/// `text` as a message shows it: in backquotes, on one line, and not too long.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 120;
    let shown: String = text.chars().take(SHOWN).flat_map(char::escape_debug).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// `a`, `b` or `c`.
pub fn alternatives(words: &[&str]) -> String {
    let quoted: Vec<String> = words.iter().map(|word| format!("`{word}`")).collect();
    match quoted.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} or {last}", rest.join(", ")),
        _ => quoted.concat(),
    }
}

pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_-.".contains(character)
}

pub fn capability(name: &str) -> Checked {
    length("name", name, MAX_NAME)?;
    alphabet("name", name, "A-Z, a-z, 0-9, `_`, `-` and `.`", is_name_character)
}

/// The name of a child, a collection or an environment.
pub fn child(name: &str) -> Checked {
    length("name", name, MAX_NAME)?;
    let is_allowed = |it: char| is_name_character(it) && !it.is_ascii_uppercase();
    alphabet("name", name, "a-z, 0-9, `_`, `-` and `.`", is_allowed)
}

pub fn path(path: &str) -> Checked {
    match path.strip_prefix('/') {
        Some(rest) => segments(path, rest),
        None => Err(format!("the path {} must start with `/`", quoted(path))),
    }
}

pub fn relative_path(path: &str) -> Checked {
    if path.starts_with('/') {
        return Err(format!("the path {} must not start with `/`", quoted(path)));
    }
    segments(path, path)
}

pub fn scheme(scheme: &str) -> Checked {
    length("URL scheme", scheme, fcomponent::MAX_URL_SCHEME_LENGTH as usize)?;
    if !scheme.starts_with(|it: char| it.is_ascii_lowercase()) {
        return Err(format!("the URL scheme {} must start with one of a-z", quoted(scheme)));
    }
    let is_allowed = |it| matches!(it, 'a'..='z' | '0'..='9' | '+' | '-' | '.');
    alphabet("URL scheme", scheme, "a-z, 0-9, `+`, `-` and `.`", is_allowed)
}

pub fn url(url: &str) -> Checked {
    length("URL", url, furl::MAX_URL_LENGTH as usize)?;
    if url.contains(char::is_control) {
        return Err(format!("the URL {} has a control character", quoted(url)));
    }
    match crate::url::scheme(url) {
        Some(found) if url[found.len()..].strip_prefix("://").is_none_or(str::is_empty) => {
            Err(format!("the URL {} must go on after `{found}://`", quoted(url)))
        }
        Some(found) => scheme(found),
        None if url.ends_with(".cm") || url.ends_with(".cml") => Ok(()),
        None if url.starts_with('#') && url.len() > 1 => Ok(()),
        None => Err(format!(
            "{} is no URL; expected one like `#meta/child.cm` or `SCHEME://...`",
            quoted(url)
        )),
    }
}

fn segments(path: &str, rest: &str) -> Checked {
    length("path", path, fcomponent::MAX_PATH_LENGTH as usize)?;
    rest.split('/').try_for_each(|segment| {
        let flaw = match segment {
            "" => "an empty segment",
            "." | ".." => "a segment `.` or `..`",
            _ if segment.len() as u64 > fio::MAX_NAME_LENGTH => "a segment of over 255 bytes",
            _ if segment.contains('\0') => "a null character",
            _ => return Ok(()),
        };
        Err(format!("the path {} has {flaw}", quoted(path)))
    })
}

fn length(what: &str, text: &str, most: usize) -> Checked {
    match text.len() {
        0 => Err(format!("a {what} must not be empty")),
        length if length <= most => Ok(()),
        length => {
            Err(format!("the {what} {} is too long: {length} bytes, of {most}", quoted(text)))
        }
    }
}

fn alphabet(what: &str, text: &str, allowed: &str, is_allowed: impl Fn(char) -> bool) -> Checked {
    text.chars().find(|it| !is_allowed(*it)).map_or(Ok(()), |stray| {
        Err(format!("the {what} {} has {stray:?}, but may only have {allowed}", quoted(text)))
    })
}
