//! What a file system implements. Whatever a node leaves out is `NOT_SUPPORTED`.

use std::any::Any;
use std::ops::Range;

use crate::prelude::*;
use crate::pseudo::{Remote, Service};
pub use crate::watcher::Watcher;

/// The attributes to change, or to give to a new node.
pub type Changes = fio::MutableNodeAttributes;

/// The bits of a mode that `chmod` sets.
pub const PERMISSIONS: u32 = 0o7777;

pub trait Node: Any {
    fn role(&self) -> Role<'_>;

    fn identity(&self) -> Identity;

    fn attributes(&self) -> Result<Attributes>;

    fn update(&self, _changes: &Changes) -> Result<()> {
        Err(Status::NOT_SUPPORTED)
    }

    fn sync(&self) -> Result<()> {
        Ok(())
    }

    fn filesystem(&self) -> Result<Filesystem> {
        Err(Status::NOT_SUPPORTED)
    }

    fn extended_attributes(&self) -> Result<&dyn ExtendedAttributes> {
        Err(Status::NOT_SUPPORTED)
    }

    /// A new owner of advisory locks, for a connection that has `access`.
    fn locker(&self, _access: Access) -> Result<Rc<dyn Locker>> {
        Err(Status::NOT_SUPPORTED)
    }
}

/// What kind of node it is, with what only that kind can do.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    Directory(&'a dyn Directory),
    File(&'a dyn File),
    Symlink(&'a dyn Symlink),
    Service(&'a Service),
    Remote(&'a Remote),
    /// A FIFO, socket or device of the host. It is never opened, as that could block.
    Special,
}

impl<'a> Role<'a> {
    pub fn directory(self) -> Result<&'a dyn Directory> {
        match self {
            Self::Directory(directory) => Ok(directory),
            _ => Err(Status::NOT_DIR),
        }
    }
}

/// Equal for two [`Node`]s that stand for the same thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Identity {
    pub filesystem: u64,
    pub id: u64,
}

/// Times are in nanoseconds since 1970, in two's complement.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    /// As in `stat`: the type and the permissions.
    pub mode: u32,
    pub size: u64,
    pub storage_size: u64,
    pub link_count: u64,
    pub is_read_only: bool,
    pub uid: Option<u32>,
    pub gid: Option<u32>,
    pub rdev: Option<u64>,
    pub created: Option<u64>,
    pub modified: Option<u64>,
    pub accessed: Option<u64>,
    pub changed: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Filesystem {
    pub name: &'static str,
    pub magic: u32,
    pub block_size: u32,
    pub total_bytes: u64,
    pub used_bytes: u64,
    pub total_nodes: u64,
    pub used_nodes: u64,
}

pub trait Directory {
    fn lookup(&self, name: &Name) -> Result<Rc<dyn Node>>;

    /// An entry that stays in the directory throughout is given exactly once.
    fn list(&self) -> Result<Listing>;

    /// Gives `watcher` the entries, and then each change until the result is dropped.
    fn watch(&self, watcher: Watcher) -> Result<Subscription>;

    /// Fails with `ALREADY_EXISTS` if the name is taken.
    fn create(&self, _name: &Name, _kind: NewNode<'_>, _with: &Changes) -> Result<Rc<dyn Node>> {
        Err(Status::NOT_SUPPORTED)
    }

    /// Makes a file that has no name.
    fn create_unnamed(&self, _is_linkable: bool, _with: &Changes) -> Result<Rc<dyn Node>> {
        Err(Status::NOT_SUPPORTED)
    }

    /// Gives `node`, which is no directory, one more name.
    fn link(&self, _name: &Name, _node: &dyn Node) -> Result<()> {
        Err(Status::NOT_SUPPORTED)
    }

    /// Removes an entry, which may be an empty directory.
    fn unlink(&self, _name: &Name, _must_be_directory: bool) -> Result<()> {
        Err(Status::NOT_SUPPORTED)
    }

    /// Moves an entry, as POSIX's `rename` does.
    fn rename(&self, _name: &Name, _new_parent: &dyn Node, _new_name: &Name) -> Result<()> {
        Err(Status::NOT_SUPPORTED)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewNode<'a> {
    Directory,
    File,
    Symlink { target: &'a [u8] },
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: Name,
    pub id: u64,
    /// A `d_type`: the type bits of the mode, shifted down.
    pub kind: u8,
}

impl Entry {
    pub fn kind_of(mode: u32) -> u8 {
        (mode >> 12) as u8
    }
}

pub type Listing = Box<dyn Iterator<Item = Result<Entry>>>;

pub type Subscription = Box<dyn Any>;

pub trait Symlink {
    fn target(&self) -> Result<Vec<u8>>;
}

pub trait File {
    fn open(&self, access: Access) -> Result<Rc<dyn Contents>>;
}

/// What a connection may do with a file's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    None,
    Read,
    Write,
    ReadWrite,
}

impl Access {
    pub fn writes(self) -> bool {
        matches!(self, Self::Write | Self::ReadWrite)
    }
}

/// The bytes of an open file. No offset or end that it is given exceeds `i64::MAX`.
pub trait Contents {
    fn size(&self) -> Result<u64>;

    /// Gives less than `count` only at the end of the file.
    fn read_at(&self, offset: u64, count: usize) -> Result<Vec<u8>>;

    /// A VMO that shares the file's bytes.
    fn vmo(&self, is_for_writing: bool) -> Result<zx::Vmo>;

    /// The same, if a stream over it would be both right and faster than messages.
    fn vmo_for_stream(&self) -> Option<zx::Vmo>;

    fn write_at(&self, _offset: u64, _data: &[u8]) -> Result<u64> {
        Err(Status::NOT_SUPPORTED)
    }

    /// Writes at the end in one step, and returns where the bytes went.
    fn append(&self, _data: &[u8]) -> Result<Range<u64>> {
        Err(Status::NOT_SUPPORTED)
    }

    fn resize(&self, _size: u64) -> Result<()> {
        Err(Status::NOT_SUPPORTED)
    }

    fn allocate(&self, _range: Range<u64>, _mode: fio::AllocateMode) -> Result<()> {
        Err(Status::NOT_SUPPORTED)
    }
}

/// A name that has no value is `NOT_FOUND`.
pub trait ExtendedAttributes {
    fn names(&self) -> Result<Vec<Vec<u8>>>;
    fn get(&self, name: &[u8]) -> Result<Vec<u8>>;
    fn set(&self, name: &[u8], value: &[u8], mode: fio::SetExtendedAttributeMode) -> Result<()>;
    fn remove(&self, name: &[u8]) -> Result<()>;
}

/// One owner of advisory locks on a node. Dropping it releases them.
pub trait Locker {
    /// Fails with `SHOULD_WAIT` if another owner's lock is in the way. As on Linux, locks with no
    /// range (`flock`) and locks on ranges (`fcntl`) do not see each other.
    fn try_lock(&self, kind: fio::AdvisoryLockType, range: Option<Range<u64>>) -> Result<()>;
}

/// `node` as a `T`. It is `NOT_SUPPORTED` to mix the nodes of two file systems.
pub(crate) fn downcast<T: Node>(node: &dyn Node) -> Result<&T> {
    (node as &dyn Any).downcast_ref().ok_or(Status::NOT_SUPPORTED)
}
