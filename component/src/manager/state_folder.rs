//! What the manager keeps from one run to the next. `docs/components.md` describes the format,
//! which every later release must be able to read.
//!
//! Each change is one rename, made durable before it is reported, so a manager that is killed at
//! any point leaves either the old state or the new.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{env, iter};

use rustix::fs::{FlockOperation, flock};

use super::prelude::*;
use crate::url;

const VERSION_FILE: &str = "version";
const VERSION_PREFIX: &str = "zirconia component state ";
const VERSION: u32 = 1;

const STORAGE: &str = "storage";
const INSTANCES: &str = "instances";

/// In a member's folder, one of these two holds its URL.
const ALIVE: &str = "url";
const DOOMED: &str = "destroyed";

pub struct StateFolder {
    root: PathBuf,
    /// Linux releases the lock however the manager ends.
    _lock: File,
}

/// A member of a persistent collection.
pub struct Record {
    pub name: ChildName,
    pub url: String,
    pub is_being_destroyed: bool,
}

/// A folder for this root alone, where the user's other state is kept.
pub fn default_path(root_url: &str) -> Option<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base =
        variable("XDG_STATE_HOME").or_else(|| Some(env::home_dir()?.join(".local/state")))?;
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let hash = root_url.bytes().fold(0xcbf2_9ce4_8422_2325, mix);
    let package = url::unescape(url::split(root_url).0);
    let name = package.file_name().unwrap_or_default().to_string_lossy();
    Some(base.join(format!("zirconia/{name:.40}-{hash:016x}")))
}

fn at<T>(path: &Path, result: io::Result<T>) -> Result<T> {
    result.map_err(|error| format!("{}: {error}", path.display()).into())
}

impl StateFolder {
    pub fn open(root: &Path) -> Result<Self> {
        let refuse = |why: &str| Err(format!("the state folder {} {why}", root.display()).into());
        if root.exists() && !root.is_dir() {
            return refuse("is not a folder");
        }
        let lock = at(root, fs::create_dir_all(root).and_then(|()| File::open(root)))?;
        match flock(&lock, FlockOperation::NonBlockingLockExclusive) {
            Err(rustix::io::Errno::WOULDBLOCK) => return refuse("is in use by another manager"),
            locked => at(root, locked.map_err(Into::into))?,
        }
        let file = root.join(VERSION_FILE);
        match fs::read(&file) {
            Ok(bytes) => {
                let text = String::from_utf8_lossy(&bytes);
                match text.trim().strip_prefix(VERSION_PREFIX).map(str::parse) {
                    Some(Ok(VERSION)) => {}
                    Some(Ok(other)) => {
                        return refuse(&format!(
                            "has version {other}, and this release knows {VERSION}"
                        ));
                    }
                    _ => return refuse("has a `version` file that is not Zirconia's"),
                }
            }
            Err(error) if error.kind() != ErrorKind::NotFound => return at(&file, Err(error)),
            Err(_) if root.join(STORAGE).exists() || root.join(INSTANCES).exists() => {
                return refuse("is not empty, but has no `version` file");
            }
            Err(_) => at(&file, write_whole(&file, &format!("{VERSION_PREFIX}{VERSION}\n")))?,
        }
        Ok(Self { root: root.to_owned(), _lock: lock })
    }

    /// What backs the storage that the root is offered.
    pub fn storage(&self) -> Result<PathBuf> {
        let folder = self.root.join(STORAGE);
        at(&folder, make_folders(&folder)).and(Ok(folder))
    }

    fn folder(&self, instance: &[&ChildName]) -> PathBuf {
        let names = iter::once(INSTANCES.to_owned()).chain(instance.iter().map(|it| it.folder()));
        self.root.join(PathBuf::from_iter(names))
    }

    pub fn members(&self, parent: &[&ChildName]) -> Result<Vec<Record>> {
        let folder = self.folder(parent);
        let mut records = Vec::new();
        for entry in at(&folder, if_present(fs::read_dir(&folder)))?.into_iter().flatten() {
            let entry = at(&folder, entry)?;
            let name = entry.file_name().to_str().and_then(ChildName::parse);
            let Some(name) = name.filter(|it| it.collection.is_some()) else { continue };
            for file in [ALIVE, DOOMED] {
                let path = entry.path().join(file);
                if let Some(url) = at(&path, if_present(fs::read_to_string(&path)))? {
                    let url = url.trim_end_matches(['\r', '\n']).to_owned();
                    records.push(Record { name, url, is_being_destroyed: file == DOOMED });
                    break;
                }
            }
        }
        records.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(records)
    }

    /// Fails if an earlier member of that name could not be cleaned up, as it would inherit that
    /// one's storage.
    pub fn record(&self, member: &[&ChildName], url: &str) -> Result<()> {
        let folder = self.folder(member);
        if folder.join(DOOMED).exists() {
            return Err(
                "the storage of an earlier child of that name is still to be deleted".into()
            );
        }
        at(
            &folder,
            make_folders(&folder)
                .and_then(|()| write_whole(&folder.join(ALIVE), &format!("{url}\n"))),
        )
    }

    /// From here on, any manager that finds the member will finish destroying it.
    pub fn doom(&self, member: &[&ChildName]) -> Result<()> {
        let folder = self.folder(member);
        at(
            &folder,
            fs::rename(folder.join(ALIVE), folder.join(DOOMED)).and_then(|()| sync(&folder)),
        )
    }

    /// Its own record goes last, so that none of its members is ever left without it.
    pub fn forget(&self, member: &[&ChildName]) -> Result<()> {
        let folder = self.folder(member);
        let remove = || {
            let paths = fs::read_dir(&folder)?.map(|entry| entry.map(|it| it.path()));
            let paths: Vec<PathBuf> = paths.collect::<io::Result<_>>()?;
            paths.iter().filter(|path| path.is_dir()).try_for_each(fs::remove_dir_all)?;
            fs::remove_dir_all(&folder)
        };
        at(&folder, if_present(remove())).map(drop)
    }
}

fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

fn sync(folder: &Path) -> io::Result<()> {
    File::open(folder)?.sync_all()
}

fn make_folders(folder: &Path) -> io::Result<()> {
    let missing = Vec::from_iter(folder.ancestors().take_while(|it| !it.is_dir()));
    fs::create_dir_all(folder)?;
    missing.iter().filter_map(|it| it.parent()).try_for_each(sync)
}

fn write_whole(path: &Path, text: &str) -> io::Result<()> {
    let draft = path.with_extension("new");
    let mut file = File::create(&draft)?;
    file.write_all(text.as_bytes())?;
    file.sync_all()?;
    fs::rename(draft, path)?;
    path.parent().map_or(Ok(()), sync)
}
