//! Changing directories' entries and nodes' attributes.

use fio::Flags;
use vfs::name::escape;

use super::open::creating;
use super::route::Target;
use super::walk::{Spot, Walk};
use crate::object::attributes;
use crate::object::remote::Remote;
use crate::prelude::*;

/// A name in an open directory.
struct Entry {
    directory: Arc<Io>,
    name: String,
}

impl Entry {
    fn directory(&self) -> Result<&Remote> {
        self.directory.remote().ok_or(Errno::ACCESS.into())
    }

    /// Servers refuse to join two file systems in several ways, and tools copy only on `EXDEV`.
    fn arrival_from(&self, source: &Io, result: Result<(), Status>) -> Result<()> {
        let is_foreign = source.volume().device != self.directory.volume().device;
        match result {
            Err(Status::NOT_SUPPORTED) => fail(Errno::XDEV),
            Err(Status::NOT_FOUND | Status::INVALID_ARGS) if is_foreign => fail(Errno::XDEV),
            other => other.map_err(denied),
        }
    }
}

/// A server says `BAD_HANDLE` when a connection lacks a right, but the program's descriptor is fine.
fn denied(error: impl Into<Error>) -> Error {
    error.into().reporting(Status::BAD_HANDLE, Errno::ACCESS)
}

impl Target {
    /// The directory that holds the last name. The root of a bind is in none, nor is `.` or `..`.
    fn entry(&mut self) -> Result<Option<Entry>> {
        let base = self.walk.base()?.clone();
        let Some((name, above)) = self.walk.names().split_last().filter(|_| self.dots == 0) else {
            return Ok(None);
        };
        let name = escape(name).into_owned();
        if above.is_empty() {
            return Ok(Some(Entry { directory: base, name }));
        }
        let mut above = Target::new(Walk::at(Spot::Below { base, names: above.to_vec() }, true));
        Ok(Some(Entry { directory: above.open_directory()?, name }))
    }

    /// The attributes of the entry itself, even if it is a symlink with a slash after it.
    fn own_attributes(&mut self) -> Result<fio::NodeAttributes2> {
        self.follows = false;
        self.attributes()
    }

    /// The entry for a link that is about to be made.
    fn new_entry(&mut self) -> Result<Entry> {
        let entry = self.entry()?.ok_or(Errno::EXIST)?;
        if std::mem::take(&mut self.must_be_directory) {
            return self.own_attributes().and_then(|_| fail(Errno::EXIST));
        }
        Ok(entry)
    }

    pub fn make_directory(&mut self, mode: u32) -> Result<()> {
        require(!self.walk.names().is_empty() && self.dots == 0, Errno::EXIST)?;
        (self.follows, self.must_be_directory) = (false, false);
        match self.connect(Flags::PROTOCOL_DIRECTORY | Flags::FLAG_MUST_CREATE, &creating(mode)) {
            Err(error) if error.status == Status::ACCESS_DENIED && self.attributes().is_ok() => {
                fail(Errno::EXIST)
            }
            other => other.map(drop),
        }
    }

    pub fn unlink(&mut self) -> Result<()> {
        require(!attributes::is_directory(&self.own_attributes()?), Errno::ISDIR)?;
        self.remove(fio::UnlinkFlags::empty())
    }

    pub fn remove_directory(&mut self) -> Result<()> {
        match self.dots {
            0 => self.remove(fio::UnlinkFlags::MUST_BE_DIRECTORY),
            1 => fail(Errno::INVAL),
            _ => fail(Errno::NOTEMPTY),
        }
    }

    fn remove(&mut self, flags: fio::UnlinkFlags) -> Result<()> {
        let entry = self.entry()?.ok_or(Errno::BUSY)?;
        let options = fio::UnlinkOptions { flags: Some(flags) };
        entry.directory()?.as_directory()?.unlink(&entry.name, &options)?.map_err(denied)
    }

    pub fn make_symlink(&mut self, target: &[u8]) -> Result<()> {
        require(!target.is_empty(), Errno::NOENT)?;
        require(target.len() as u64 <= fio::MAX_PATH_LENGTH, Errno::NAMETOOLONG)?;
        let entry = self.new_entry()?;
        entry
            .directory()?
            .as_directory()?
            .create_symlink(&entry.name, target, None)?
            .map_err(denied)
    }

    /// `fuchsia.io` always replaces, so `replaces` is checked beforehand and not atomically.
    pub fn rename(&mut self, destination: &mut Self, replaces: bool) -> Result<()> {
        let (from, to) = self.entry()?.zip(destination.entry()?).ok_or(Errno::BUSY)?;
        self.must_be_directory |= std::mem::take(&mut destination.must_be_directory);
        self.own_attributes()?;
        require(replaces || destination.own_attributes().is_err(), Errno::EXIST)?;
        let token = to.directory()?.token()?;
        to.arrival_from(
            &from.directory,
            from.directory()?.as_directory()?.rename(&from.name, token.into(), &to.name)?,
        )
    }

    pub fn link(&mut self, destination: &mut Self) -> Result<()> {
        let is_directory = attributes::is_directory(&self.attributes()?);
        let to = destination.new_entry()?;
        if is_directory {
            return fail(if destination.own_attributes().is_ok() {
                Errno::EXIST
            } else {
                Errno::PERM
            });
        }
        let token = to.directory()?.token()?;
        if let Some(io) = self.as_open() {
            let file = fio::LinkableProxy::new(&io.remote().ok_or(Errno::XDEV)?.channel);
            return to.arrival_from(io, file.link_into(token.into(), &to.name)?);
        }
        let from = self.entry()?.ok_or(Errno::PERM)?;
        let status = from.directory()?.as_directory()?.link(&from.name, token, &to.name)?;
        to.arrival_from(&from.directory, zx::ok(status.into_raw()))
    }

    /// Runs `work` on the node, through a connection with `rights`. A file that is open without them
    /// is found again by its path, since POSIX goes by the file's mode and not the descriptor's.
    pub fn with_rights<T>(&mut self, rights: Flags, work: impl Fn(&Io) -> Result<T>) -> Result<T> {
        let node = self.open_node(rights)?;
        let is_denied =
            |error: &Error| matches!(error.status, Status::BAD_HANDLE | Status::ACCESS_DENIED);
        match (work(&node), &node.place) {
            (Err(error), Some(place)) if is_denied(&error) && self.as_open().is_some() => {
                let mut walk = Walk::from_root(&place.namespace()?)?;
                walk.along(&place.path)?;
                let again = Target { follows: false, ..Target::new(walk) }.open_node(rights)?;
                let id = |io: &Io| io.attributes().map(|all| all.immutable_attributes.id);
                require(id(&again)? == id(&node)?, Errno::ACCESS)?;
                work(&again)
            }
            (result, _) => result,
        }
        .map_err(denied)
    }

    pub fn update(&mut self, changes: fio::MutableNodeAttributes) -> Result<()> {
        if changes == Default::default() {
            return self.attributes().map(drop);
        }
        self.with_rights(Flags::PERM_UPDATE_ATTRIBUTES, |io| io.object().update(&changes))
    }
}
