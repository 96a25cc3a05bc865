//! Trees that a program puts together by hand. Clients cannot change them.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::buffer::Buffer;
use crate::entries::Entries;
use crate::name::Path;
use crate::prelude::*;
use crate::{OpenRequest, node};

fn new_identity() -> Identity {
    static NEXT_ID: AtomicU64 = AtomicU64::new(1);
    Identity { filesystem: 0, id: NEXT_ID.fetch_add(1, Ordering::Relaxed) }
}

fn mode_of(role: Role<'_>) -> u32 {
    match role {
        Role::Directory(_) | Role::Remote(_) => fio1::MODE_TYPE_DIRECTORY | 0o555,
        Role::File(_) => fio1::MODE_TYPE_FILE | 0o444,
        Role::Symlink(_) => libc::S_IFLNK | 0o777,
        Role::Service(_) => fio1::MODE_TYPE_SERVICE | 0o666,
        Role::Special => 0,
    }
}

/// Implements [`Node`] for a type with an `identity` and, if it has bytes, a way to count them.
macro_rules! pseudo_node {
    ($type:ident, $role:ident $(, $size:path)?) => {
        impl Node for $type {
            fn role(&self) -> Role<'_> {
                Role::$role(self)
            }

            fn identity(&self) -> Identity {
                self.identity
            }

            fn attributes(&self) -> Result<Attributes> {
                Ok(Attributes {
                    mode: mode_of(self.role()),
                    link_count: 1,
                    is_read_only: true,
                    $(size: $size(self)?, storage_size: $size(self)?,)?
                    ..Attributes::default()
                })
            }
        }
    };
}

pseudo_node!(Directory, Directory);
pseudo_node!(VmoFile, File, Contents::size);
pseudo_node!(Service, Service);
pseudo_node!(Remote, Remote);

/// A directory of any nodes, which may come and go while it is served.
pub struct Directory {
    identity: Identity,
    entries: Rc<RefCell<Entries<Rc<dyn Node>>>>,
}

impl Directory {
    pub fn new() -> Rc<Self> {
        Rc::new(Self { identity: new_identity(), entries: Rc::default() })
    }

    /// Puts `node` at `path`, making pseudo directories on the way to it.
    pub fn add(&self, path: &str, node: Rc<dyn Node>) -> Result<()> {
        self.add_at(Path::parse(path)?, node)
    }

    fn add_at(&self, mut path: Path, node: Rc<dyn Node>) -> Result<()> {
        let name = path.names.pop_front().ok_or(Status::INVALID_ARGS)?;
        let mut entries = self.entries.borrow_mut();
        let existing = entries.get(&name).cloned();
        if path.names.is_empty() {
            require(existing.is_none(), Status::ALREADY_EXISTS)?;
            entries.insert(&name, node);
            return Ok(());
        }
        let child = existing.unwrap_or_else(|| {
            let child = Self::new();
            entries.insert(&name, child.clone());
            child
        });
        drop(entries);
        downcast::<Self>(&*child).map_err(|_| Status::NOT_DIR)?.add_at(path, node)
    }

    /// Takes an entry out. Connections to it stay open.
    pub fn remove(&self, name: &str) -> Result<Rc<dyn Node>> {
        self.entries.borrow_mut().remove(&Name::parse(name)?).ok_or(Status::NOT_FOUND)
    }
}

impl node::Directory for Directory {
    fn lookup(&self, name: &Name) -> Result<Rc<dyn Node>> {
        self.entries.borrow_mut().get(name).cloned().ok_or(Status::NOT_FOUND)
    }

    fn list(&self) -> Result<Listing> {
        let entries = self.entries.clone();
        let mut cursor = entries.borrow_mut().cursor();
        Ok(Box::new(std::iter::from_fn(move || {
            let entries = entries.borrow_mut();
            let (name, node) = entries.next(&mut cursor)?;
            let kind = Entry::kind_of(mode_of(node.role()));
            Some(Ok(Entry { name: name.clone(), id: node.identity().id, kind }))
        })))
    }

    fn watch(&self, watcher: Watcher) -> Result<Subscription> {
        self.entries.borrow_mut().watch(watcher);
        Ok(Box::new(()))
    }
}

/// A file that can only be read.
#[derive(Clone)]
pub struct VmoFile {
    identity: Identity,
    buffer: Rc<RefCell<Buffer>>,
}

impl VmoFile {
    /// The file is as long as the VMO's stream size.
    pub fn new(vmo: zx::Vmo) -> Rc<Self> {
        Self::holding(Buffer::of(vmo))
    }

    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Rc<Self> {
        Self::holding(Buffer::Small(bytes.into()))
    }

    fn holding(buffer: Buffer) -> Rc<Self> {
        Rc::new(Self { identity: new_identity(), buffer: Rc::new(RefCell::new(buffer)) })
    }
}

impl File for VmoFile {
    fn open(&self, access: Access) -> Result<Rc<dyn Contents>> {
        require(!access.writes(), Status::ACCESS_DENIED)?;
        Ok(Rc::new(self.clone()))
    }
}

impl Contents for VmoFile {
    fn size(&self) -> Result<u64> {
        self.buffer.borrow_mut().size()
    }

    fn read_at(&self, offset: u64, count: usize) -> Result<Vec<u8>> {
        self.buffer.borrow_mut().read_at(offset, count)
    }

    fn vmo(&self, _is_for_writing: bool) -> Result<zx::Vmo> {
        self.buffer.borrow_mut().vmo()
    }

    fn vmo_for_stream(&self) -> Option<zx::Vmo> {
        self.buffer.borrow_mut().vmo_for_stream()
    }
}

/// An entry that hands each channel opened to it to a function.
pub struct Service {
    identity: Identity,
    pub(crate) connect: Box<dyn Fn(Channel)>,
}

impl Service {
    pub fn new(connect: impl Fn(Channel) + 'static) -> Rc<Self> {
        Rc::new(Self { identity: new_identity(), connect: Box::new(connect) })
    }
}

/// An entry whose requests go elsewhere, with what is left of their paths.
pub struct Remote {
    identity: Identity,
    pub(crate) route: Box<dyn Fn(OpenRequest)>,
}

impl Remote {
    /// Stands for the directory that another server has at the other end of `directory`.
    pub fn new(directory: Channel) -> Rc<Self> {
        Self::routed(move |request| request.forward(&directory))
    }

    /// Has `route` say where each request goes, at once or later. For example,
    /// `|request| request.limited_to(fio::R_STAR_DIR).within("fonts").open_in(folder.clone())`.
    pub fn routed(route: impl Fn(OpenRequest) + 'static) -> Rc<Self> {
        Rc::new(Self { identity: new_identity(), route: Box::new(route) })
    }
}
