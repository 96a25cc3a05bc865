//! `ZIRCONIA_BIND`, and the treatment of paths as text.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use ::fdio_paths::bind::{entries, parse_entry};
use ::fdio_paths::{below, escape, fits, join, names, parent, simplify, unescape};
use component::url;

use super::{Scratch, Target};

pub const TARGET: Target =
    Target { name: "binds", seeds, run, most_mebibytes: 16, brief_runs: 10_000 };

fn seeds() -> Vec<Vec<u8>> {
    let values =
        ["/pkg=/usr:ro;/data=:memfs", "/a/./b//../c%3D=dir%3A%ff;;/=.", "../é/\u{10ff80}/.."];
    values.map(Vec::from).into()
}

fn run(input: &[u8], _: &Scratch) -> bool {
    check_spellings(input);
    check_simplifying(input);
    let binds = Vec::from_iter(entries(input).filter_map(|entry| parse_entry(entry).ok()));
    for (at, recipe) in &binds {
        assert!(at.starts_with(b"/") && fits(at) && simplify(at) == *at && !at.contains(&0));
        let entry = recipe.entry(at);
        assert!(!entry.contains([' ', ';']));
        assert_eq!(parse_entry(entry.as_bytes()), Ok((at.clone(), recipe.clone())));
    }
    !binds.is_empty()
}

/// Any bytes come through a variable, a URL and a FIDL string.
fn check_spellings(path: &[u8]) {
    let unescaped = unescape(escape(path).as_bytes());
    assert_eq!(unescaped.as_deref(), Some(path).filter(|it| !it.contains(&0)));

    let host_path = OsStr::from_bytes(path);
    assert_eq!(url::unescape(&url::escape(host_path.as_ref())).as_os_str(), host_path);

    let name = vfs::name::Name::parse(&vfs::name::escape(path));
    assert_eq!(name, vfs::name::Name::from_bytes(path));
    if let Ok(name) = vfs::name::Name::parse(&String::from_utf8_lossy(path)) {
        assert!(names(name.as_bytes()).eq([name.as_bytes()]) && name.as_bytes() != b"..");
    }
}

/// Simplifying ends where walking name by name does, and never above the root.
fn check_simplifying(path: &[u8]) {
    let mut walked = b"/start/here".to_vec();
    let simple = simplify(&join(&walked, path));
    if !path.starts_with(b"/") {
        assert_eq!(simplify(&join(&walked, &simplify(path))), simple);
    }
    for name in names(path).filter(|name| *name != b".") {
        walked = if name == b".." { parent(&walked).to_vec() } else { join(&walked, name) };
    }
    assert_eq!(simple, walked);
    let rest = below(&simple, b"/start");
    assert_eq!(rest.is_some(), names(&simple).next() == Some(b"start"));
}
