//! What one program tells the next about descriptors and the namespace.
//!
//! It travels in an environment variable, which the new program removes as it loads. Records are
//! separated by `;` and their fields by spaces. Across `exec` the handle table stays, so a handle is
//! named by its value. In a spawned process it is a startup handle, named by its label's argument.

#![allow(unsafe_code)]

use std::fmt::Write;

use super::preload::Addition;
use crate::descriptor::table::{self, Descriptor};
use crate::descriptor::{Place, Volume};
use crate::host;
use crate::namespace::binds::{self, Recipe};
use crate::namespace::{Ancestor, Content, Namespace, cwd, path};
use crate::object::parts::{Kind, Parts};
use crate::prelude::*;

pub const VARIABLE: &str = "ZIRCONIA_FDIO";

/// Another release may word this differently, and then ignores it.
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Stands for an absent field. An escaped path never looks like it.
const NONE: &str = "-";

/// An open file's number among those handed over.
#[derive(Clone, Copy)]
pub struct FileIndex(usize);

impl FileIndex {
    /// A descriptor of this file is closed in the next program.
    pub const NONE: Self = Self(usize::MAX);
}

pub struct Handover {
    text: String,
    files: usize,
    /// Whether there is anything that a program needs this library for.
    pub has_content: bool,
}

impl Handover {
    pub fn for_exec() -> Self {
        Self { text: format!("{VERSION} {}", host::own_pid()), files: 0, has_content: false }
    }

    pub fn for_spawn() -> Self {
        Self { text: format!("{VERSION} {NONE}"), files: 0, has_content: false }
    }

    fn note(&mut self, record: std::fmt::Arguments<'_>) {
        let _ = write!(self.text, ";{record}");
    }

    fn add(&mut self, record: std::fmt::Arguments<'_>) {
        self.has_content = true;
        self.note(record);
    }

    fn next_file(&mut self) -> FileIndex {
        self.files += 1;
        FileIndex(self.files - 1)
    }

    pub fn file(
        &mut self,
        parts: &Parts<u32>,
        status: c_int,
        place: Option<(&[u8], Volume)>,
    ) -> FileIndex {
        let kind = Kind::ALL.iter().position(|&kind| kind == parts.kind).unwrap_or(0);
        let handles = parts
            .handles
            .map(|handle| handle.map_or(NONE.to_owned(), |handle| handle.to_string()))
            .join(" ");
        let numbers = parts.numbers.map(|number| number.to_string()).join(" ");
        let Volume { device, lists_parent, is_writable } =
            place.map(|place| place.1).unwrap_or_default();
        let path = place.map_or(NONE.to_owned(), |place| path::escape(place.0));
        self.add(format_args!(
            "file {kind} {handles} {numbers} {status} {device} {lists_parent} {is_writable} {path}"
        ));
        self.next_file()
    }

    pub fn ancestor(&mut self, path: &[u8]) -> FileIndex {
        self.add(format_args!("ancestor {}", path::escape(path)));
        self.next_file()
    }

    /// `inode` is that of the placeholder at `fd`.
    pub fn descriptor(&mut self, file: FileIndex, fd: RawFd, inode: u64) {
        self.add(format_args!("fd {} {fd} {inode}", file.0));
    }

    /// `fd` is a duplicate of `earlier`.
    pub fn same_descriptor(&mut self, earlier: RawFd, fd: RawFd) {
        self.note(format_args!("dup {earlier} {fd}"));
    }

    pub fn working_directory(&mut self, file: FileIndex) {
        self.add(format_args!("cwd {}", file.0));
    }

    pub fn bind(&mut self, file: FileIndex) {
        self.add(format_args!("bind {}", file.0));
    }

    pub fn recipe(&mut self, at: &[u8], recipe: &Recipe) {
        self.add(format_args!("recipe {}", recipe.entry(at)));
    }

    pub fn close(&mut self, handle: zx_handle_t) {
        self.add(format_args!("close {handle}"));
    }

    /// Keeps the program from serving anew the binds that its environment names.
    pub fn binds_are_settled(&mut self, value: &[u8]) {
        self.note(format_args!("applied {}", path::escape(value)));
    }

    pub fn into_variable(mut self, addition: Option<&Addition>) -> Result<CString> {
        if let Some(Addition { length, folder }) = addition {
            self.note(format_args!("preload {length} {}", folder.unwrap_or(-1)));
        }
        host::c_string(format!("{VARIABLE}={}", self.text))
    }
}

/// Where an open file is, if that will mean the same in another program.
pub fn place_of(io: &Io) -> Option<(&[u8], Volume)> {
    let place = io
        .place
        .as_ref()
        .filter(|place| place.namespace().is_ok_and(|namespace| namespace.is_installed()))?;
    Some((&place.path, place.volume))
}

struct Receiver {
    is_exec: bool,
    files: Vec<Option<Arc<Io>>>,
}

struct Fields<'a>(std::str::Split<'a, char>);

impl Fields<'_> {
    fn parse<T: std::str::FromStr>(&mut self) -> Option<T> {
        self.0.next()?.parse().ok()
    }

    fn path(&mut self) -> Option<Vec<u8>> {
        path::unescape(self.0.next().filter(|&field| field != NONE)?.as_bytes())
    }
}

/// Takes on what was handed over. Returns whether that included handles.
pub fn receive(text: &[u8]) -> bool {
    let mut records =
        str::from_utf8(text).unwrap_or_default().split(';').map(|record| Fields(record.split(' ')));
    let Some(mut heading) = records.next() else { return false };
    let (version, pid) = (heading.0.next(), heading.parse::<i32>());
    // A program that did not load this library may have passed the variable on to its children.
    if version != Some(VERSION) || pid.is_some_and(|pid| pid != host::own_pid()) {
        return false;
    }
    let mut receiver = Receiver { is_exec: pid.is_some(), files: Vec::new() };
    records.for_each(|record| _ = receiver.take(record));
    !receiver.files.is_empty()
}

impl Receiver {
    fn take(&mut self, mut fields: Fields<'_>) -> Option<()> {
        match fields.0.next()? {
            "file" => {
                let file = self.assemble(fields);
                self.files.push(file);
            }
            "ancestor" => self
                .files
                .push(fields.path().map(|path| Ancestor::open(Namespace::installed(), &path))),
            "fd" => {
                let (io, fd, inode) = (self.file(&mut fields), fields.parse()?, fields.parse()?);
                match io.filter(|_| table::holds_placeholder(fd, inode)) {
                    Some(io) => table::assign(fd, Some(Descriptor { io, inode })).ok()?,
                    // SAFETY: the placeholder is ours, and stands for nothing.
                    None if table::holds_placeholder(fd, inode) => unsafe { rustix::io::close(fd) },
                    None => {}
                }
            }
            "dup" => {
                let earlier = table::descriptor(fields.parse()?);
                table::assign(fields.parse()?, earlier).ok()?;
            }
            "cwd" => cwd::enter(self.file(&mut fields)?).ok()?,
            "bind" => {
                let root = self.file(&mut fields)?;
                let path = root.place.as_ref()?.path.clone();
                Namespace::installed().bind(path, Content::Directory(root)).ok()?;
            }
            "recipe" => {
                let (at, recipe) = binds::parse_entry(fields.0.next()?.as_bytes()).ok()?;
                binds::bind_lazily(at, recipe).ok()?;
            }
            "close" => drop(self.handle(fields.parse()?)),
            "applied" => drop(binds::APPLIED.replace(fields.path()?)),
            "preload" => {
                Addition { length: fields.parse()?, folder: fields.parse().filter(|&fd| fd >= 0) }
                    .undo()
            }
            _ => {}
        }
        Some(())
    }

    fn file(&self, fields: &mut Fields<'_>) -> Option<Arc<Io>> {
        self.files.get(fields.parse::<usize>()?)?.clone()
    }

    fn handle(&self, name: u32) -> Result<Handle> {
        if self.is_exec {
            // SAFETY: the program that owned the handle is gone, and left it to this library.
            return Ok(unsafe { Handle::from_raw(name) });
        }
        zx::take_startup_handle(zx::handle_id(PA_FD, name as u16)).ok_or(Status::NOT_FOUND.into())
    }

    fn assemble(&self, mut fields: Fields<'_>) -> Option<Arc<Io>> {
        let kind = *Kind::ALL.get(fields.parse::<usize>()?)?;
        let handles = [(); 3].map(|()| fields.parse::<u32>());
        let numbers = [fields.parse()?, fields.parse()?, fields.parse()?];
        let status = fields.parse()?;
        let volume = Volume {
            device: fields.parse()?,
            lists_parent: fields.parse()?,
            is_writable: fields.parse()?,
        };
        let place = fields.path().map(|path| Place::new(Namespace::installed(), path, volume));
        let parts = Parts { kind, handles, numbers }.try_map(|_, name| self.handle(name)).ok()?;
        Some(Io::opened(parts.assemble().ok()?, status, place))
    }
}
