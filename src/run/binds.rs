//! The binds on the command line, and their form in `ZIRCONIA_BIND`.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Component, Path, PathBuf};

use fdio_paths::MAX_NAME;
use fdio_paths::bind::Recipe;

use crate::advice;

pub struct Bind {
    path: PathBuf,
    recipe: Recipe,
}

pub fn parse(host: &[OsString], memory: &[OsString]) -> Result<Vec<Bind>, String> {
    let mut binds = Vec::new();
    let host = host.iter().map(|text| ("--bind", text, parse_host(text.as_bytes())));
    let memory = memory.iter().map(|text| {
        (
            "--memfs",
            text,
            parse_path(text.as_bytes()).map(|path| Bind { path, recipe: Recipe::Memory }),
        )
    });
    for (option, text, bind) in host.chain(memory) {
        let bind = bind.and_then(|bind| check_apart(&bind.path, &binds).map(|()| bind));
        binds.push(bind.map_err(|cause| format!("{option} {}: {cause}", text.display()))?);
    }
    Ok(binds)
}

/// `PATH` ends at the first `=`, so `DIR` may have any character.
fn parse_host(text: &[u8]) -> Result<Bind, String> {
    let equals =
        text.iter().position(|byte| *byte == b'=').ok_or("expected PATH=DIR or PATH=DIR:ro")?;
    let (path, rest) = (parse_path(&text[..equals])?, &text[equals + 1..]);
    let given = Path::new(OsStr::from_bytes(rest.strip_suffix(b":ro").unwrap_or(rest)));
    if given.as_os_str().is_empty() {
        return Err("the folder after = is missing".into());
    }
    let folder = fs::canonicalize(given).map_err(|error| {
        format!("cannot open {}: {}", given.display(), advice::on_opening(&error))
    })?;
    if !folder.is_dir() {
        return Err(format!("{} is not a folder", given.display()));
    }
    let (directory, is_writable) = (folder.into_os_string().into_vec(), !rest.ends_with(b":ro"));
    Ok(Bind { path, recipe: Recipe::Folder { directory, is_writable } })
}

fn parse_path(text: &[u8]) -> Result<PathBuf, String> {
    let path = Path::new(OsStr::from_bytes(text));
    let cause = match path.components().collect::<Vec<_>>()[..] {
        _ if !path.is_absolute() => "must start with /",
        [Component::RootDir] => "must be below /",
        ref all if all.contains(&Component::ParentDir) => "must not contain ..",
        ref all if all.iter().any(|name| name.as_os_str().len() > MAX_NAME) => {
            "has a name over 255 bytes"
        }
        ref all => return Ok(all.iter().collect()),
    };
    Err(format!("the path {cause}"))
}

fn check_apart(path: &Path, earlier: &[Bind]) -> Result<(), String> {
    for Bind { path: other, .. } in earlier {
        let (inner, outer) =
            if path.starts_with(other) { (path, &**other) } else { (&**other, path) };
        if inner == outer {
            return Err(format!("{} is already bound", path.display()));
        }
        if inner.starts_with(outer) {
            return Err(format!(
                "binds cannot be nested, and {} is inside {}",
                inner.display(),
                outer.display()
            ));
        }
    }
    Ok(())
}

pub fn encode(binds: &[Bind]) -> String {
    let entry = |bind: &Bind| bind.recipe.entry(bind.path.as_os_str().as_bytes());
    binds.iter().map(entry).collect::<Vec<_>>().join(";")
}
