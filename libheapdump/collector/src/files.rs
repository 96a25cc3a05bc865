//! Naming and writing the profiles.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::profile::Profile;
use crate::report::{flame_graph, pprof};
use crate::{Options, Result};

#[derive(Debug)]
pub struct WriteError {
    pub path: PathBuf,
    pub error: io::Error,
}

pub struct Files<'a> {
    options: &'a Options,
    labels: HashSet<String>,
}

impl<'a> Files<'a> {
    /// Finds out now, and not after the program has run, whether the files can be written.
    pub fn new(options: &'a Options) -> Result<Self> {
        if options.svg.as_ref() == Some(&options.output) {
            return Err("the profile and the flame graph need a file each".into());
        }
        for path in [&options.output].into_iter().chain(&options.svg) {
            probe(path).map_err(|error| cannot_write(path, error))?;
        }
        Ok(Self { options, labels: HashSet::new() })
    }

    /// Replaces the files that the user named.
    pub fn write_latest(&self, profile: &Profile) -> Result<PathBuf> {
        write(&self.options.output, &pprof::render(profile)?)?;
        if let Some(path) = &self.options.svg {
            write(path, flame_graph::render(profile).as_bytes())?;
        }
        Ok(self.options.output.clone())
    }

    /// Writes `heap.LABEL.pb.gz` beside `heap.pb.gz`. A label that comes again is numbered.
    pub fn write_labelled(&mut self, profile: &Profile, label: &str) -> Result<PathBuf> {
        let (mut unique, mut count) = (label.to_owned(), 1);
        while !self.labels.insert(unique.clone()) {
            count += 1;
            unique = format!("{label}-{count}");
        }
        let name = self.options.output.file_name().unwrap_or_default().as_bytes();
        let dot = (1..name.len()).find(|&index| name[index] == b'.').unwrap_or(name.len());
        let name = [&name[..dot], b".", unique.as_bytes(), &name[dot..]].concat();
        let path = self.options.output.with_file_name(OsStr::from_bytes(&name));
        write(&path, &pprof::render(profile)?).map(|()| path)
    }
}

/// A snapshot's name, with `%XX` for each byte that is out of place in the name of a file.
pub fn label_of(name: &[u8]) -> String {
    let spell = |&byte: &u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'_' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    if name.is_empty() { "unnamed".into() } else { name.iter().map(spell).collect() }
}

/// Where a file is made before it takes its name, so that a reader never sees half of one. A link,
/// a pipe or a device is written through instead.
fn draft_of(path: &Path) -> Option<PathBuf> {
    let is_special = fs::symlink_metadata(path).is_ok_and(|it| !it.is_file());
    let name = format!(".heapdump-{}-{}", std::process::id(), zx::ticks_get());
    (!is_special).then(|| path.with_file_name(name))
}

fn probe(path: &Path) -> io::Result<()> {
    if path.is_dir() || path.as_os_str().as_bytes().ends_with(b"/") {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    draft_of(path)
        .map_or(Ok(()), |draft| File::create_new(&draft).and_then(|_| fs::remove_file(draft)))
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = match draft_of(path) {
        None => fs::write(path, bytes),
        Some(draft) => File::create_new(&draft).and_then(|mut file| {
            let renamed =
                io::Write::write_all(&mut file, bytes).and_then(|()| fs::rename(&draft, path));
            renamed.inspect_err(|_| _ = fs::remove_file(&draft))
        }),
    };
    Ok(written.map_err(|error| cannot_write(path, error))?)
}

fn cannot_write(path: &Path, error: io::Error) -> WriteError {
    WriteError { path: path.to_owned(), error }
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write {}: {}", self.path.display(), self.error)
    }
}

impl std::error::Error for WriteError {}
