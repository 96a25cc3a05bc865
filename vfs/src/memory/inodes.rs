//! The state of a file system in memory, and POSIX's rules for changing its tree.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::time::SystemTime;

use super::locks::Locks;
use crate::buffer::Buffer;
use crate::entries::Entries;
use crate::prelude::*;

pub const ROOT: u64 = 1;

fn now() -> Option<u64> {
    SystemTime::UNIX_EPOCH.elapsed().ok().map(|elapsed| elapsed.as_nanos() as u64)
}

pub struct Inode {
    /// All but the sizes. A link count of zero means that it has no name.
    pub attributes: Attributes,
    pub extended: BTreeMap<Vec<u8>, Vec<u8>>,
    pub locks: Locks,
    /// How many nodes stand for it.
    pub users: usize,
    /// It was made without a name, and may be given one.
    pub awaits_name: bool,
    body: Body,
}

enum Body {
    Directory {
        parent: u64,
        entries: Entries<u64>,
    },
    /// A file's contents, or a symbolic link's target.
    Bytes(Buffer),
}

impl Inode {
    pub fn entries(&mut self) -> Result<&mut Entries<u64>> {
        match &mut self.body {
            Body::Directory { entries, .. } => Ok(entries),
            Body::Bytes(_) => Err(Status::NOT_DIR),
        }
    }

    pub fn buffer(&mut self) -> Result<&mut Buffer> {
        match &mut self.body {
            Body::Bytes(buffer) => Ok(buffer),
            Body::Directory { .. } => Err(Status::NOT_FILE),
        }
    }

    pub fn current_attributes(&self) -> Result<Attributes> {
        let (size, storage_size) = match &self.body {
            Body::Bytes(buffer) => (buffer.size()?, buffer.storage_size()?),
            Body::Directory { .. } => (0, 0),
        };
        Ok(Attributes { size, storage_size, ..self.attributes.clone() })
    }

    pub fn update(&mut self, changes: &Changes) {
        let own = &mut self.attributes;
        own.mode = changes.mode.map_or(own.mode, |new| own.mode & !PERMISSIONS | new & PERMISSIONS);
        own.uid = changes.uid.or(own.uid);
        own.gid = changes.gid.or(own.gid);
        own.rdev = changes.rdev.or(own.rdev);
        own.created = changes.creation_time.or(own.created);
        own.modified = changes.modification_time.or(own.modified);
        own.accessed = changes.access_time.or(own.accessed);
        self.mark_changed();
    }

    pub fn mark_changed(&mut self) {
        self.attributes.changed = now();
    }

    pub fn mark_modified(&mut self) {
        self.mark_changed();
        self.attributes.modified = self.attributes.changed;
    }

    fn is_directory(&self) -> bool {
        matches!(self.body, Body::Directory { .. })
    }

    fn has_name(&self) -> bool {
        self.attributes.link_count > 0
    }
}

pub struct Inodes {
    by_id: BTreeMap<u64, Inode>,
    last_id: u64,
    owner: (u32, u32),
    pub capacity: u64,
    /// How much may be written before the space in use has to be counted again.
    headroom: u64,
}

impl Index<u64> for Inodes {
    type Output = Inode;

    fn index(&self, id: u64) -> &Inode {
        &self.by_id[&id]
    }
}

impl IndexMut<u64> for Inodes {
    fn index_mut(&mut self, id: u64) -> &mut Inode {
        self.by_id.get_mut(&id).expect("an inode outlives its names and its users")
    }
}

impl Inodes {
    pub fn new(capacity: u64) -> Self {
        let owner = (rustix::process::geteuid().as_raw(), rustix::process::getegid().as_raw());
        let mut inodes = Self { by_id: BTreeMap::new(), last_id: 0, owner, capacity, headroom: 0 };
        let root = inodes.allocate(NewNode::Directory, &Changes::default());
        inodes[root].attributes.link_count = 2;
        inodes
    }

    pub fn count(&self) -> u64 {
        self.by_id.len() as u64
    }

    pub fn used_bytes(&self) -> u64 {
        let all = self.by_id.values().filter_map(|inode| inode.current_attributes().ok());
        all.map(|attributes| attributes.storage_size).sum()
    }

    pub fn reserve(&mut self, bytes: u64) -> Result<()> {
        if bytes > self.headroom {
            self.headroom = self.capacity.saturating_sub(self.used_bytes());
        }
        self.headroom = self.headroom.checked_sub(bytes).ok_or(Status::NO_SPACE)?;
        Ok(())
    }

    /// Makes an inode that has no name yet.
    pub fn allocate(&mut self, kind: NewNode<'_>, with: &Changes) -> u64 {
        let bytes = |bytes: &[u8]| Body::Bytes(Buffer::Small(bytes.into()));
        let (mode, body) = match kind {
            NewNode::File => (libc::S_IFREG | 0o644, bytes(b"")),
            NewNode::Symlink { target } => (libc::S_IFLNK | 0o777, bytes(target)),
            NewNode::Directory => (
                libc::S_IFDIR | 0o755,
                Body::Directory { parent: ROOT, entries: Entries::default() },
            ),
        };
        let (time, (uid, gid)) = (now(), self.owner);
        let attributes = Attributes {
            mode,
            uid: Some(uid),
            gid: Some(gid),
            created: time,
            modified: time,
            accessed: time,
            ..Attributes::default()
        };
        let (extended, locks) = Default::default();
        let mut inode = Inode { attributes, extended, locks, users: 0, awaits_name: false, body };
        inode.update(with);
        self.last_id += 1;
        self.by_id.insert(self.last_id, inode);
        self.last_id
    }

    pub fn free_if_unused(&mut self, id: u64) {
        if self[id].users == 0 && !self[id].has_name() {
            self.by_id.remove(&id);
        }
    }

    pub fn lookup(&mut self, parent: u64, name: &Name) -> Result<u64> {
        self[parent].entries()?.get(name).copied().ok_or(Status::NOT_FOUND)
    }

    pub fn create(
        &mut self,
        parent: u64,
        name: &Name,
        kind: NewNode<'_>,
        with: &Changes,
    ) -> Result<u64> {
        self.check_vacant(parent, name)?;
        let id = self.allocate(kind, with);
        // A directory's "." counts as a link to it.
        self[id].attributes.link_count = u64::from(kind == NewNode::Directory);
        self.enter(parent, name, id).map(|()| id)
    }

    pub fn link(&mut self, parent: u64, name: &Name, id: u64) -> Result<()> {
        self.check_vacant(parent, name)?;
        require(self[id].has_name() || self[id].awaits_name, Status::NOT_FOUND)?;
        self[id].awaits_name = false;
        self.enter(parent, name, id)
    }

    pub fn unlink(&mut self, parent: u64, name: &Name, must_be_directory: bool) -> Result<()> {
        let id = self.lookup(parent, name)?;
        require(self[id].is_directory() || !must_be_directory, Status::NOT_DIR)?;
        self.check_childless(id)?;
        self[parent].entries()?.remove(name);
        self.drop_name(parent, id);
        self.discard(id);
        Ok(())
    }

    pub fn rename(&mut self, from: (u64, &Name), to: (u64, &Name)) -> Result<()> {
        let id = self.lookup(from.0, from.1)?;
        require(self[to.0].has_name(), Status::NOT_FOUND)?;
        require(!self.contains(id, to.0), Status::INVALID_ARGS)?;
        let replaced = self.lookup(to.0, to.1).ok();
        if let Some(replaced) = replaced {
            if replaced == id {
                return Ok(());
            }
            require(!self.contains(replaced, from.0), Status::NOT_EMPTY)?;
            match (self[id].is_directory(), self[replaced].is_directory()) {
                (true, false) => return Err(Status::NOT_DIR),
                (false, true) => return Err(Status::NOT_FILE),
                _ => self.check_childless(replaced)?,
            }
        }
        self[from.0].entries()?.remove(from.1);
        self.drop_name(from.0, id);
        self.enter(to.0, to.1, id)?;
        if let Some(replaced) = replaced {
            self.drop_name(to.0, replaced);
            self.discard(replaced);
        }
        Ok(())
    }

    /// A directory that has been removed takes no new entries.
    fn check_vacant(&mut self, parent: u64, name: &Name) -> Result<()> {
        require(self[parent].has_name(), Status::NOT_FOUND)?;
        require(self[parent].entries()?.get(name).is_none(), Status::ALREADY_EXISTS)
    }

    fn check_childless(&mut self, id: u64) -> Result<()> {
        require(self[id].entries().map_or(true, |entries| entries.is_empty()), Status::NOT_EMPTY)
    }

    /// Whether `directory` is `ancestor`, or lies below it.
    fn contains(&self, ancestor: u64, directory: u64) -> bool {
        let parent = |&id: &u64| match self[id].body {
            Body::Directory { parent, .. } if id != ROOT => Some(parent),
            _ => None,
        };
        std::iter::successors(Some(directory), parent).any(|id| id == ancestor)
    }

    /// Adds an entry, and counts the links that it makes.
    fn enter(&mut self, directory: u64, name: &Name, id: u64) -> Result<()> {
        self[directory].entries()?.insert(name, id);
        self[directory].mark_modified();
        self[id].attributes.link_count += 1;
        self[id].mark_changed();
        if let Body::Directory { parent, .. } = &mut self[id].body {
            *parent = directory;
            self[directory].attributes.link_count += 1;
        }
        Ok(())
    }

    /// Uncounts the links of an entry that is gone.
    fn drop_name(&mut self, directory: u64, id: u64) {
        self[directory].attributes.link_count -= u64::from(self[id].is_directory());
        self[directory].mark_modified();
        self[id].attributes.link_count -= 1;
        self[id].mark_changed();
    }

    /// Follows [`Self::drop_name`] when the inode got no other name in exchange.
    fn discard(&mut self, id: u64) {
        if let Ok(entries) = self[id].entries() {
            entries.tell(Watcher::deleted);
            self[id].attributes.link_count = 0;
        }
        self.free_if_unused(id);
    }
}
